"""What the tables with bars have in common."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

from rich.console import Console

from ie_nerve.cli.render import numbers

_COUNT_DIGITS = 10
_EIGHTHS = " ▏▎▍▌▋▊▉"


def bar(share: int | Fraction | Decimal, width: int, ascii_only: bool) -> str:
    """For a share from 0 to 1.

    >>> bar(Fraction(5, 8), 4, False), bar(Fraction(5, 8), 4, True)
    ('██▌', '##')
    """
    full, eighths = divmod(round(8 * width * share), 8)
    return "#" * full if ascii_only else ("█" * full + _EIGHTHS[eighths]).rstrip()


def short(count: str) -> str:
    if count.endswith("i") or "e" in count:
        return count
    shown = numbers.approximately(count, _COUNT_DIGITS)
    return shown if shown == count else f"~{shown}"


def print_hint(console: Console) -> None:
    """For a table in which some count is shortened."""
    console.print("--format csv gives every digit.", style="dim", highlight=False)
