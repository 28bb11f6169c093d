"""Marginals on a terminal: a table with bars.

It is laid out here and not by rich's Table, which takes seconds for a large feature model.
"""

from __future__ import annotations

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from ie_nerve.cli.render.bars import bar, print_hint, short
from ie_nerve.cli.render.listings import printable
from ie_nerve.cli.render.marginal_entries import Entry

_BAR = 20
_LEAST_NAME = 12


def print_table(entries: list[Entry], is_weighted: bool) -> None:
    console = Console()
    rows = [("variable", "name", "weight" if is_weighted else "count", "share")]
    rows += [
        (str(each.variable), printable(each.name or ""), short(each.amount), each.share or "")
        for each in entries
    ]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    room = console.width - (sum(widths) - widths[1]) - _BAR - 2 * len(widths)
    widths[1] = min(widths[1], max(room, _LEAST_NAME)) if any(e.name for e in entries) else 0

    def line(variable: str, name: str, count: str, share: str) -> str:
        if cell_len(name) > widths[1] > 0:
            name = set_cell_size(name, widths[1] - 3) + "..."
        cells = variable.rjust(widths[0]), set_cell_size(name, widths[1]), count.rjust(widths[2])
        return "".join(f"{cell}  " for cell in (*cells, share.ljust(widths[3])) if cell)

    segments = [Segment(line(*rows[0]).rstrip(), Style(bold=True)), Segment.line()]
    for row, entry in zip(rows[1:], entries, strict=True):
        mark, colour = _mark(entry, console.options.ascii_only)
        segments += Segment(line(*row)), Segment(mark, Style.parse(colour)), Segment.line()
    console.print(Segments(segments), end="", crop=False)
    if any(row[2] != entry.amount for row, entry in zip(rows[1:], entries, strict=True)):
        print_hint(console)


def _mark(entry: Entry, ascii_only: bool) -> tuple[str, str]:
    """What stands in the last column, and its colour."""
    if entry.chance is None:
        return "", "none"
    if entry.chance in (0, 1):
        return ("always", "green") if entry.chance else ("never", "red")
    return bar(entry.chance, _BAR, ascii_only), "cyan"
