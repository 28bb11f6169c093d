"""Estimates with a proven error, for what is too hard to count."""
