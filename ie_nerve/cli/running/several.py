"""Runs tasks in a pool of workers, for `count` and for `check`."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from ie_nerve.batches.pool import InOrder, Pool, run_batch
from ie_nerve.batches.result import Result
from ie_nerve.batches.task import FileTask
from ie_nerve.limits.machine import bound_thread_stacks

if TYPE_CHECKING:
    from ie_nerve.batches.result_file import ResultFile


def run_several(
    tasks: Iterable[FileTask | Result],
    total: int,
    pool: Pool,
    report: Callable[[int, Result], None],
    output: ResultFile | None = None,
) -> None:
    """Stores results as they arrive, and reports them with their positions, in order."""
    bound_thread_stacks()
    order: InOrder[tuple[int, Result]] = InOrder()
    running: dict[int, str] = {}
    finished = 0
    show: Callable[[int, str], None] | None = None

    def show_oldest() -> None:
        if show:
            show(finished, next(iter(running.values()), ""))

    def handed_out() -> Iterator[FileTask | Result]:
        for position, given in enumerate(tasks):
            task = output.reuse(given) if output and isinstance(given, FileTask) else given
            if isinstance(task, FileTask):
                running[position] = task.name
                show_oldest()
            yield task

    try:
        with ExitStack() as stack:
            stack.enter_context(_unwinding_on_signals())
            stack.enter_context(closing(pool))
            if sys.stderr.isatty():
                from ie_nerve.cli.render.terminal import file_progress

                show = stack.enter_context(file_progress(total))
            for position, result in run_batch(handed_out(), pool):
                if output:
                    output.add(result)
                running.pop(position, None)
                finished += 1
                show_oldest()
                for each in order.add(position, (position, result)):
                    report(*each)
    except (KeyboardInterrupt, SystemExit):
        for each in order.rest():
            report(*each)
        raise


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """SIGTERM ends a run as tidily as Ctrl-C does, with the status that a shell would report."""
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
