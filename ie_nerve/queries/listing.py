"""Lists models without a circuit, so the first come at once even where no count is in reach."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from ie_nerve._native import Control
from ie_nerve._native.assignments import Rows
from ie_nerve.formula.formula import Formula
from ie_nerve.queries.blocks import Block, block_rows, shown_of
from ie_nerve.queries.encoding import as_clauses
from ie_nerve.queries.endings import check

PATIENCE = 0.1
"""The seconds of work after which the rows that there are go out."""


def models_of(
    formula: Formula, as_rows: bool, limit: int | None, control: Control
) -> Iterator[Block]:
    """Each model once, whatever its weight, or disjoint rows that cover them. At most `limit`."""
    shown = shown_of(formula)
    cnfs: Iterable[Formula]
    if formula.terms is None:
        cnfs = [as_clauses(formula, control)]
    else:
        from ie_nerve.queries.dnf import disjoint_cnfs

        cnfs = disjoint_cnfs(formula)
    left = math.inf if limit is None else limit
    for cnf in cnfs:
        rows = Rows(cnf.variables, cnf.clauses.packed, shown, not as_rows)
        while left and not rows.finished:
            check(control)
            block = Block(*rows.take(int(min(left, block_rows(len(shown)))), control, PATIENCE))
            left -= block.rows
            if block.rows:
                yield block
        if not left:
            return
