"""Decides which engine works on which component, and for how long."""
