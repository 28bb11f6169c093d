"""The exit statuses, and notes on stderr."""

from __future__ import annotations

import sys
from collections.abc import Container

from ie_nerve.cli.render.wrapping import terminal_width, wrapped

DONE = 0
MISMATCH = 1
BAD_INPUT = 2
LIMIT = 3
INTERRUPTED = 130
CLOSED_PIPE = 141

BY_STATUS = {"ok": DONE, "error": BAD_INPUT, "timeout": LIMIT, "memory": LIMIT}


def gravest(statuses: Container[int]) -> int:
    """The exit status of a run over several files."""
    return next((each for each in (MISMATCH, BAD_INPUT, LIMIT) if each in statuses), DONE)


def note(message: str) -> None:
    print(wrapped(f"ienerve: {message}", terminal_width(sys.stderr)), file=sys.stderr, flush=True)
