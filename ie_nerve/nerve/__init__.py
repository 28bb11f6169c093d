"""The nerve of an inclusion-exclusion problem, and the three upgrades that sum over it."""
