"""What only a terminal gets: progress while it runs, and a table at the end."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

from rich import box, progress
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ie_nerve._native import Control
from ie_nerve.batches import names
from ie_nerve.batches.result import Result
from ie_nerve.cli.render import numbers
from ie_nerve.cli.render.formats import Printer

_STYLES = {"ok": "green", "timeout": "yellow", "memory": "yellow", "error": "red"}
_ROWS_PER_TABLE = 500  # Bounds the memory, and the wait at the end.
_COUNT_DIGITS = 20
_REFRESH_SECONDS = 0.2


class TablePrinter(Printer):
    """The text format for several files, on a terminal."""

    def __init__(self, stats: bool) -> None:
        super().__init__(stats)
        self._rows: list[tuple[Text, ...]] = []
        self._statuses: Counter[str] = Counter()
        self._rounded = False

    def close(self) -> None:
        if not self._statuses:
            return
        self._print_table()
        tally = [f"{self._statuses[each]} {each}" for each in _STYLES if self._statuses[each]]
        summary = ", ".join(tally) + (". --format csv gives every digit." if self._rounded else "")
        Console().print(Text(summary, "dim"))

    def _print_result(self, result: Result) -> None:
        self._statuses[result.status] += 1
        if result.count is None:
            count = Text(result.status, _STYLES[result.status])
            if result.lower and result.upper:
                lower, upper = numbers.outwards(result.lower, result.upper, 4)
                count.append(f"\n>= {lower}\n<= {upper}", "dim")
        elif result.digits or numbers.approximately(result.count, _COUNT_DIGITS) == result.count:
            count = Text(result.count)
        else:
            count, self._rounded = Text(f"~{numbers.approximately(result.count, 10)}"), True
        name = Text(names.to_line(result.file))
        self._rows.append((name, count, Text(result.engine or ""), Text(f"{result.seconds:.2f}")))
        if len(self._rows) == _ROWS_PER_TABLE:
            self._print_table()

    def _print_table(self) -> None:
        table = Table(
            Column("file", overflow="fold"),
            Column("count", justify="right", overflow="fold"),
            Column("engine", overflow="fold"),
            Column("seconds", justify="right"),
            box=box.SIMPLE_HEAD,
            show_edge=False,
        )
        for row in self._rows:
            table.add_row(*row)
        if self._rows:
            Console().print(table)
        self._rows.clear()


@contextmanager
def file_progress(total: int) -> Iterator[Callable[[int, str], None]]:
    """A bar of the files. Yields a function that takes the number finished, and one that runs."""
    with _display(progress.MofNCompleteColumn(), auto_refresh=True) as display:
        bar = display.add_task("counting", total=total)
        yield lambda done, file: display.update(bar, completed=done, description=_label(file))


def follow_count(name: str, control: Control, finished: Event, age: float) -> None:
    """A bar for one count, until it has finished. It pulses while the share is unknown.

    Beside it stand the digits that are proven so far, or else what is at work.
    """
    with _display(progress.TaskProgressColumn(), auto_refresh=False) as display:
        bar = display.add_task(_label(name), total=None)
        display.tasks[0].start_time = display.get_time() - age
        while not finished.wait(_REFRESH_SECONDS):
            done = min(control.progress, 0.99)
            state = _state(control)
            display.update(
                bar,
                total=1 if done > 0 else None,
                completed=done,
                description=f"{state}  {_label(name, max(8, 41 - len(state)))}".lstrip(),
                refresh=True,
            )


def _state(control: Control) -> str:
    if proven := control.proven:
        return f"{proven} proven"
    branches = control.branches
    return f"{control.activity} {branches:,} branches" if branches else control.activity


def _display(amount: progress.ProgressColumn, auto_refresh: bool) -> progress.Progress:
    return progress.Progress(
        progress.BarColumn(24),
        amount,
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
        console=Console(stderr=True, soft_wrap=True),
        transient=True,
        auto_refresh=auto_refresh,
        refresh_per_second=1 / _REFRESH_SECONDS,
        redirect_stdout=auto_refresh and Console().is_terminal,
        redirect_stderr=auto_refresh,
    )


def _label(file: str, width: int = 36) -> str:
    text = names.to_line(file)
    return text if len(text) <= width else f"...{text[3 - width :]}"
