"""Exact samples of a formula's shown variables."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.compiled.answers import Sampler
from ie_nerve.compiled.rows import Block, block_rows, blocks_of_columns
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer, reduce_for
from ie_nerve.reduce.weights import whole_weights

LARGEST_SEED = (1 << 64) - 1
LARGEST_COVER = 3
LARGEST_BATCH = 1024
"""Each batch of samples costs a pass of Python over the variables, and the last is partly waste."""

_GROWTH = 4
_BLOCKS_PER_BATCH = 16


class Request(NamedTuple):
    """So many samples, or a `cover` of that strength. `full` ones have the hidden variables too."""

    number: int | None
    seed: int | None
    cover: int | None
    full: bool

    def answer(
        self, sampler: Callable[[], Sampler], formula: Formula, control: Control
    ) -> tuple[Iterator[Block], Formula]:
        """The rows, and the formula whose shown variables they have."""
        if self.cover:
            from ie_nerve.queries.covers import cover_of

            blocks = cover_of(formula, self.cover, seeded(self.seed), control)
        else:
            width = len(formula.shown_variables)
            blocks = samples(sampler(), width, self.number, self.seed, control)
        if not self.full:
            return blocks, formula
        from ie_nerve.queries.extensions import extended

        return extended(blocks, formula, control), formula.unprojected()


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
        yield from blocks_of_columns(columns, used)
        left, size = left - used, min(_GROWTH * size, LARGEST_BATCH, _BLOCKS_PER_BATCH * step)


def seeded(seed: int | None) -> Random:
    return Random(int.from_bytes(os.urandom(8), "little") if seed is None else seed)


def check_weights(formula: Formula, verb: str = "sample") -> None:
    for variable, pair in formula.counted_weights.items() if formula.can_cancel else ():
        for literal, weight in zip((variable, -variable), pair, strict=True):
            if weight.imag or weight.real < 0:
                kind = "complex" if weight.imag else "negative"
                raise InputError(
                    f"cannot {verb}: literal {formula.original(literal)} has a {kind} weight"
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
