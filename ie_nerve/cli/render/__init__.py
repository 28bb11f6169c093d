"""Turns results into text, tables, JSON, CSV and XML."""
