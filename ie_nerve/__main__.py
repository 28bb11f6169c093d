"""The `ienerve` command as a process of its own. `python -m ie_nerve` is the same."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from contextlib import suppress

from ie_nerve.cli import main

__all__: list[str] = []

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""Python's 700 spends a tenth of the time for a file with many weights on finding no garbage."""


def run(name: str | None = None) -> None:
    """Ends the process before Python takes its modules apart, which is 5% of a quick count."""
    status: object = None

    def leave() -> None:
        # What is unusual is left to Python: an exception, or output that cannot be written.
        if isinstance(status, int):
            with suppress(OSError, ValueError):
                for stream in filter(None, (sys.stdout, sys.stderr)):
                    stream.flush()
                os._exit(status)

    # Handlers run last to first, so those of the libraries that a command imports still do.
    atexit.register(leave)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        main(prog_name=name)
    except SystemExit as end:
        status = end.code
        raise


if __name__ == "__main__":
    run("ienerve")
