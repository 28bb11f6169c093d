"""Runs one file in this process."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ie_nerve._native import Control
from ie_nerve.batches.discovery import STDIN
from ie_nerve.batches.result import Result
from ie_nerve.batches.task import Attempt, Counter, FileTask
from ie_nerve.cli.exits import BY_STATUS, LIMIT
from ie_nerve.cli.render.formats import Printer
from ie_nerve.limits.guard import Guard, Limit

if TYPE_CHECKING:
    from ie_nerve.batches.result_file import ResultFile

_QUIET_SECONDS = 0.8


def count_here(
    task: FileTask, printer: Printer, output: ResultFile | None, counter: Counter | None = None
) -> int:
    """Prints the result, and returns the exit status.

    SIGTERM counts as the time limit, unless the result would be stored as that of a full run.
    """

    def finish(result: Result) -> int:
        if output:
            output.add(result)
        printer.print(result)
        return BY_STATUS[result.status]

    def give_up(_: Limit) -> None:
        status = LIMIT
        try:
            end_progress()
            status = finish(attempt.result())
        finally:
            os._exit(status)

    if output and isinstance(stored := output.reuse(task), Result):
        return finish(stored)
    # On a cluster, the limit on memory is for the workers.
    limits = task.limits._replace(memory=None) if counter else task.limits
    guard = Guard(limits, give_up, stop_on_sigterm=output is None)
    attempt = Attempt(task, guard, counter)
    with count_progress(task, guard.control) as end_progress:
        result = attempt.run()
    return finish(result)


@contextmanager
def count_progress(task: FileTask, control: Control) -> Iterator[Callable[[], None]]:
    """Shows a terminal how a long count is going. Yields a function that ends that early."""
    if not sys.stderr.isatty() or (task.path == STDIN and os.isatty(0)):
        yield lambda: None
        return
    finished = threading.Event()

    def show() -> None:
        if not finished.wait(_QUIET_SECONDS):
            with suppress(MemoryError, ImportError):  # The count may have used up the limit.
                from ie_nerve.cli.render.terminal import follow_count

                follow_count(task.name, control, finished, _QUIET_SECONDS)

    def end() -> None:
        finished.set()
        thread.join(_QUIET_SECONDS)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield end
    finally:
        end()
