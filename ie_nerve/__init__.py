"""Exact model counting by inclusion-exclusion over the nerve."""
