"""Holds work to its limits: the guard, worker processes, and what the machine has."""
