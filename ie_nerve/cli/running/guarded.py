"""Runs a question about one file in this process, with the limits and the progress of `count`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress

from ie_nerve._native import Control
from ie_nerve.batches import names
from ie_nerve.batches.task import FileTask, Options
from ie_nerve.cli.exits import LIMIT, note
from ie_nerve.cli.render.formats import LIMIT_NAMES
from ie_nerve.cli.running.single import count_progress
from ie_nerve.cli.whole_lines import abandon_stdout
from ie_nerve.compiled.answers import StoppedError
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.limits.guard import Guard, Limits
from ie_nerve.limits.machine import usable_cores

EndProgress = Callable[[], None]
Work = Callable[[Formula, Control, EndProgress], object]


def run_guarded(
    path: str,
    reading: Reading,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
    work: Work,
    at_limit: Callable[[], object] = lambda: None,
) -> None:
    """Reads the file and calls `work`, which must end the progress bar before it prints.

    Where a limit cuts the work off, or it raises StoppedError, this calls `at_limit` and exits.
    """
    task = FileTask(path, Options(reading=reading), Limits(timeout, memory, jobs or usable_cores()))

    def read_and_work() -> bool:
        formula = task.read(note)
        with suppress(StoppedError):
            work(formula, guard.begin_counting(), end_progress)
            return True
        return False

    def report_limit() -> None:
        abandon_stdout()
        limit = LIMIT_NAMES[guard.reached or "timeout"]
        note(f"{names.to_line(task.name)}: {limit} limit reached after {guard.seconds:.1f} s")
        at_limit()

    def give_up(_: object) -> None:
        try:
            end_progress()
            report_limit()
        finally:
            os._exit(LIMIT)

    guard = Guard(task.limits, give_up, stop_on_sigterm=True)
    with count_progress(task, guard.control) as end_progress:
        try:
            finished = guard.run(read_and_work)
        except InputError as error:
            raise InputError(error.cause, error.file or task.name, error.line) from None
    if not finished:
        report_limit()
        sys.exit(LIMIT)
