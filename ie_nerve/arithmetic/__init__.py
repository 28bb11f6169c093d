"""Exact numbers, balls, bounds on counts, and proven decimal digits."""
