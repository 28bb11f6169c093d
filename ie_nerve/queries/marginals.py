"""For each shown variable, the count of the models in which it is true, and their share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import Answer
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer
from ie_nerve.reduce.dnf import as_difference, difference
from ie_nerve.reduce.reduction import Reduction, reduce_formula
from ie_nerve.reduce.weights import WholeWeights, whole_weights


class Marginals(NamedTuple):
    """Whole numbers, which lack the scale. `by_literal` has two for each shown variable."""

    scale: Scale
    total: Value
    by_literal: Sequence[Value]

    @classmethod
    def of(cls, scale: Scale, answers: Sequence[Answer], variables: int) -> Marginals:
        """From the answer for a CNF, or the two whose difference is a DNF."""
        lists = ([each.count, *(each.marginals or [0] * (2 * variables))] for each in answers)
        numbers = difference(cast("Iterator[list[Value]]", lists))
        return cls(scale, numbers[0], numbers[1:])

    @property
    def has_shares(self) -> bool:
        return bool(self.total and self.scale)

    def exact(self) -> Iterator[tuple[Exact, Exact | None]]:
        """Each variable's count and share. Equal ones are the same object."""
        inverse = Scale([], [self.total]) if self.has_shares else None

        @lru_cache(1024)  # The numbers are long, and most occur many times.
        def numbers(whole: Value) -> tuple[Exact, Exact | None]:
            return self.scale * whole, None if inverse is None else inverse * whole

        return map(numbers, self.by_literal[::2])


def reductions_of(
    formula: Formula, kept: Sequence[int], control: Control, whole: WholeWeights | None = None
) -> tuple[Scale, list[Reduction]]:
    """The scale, and one reduction of a CNF or two of a DNF."""
    cnfs = (formula,) if formula.terms is None else as_difference(formula)
    whole = whole or whole_weights(formula)
    reduced = (reduce_formula(cnf, control, record=True, kept=kept, whole=whole) for cnf in cnfs)
    return whole.scale, [reduction for _, reduction in reduced]


def marginals_of(
    formula: Formula,
    control: Control,
    context: Context | None = None,
    only: Sequence[int] | None = None,
) -> Marginals:
    """Of all shown variables, or `only` of some. The others may then be resolved away."""
    shown = formula.shown_variables if only is None else only
    scale, reductions = reductions_of(formula, shown, control)
    answers = [answer("marginals", each, shown, control, context=context) for each in reductions]
    return Marginals.of(scale, answers, len(shown))
