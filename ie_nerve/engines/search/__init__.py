"""DPLL with CDCL, component caching and a tree decomposition to branch along."""
