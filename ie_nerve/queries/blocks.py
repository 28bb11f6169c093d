"""Samples and models travel in blocks, so that a stream of any length takes little memory."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ie_nerve.formula.formula import Formula

MOST_ROWS = 4096
MOST_CELLS = 1 << 20


class Block(NamedTuple):
    """Rows of a byte for each shown variable: 0, 1, or 2 for either."""

    rows: int
    cells: bytes


def block_rows(width: int) -> int:
    return max(1, min(MOST_ROWS, MOST_CELLS // max(1, width)))


def shown_of(formula: Formula) -> Sequence[int]:
    """The variables that answers are about, in the order of their cells."""
    return range(1, formula.variables + 1) if formula.shown is None else sorted(formula.shown)
