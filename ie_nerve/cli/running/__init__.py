"""Runs the work of a command within its limits: in this process, or in a pool of workers."""
