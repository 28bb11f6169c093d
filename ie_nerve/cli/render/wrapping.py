"""Fits lines to a terminal. A pipe or a file gets them as they are."""

from __future__ import annotations

import os
from typing import TextIO


def terminal_width(stream: TextIO) -> int | None:
    try:
        return os.get_terminal_size(stream.fileno()).columns or None
    except (OSError, ValueError):
        return None


def wrapped(text: str, width: int | None, indent: int = 2) -> str:
    """Broken at spaces only, so that a number or a path can still be copied whole.

    >>> print(wrapped("the count is 1267650600228229401496703205376", 20))
    the count is
      1267650600228229401496703205376
    """
    if width is None or len(text) <= width:
        return text
    from textwrap import fill

    hanging = " " * min(indent, width * 2 // 3)
    return fill(
        text, width, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False
    )
