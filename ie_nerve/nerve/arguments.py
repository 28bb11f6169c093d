"""Checks on the numbers that users pass in."""

from __future__ import annotations

from operator import index
from typing import Any


def whole_number(given: Any, what: str, least: int | None = None, most: int | None = None) -> int:
    """`given` as an int, if it is an integer of any library but no bool, and lies in the range."""
    if isinstance(given, bool) or not hasattr(given, "__index__"):
        raise TypeError(f"{what} must be an integer, not {given!r}")
    number = index(given)
    if least is not None and number < least:
        raise ValueError(f"{what} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise ValueError(f"{what} must be at most {most}, not {number}")
    return number
