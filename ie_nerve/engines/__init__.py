"""The engines, each behind the protocol of `protocol.py`. They hold no scheduling policy."""
