"""Measures ienerve beside other exact counters: `python -m benchmarks --help`."""
