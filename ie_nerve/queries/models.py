"""Each model once, whatever its weight, or disjoint rows that cover them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ie_nerve._native import Control
from ie_nerve.compiled.rows import Block, as_models
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer, reduce_for


def models_of(
    formula: Formula,
    as_rows: bool,
    limit: int | None,
    control: Control,
    context: Context | None = None,
) -> Iterator[Block]:
    """At most `limit` of them. No block is empty."""
    blocks = _rows(formula, control, context)
    return limited_rows(blocks, len(formula.shown_variables), as_rows, limit, control)


def limited_rows(
    blocks: Iterable[Block], width: int, as_rows: bool, limit: int | None, control: Control
) -> Iterator[Block]:
    """The same, from disjoint rows."""
    if limit == 0:
        return
    for rows, cells in blocks if as_rows else as_models(blocks, width, control):
        if limit is not None and rows >= limit:
            yield Block(limit, cells[: limit * width])
            return
        if rows:
            yield Block(rows, cells)
            limit = limit and limit - rows


def _rows(formula: Formula, control: Control, context: Context | None) -> Iterator[Block]:
    cnfs: Iterable[Formula] = [formula]
    if formula.terms is not None:
        from ie_nerve.queries.dnf import disjoint_cnfs

        cnfs = disjoint_cnfs(formula)
    for cnf in cnfs:
        reduction = reduce_for("models", cnf, control)
        found = answer("models", reduction, formula.shown_variables, control, context=context)
        if found.lister:
            yield from found.lister(control)
            yield Block(0, b"")  # The next may take long.
