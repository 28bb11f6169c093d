"""The ways to count one component, each behind the protocol of `engine.py`."""
