"""Exact samples of a formula's shown variables."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, cells_of
from ie_nerve.compiled.answers import Sampler
from ie_nerve.compiled.rows import Block, block_rows
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer, reduce_for
from ie_nerve.reduce.weights import whole_weights

LARGEST_SEED = (1 << 64) - 1
LARGEST_BATCH = 1024
"""Each batch of samples costs a pass of Python over the variables, and the last is partly waste."""

_GROWTH = 4
_BLOCKS_PER_BATCH = 16


def sampler_of(formula: Formula, control: Control, context: Context | None = None) -> Sampler:
    """Raises InputError where there is nothing to sample."""
    check_weights(formula)
    if formula.terms is not None:
        from ie_nerve.queries.dnf import TermUnion

        union = TermUnion(formula, probabilities(formula))
        return or_refusal(union.sampler() if union.total else None, formula)
    reduction = reduce_for("samples", formula, control)
    found = answer("samples", reduction, formula.shown_variables, control, context=context)
    return or_refusal(found.sampler, formula)


def samples(
    sampler: Sampler, width: int, number: int | None, seed: int | None, control: Control
) -> Iterator[Block]:
    """The sizes of the batches ignore `number`, so fewer samples are the first of more."""
    random = seeded(seed)
    left, size, step = math.inf if number is None else number, 1, block_rows(width)
    while left:
        columns, used = sampler(size, random, control), int(min(left, size))
        for first in range(0, used, step):
            rows = min(step, used - first)
            yield Block(rows, cells_of(columns, first, rows))
        left, size = left - used, min(_GROWTH * size, LARGEST_BATCH, _BLOCKS_PER_BATCH * step)


def seeded(seed: int | None) -> Random:
    return Random(int.from_bytes(os.urandom(8), "little") if seed is None else seed)


def check_weights(formula: Formula) -> None:
    for variable, pair in formula.counted_weights.items() if formula.can_cancel else ():
        for literal, weight in zip((variable, -variable), pair, strict=True):
            if weight.imag or weight.real < 0:
                kind = "complex" if weight.imag else "negative"
                raise InputError(
                    f"cannot sample: literal {formula.original(literal)} has a {kind} weight"
                )


def probabilities(formula: Formula) -> Sequence[tuple[int, int]]:
    """The whole weights of each shown variable. None of them is negative or complex."""
    whole = cast("dict[int, tuple[int, int]]", whole_weights(formula).pairs)
    return [whole.get(each, (1, 1)) for each in formula.shown_variables]


def or_refusal(sampler: Sampler | None, formula: Formula) -> Sampler:
    if sampler is None:
        some = " whose weight is above 0" * (formula.weights is not None)
        raise InputError(f"cannot sample: there is no model{some}")
    return sampler
