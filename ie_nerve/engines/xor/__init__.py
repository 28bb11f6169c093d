"""Gaussian elimination on XORs, and ways to deal with the clauses beside them."""
