"""Other exact counters, each run in a process of its own because none can be trusted to stop."""
