"""From a Formula to its counts, marginals and samples, in the user's variables and weights."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, cells_of
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.formula.complex_number import Complex, Exact, simplest
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.queries import sampling
from ie_nerve.queries.blocks import Block, block_rows, shown_of
from ie_nerve.queries.encoding import as_clauses
from ie_nerve.queries.endings import NoModelError
from ie_nerve.queries.knowledge import Knowledge, Sampler, Weights
from ie_nerve.queries.preparing import FOR_MANY_ANSWERS, FOR_ONE_ANSWER, knowledge_of

LARGEST_SEED = (1 << 64) - 1
LARGEST_BATCH = 1024
"""Each batch of samples costs a pass of Python over the variables, and the last is partly waste."""

_GROWTH = 4
_BLOCKS_PER_BATCH = 16


class Marginals(NamedTuple):
    """`counts` has an entry for each of the `variables`. They and `total` lack the `scale`."""

    variables: Sequence[int]
    counts: list[Value]
    total: Value
    scale: Exact

    def scaled(self, whole: Value) -> Exact:
        return _scaled(whole, self.scale)

    def share(self, whole: Value) -> Exact | None:
        if not self.total or not self.scale:
            return None
        return _scaled(whole, Fraction(1) / _scaled(self.total, 1))


class Answers:
    """Compiles a formula once, as far as that pays."""

    def __init__(self, formula: Formula, control: Control, for_many: bool = False) -> None:
        devotion = FOR_MANY_ANSWERS if for_many else FOR_ONE_ANSWER
        self._formula = formula
        self._shown = shown_of(formula)
        self._places = {variable: place for place, variable in enumerate(self._shown, start=1)}
        self._scale, weights = _weights_of(formula)
        self._known = _knowledge(replace(formula, terms=None), weights, control, devotion)
        self._excluded = None  # The count of a DNF is a difference.
        if formula.terms is not None:
            from ie_nerve.counting.reduce.dnf import as_difference

            self._excluded = _knowledge(as_difference(formula)[1], weights, control, devotion)

    def count(self, assumed: Sequence[int], control: Control) -> Exact:
        if (literals := self._by_place(assumed)) is None:
            return Answers(self._formula.assuming(assumed), control).count((), control)
        count = self._known.count(literals, control)
        if self._excluded:
            count -= self._excluded.count(literals, control)
        return _scaled(count, self._scale)

    def marginals(self, assumed: Sequence[int], control: Control) -> Marginals:
        if (literals := self._by_place(assumed)) is None:
            return Answers(self._formula.assuming(assumed), control).marginals((), control)
        total, counts = self._known.marginals(literals, control)
        if self._excluded:
            excluded, each = self._excluded.marginals(literals, control)
            total -= excluded
            counts = [first - second for first, second in zip(counts, each, strict=True)]
        return Marginals(self._shown, counts, total, self._scale)

    def sampler(self, assumed: Sequence[int], control: Control) -> Sampler:
        """Raises InputError where there is nothing to sample."""
        if (literals := self._by_place(assumed)) is None or self._excluded:
            return sampler_of(self._formula.assuming(assumed), control)
        probabilities(self._formula)
        try:
            return self._known.sampler(literals, control)
        except NoModelError:
            raise _nothing_to_sample(self._formula) from None

    def circuit(self) -> Circuit | None:
        """The one that is at hand, if it has exactly the formula's models and variables."""
        formula = self._formula
        forced = not all(map(all, (formula.weights or {}).values()))
        encoded = formula.xors or formula.cardinalities or self._excluded
        return None if forced or encoded else self._known.circuit()

    def _by_place(self, assumed: Sequence[int]) -> list[int] | None:
        """None if a variable is hidden. What is known has forgotten those."""
        if not all(abs(each) in self._places for each in assumed):
            return None
        return [self._places[each] if each > 0 else -self._places[-each] for each in assumed]


def sampler_of(formula: Formula, control: Control) -> Sampler:
    """Of the shown variables. Raises InputError where there is nothing to sample."""
    weights = probabilities(formula)
    try:
        if formula.terms is not None:
            from ie_nerve.queries import dnf

            return dnf.sampler_of(formula, shown_of(formula), weights)
        _, reduction = reduce_formula(formula, control, record=True)
        return sampling.sampler_of(reduction, shown_of(formula), weights, control)
    except NoModelError:
        raise _nothing_to_sample(formula) from None


def samples(
    sampler: Sampler, width: int, number: int | None, seed: int | None, control: Control
) -> Iterator[Block]:
    """The sizes of the batches ignore `number`, so fewer samples are the first of more."""
    random = Random(int.from_bytes(os.urandom(8), "little") if seed is None else seed)
    left, size, step = math.inf if number is None else number, 1, block_rows(width)
    while left:
        columns, used = sampler(size, random, control), int(min(left, size))
        for first in range(0, used, step):
            rows = min(step, used - first)
            yield Block(rows, cells_of(columns, first, rows))
        left, size = left - used, min(_GROWTH * size, LARGEST_BATCH, _BLOCKS_PER_BATCH * step)


def _weights_of(formula: Formula) -> tuple[Exact, Weights]:
    scale, whole = whole_weights(formula)
    return scale, [whole.get(each, (1, 1)) for each in shown_of(formula)] if whole else ()


def probabilities(formula: Formula) -> Sequence[tuple[int, int]]:
    for variable, pair in (formula.weights or {}).items():
        for literal, weight in zip((variable, -variable), pair, strict=True):
            is_shown = formula.shown is None or variable in formula.shown
            if is_shown and (weight.imag or weight.real < 0):
                kind = "complex" if weight.imag else "negative"
                raise InputError(
                    f"cannot sample: literal {formula.original(literal)} has a {kind} weight"
                )
    return cast("Sequence[tuple[int, int]]", _weights_of(formula)[1])


def _nothing_to_sample(formula: Formula) -> InputError:
    some = " whose weight is above 0" * (formula.weights is not None)
    return InputError(f"cannot sample: there is no model{some}")


def _knowledge(formula: Formula, weights: Weights, control: Control, devotion: float) -> Knowledge:
    shown = shown_of(formula)
    pairs = zip(shown, weights, strict=False)
    forced = [each if pair[0] else -each for each, pair in pairs if not all(pair)]
    _, reduction = reduce_formula(
        as_clauses(formula.assuming(forced), control), control, record=True
    )
    return knowledge_of(reduction, shown, weights, control, devotion)


def _scaled(whole: Value, scale: Exact) -> Exact:
    number = Complex(whole.real, whole.imag) if whole.imag else whole.real
    return number if scale == 1 else simplest(number * scale)
