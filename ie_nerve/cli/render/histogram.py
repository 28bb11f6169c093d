"""The counts by size on a terminal: a table with bars."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from ie_nerve.batches.count_text import decimal_context
from ie_nerve.cli.render.bars import bar, print_hint, short

_WIDEST_BAR = 50
_LEAST_BAR = 10


def print_histogram(counts: Sequence[str], is_weighted: bool) -> None:
    """The sizes below the first count that is not 0, and above the last, are left out."""
    console, shares = Console(), _shares(counts)
    present = [size for size, each in enumerate(counts) if each.strip("0.e+")] or [0]
    sizes = range(present[0], present[-1] + 1)
    rows = [("size", "weight" if is_weighted else "count")]
    rows += [(str(size), short(counts[size])) for size in sizes]
    left, right = (max(map(len, column)) for column in zip(*rows, strict=True))
    head, *lines = (f"{size:>{left}}  {count:>{right}}" for size, count in rows)
    width = max(_LEAST_BAR, min(_WIDEST_BAR, console.width - len(head) - 2))
    segments = [Segment(head, Style(bold=True)), Segment.line()]
    for size, line in zip(sizes, lines, strict=True):
        own = bar(shares[size], width, console.options.ascii_only) if shares else ""
        segments += Segment(line), Segment(own and f"  {own}", Style(color="cyan")), Segment.line()
    console.print(Segments(segments), end="", crop=False)
    if any(count.startswith("~") for _, count in rows):
        print_hint(console)


def _shares(counts: Sequence[str]) -> list[Decimal]:
    """Of the largest. There are none where a count is negative or complex, or all are 0."""
    if any(each.startswith("-") or each.endswith("i") for each in counts):
        return []
    context = decimal_context(6)
    ratios = (each.partition("/") for each in counts)
    values = [context.divide(Decimal(above), Decimal(below or 1)) for above, _, below in ratios]
    return [context.divide(each, most) for each in values] if (most := max(values)) else []
