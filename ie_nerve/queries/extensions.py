"""Extends assignments of the shown variables to models of all."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ie_nerve._native import Control
from ie_nerve.compiled.answers import check
from ie_nerve.compiled.rows import Block, single_rows
from ie_nerve.formula.formula import Formula
from ie_nerve.queries.clausal import Clausal
from ie_nerve.queries.models import models_of

SOLVER_SECONDS = 0.5
"""For one model. Once that is too little, as it is for many XORs, the planner takes over."""

_NEGATED = bytes.maketrans(b"\0\1", b"\1\0")


def extended(blocks: Iterable[Block], formula: Formula, control: Control) -> Iterator[Block]:
    """Each row must have a model. It becomes a row of the unprojected formula."""
    whole, shown = formula.unprojected(), formula.shown_variables
    if len(shown) == len(whole.shown_variables):
        yield from blocks
        return
    clausal = Clausal(whole, control)
    images = [clausal.images[each - 1] for each in shown]
    places = [abs(each) - 1 + clausal.width * (each < 0) for each in clausal.images]
    has_solver = True
    for row in single_rows(blocks, len(shown)):
        if has_solver:
            assumed = [each if cell else -each for each, cell in zip(images, row, strict=True)]
            has_solver = bool(clausal.oracle.solve(assumed, control, SOLVER_SECONDS)[0])
        check(control)
        if has_solver:
            model = clausal.oracle.model(clausal.width)
            yield Block(1, bytes(map((model + model.translate(_NEGATED)).__getitem__, places)))
        else:
            literals = (each if cell else -each for each, cell in zip(shown, row, strict=True))
            yield from models_of(whole.assuming(literals), False, 1, control)
