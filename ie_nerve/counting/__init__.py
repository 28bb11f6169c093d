"""Simplification, the planner, and the Python side of the engines."""
