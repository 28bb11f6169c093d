"""For each k, the count of the models in which exactly k of some variables are true."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.arithmetic.rounding import Rounded, Rounding
from ie_nerve.arithmetic.scale import Counts
from ie_nerve.compiled.answers import Answer, Question
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer_to
from ie_nerve.planner.precision import EXACT, first_proven
from ie_nerve.queries.marginals import reductions_of
from ie_nerve.reduce.dnf import difference
from ie_nerve.reduce.weights import whole_weights


def sizes_of(
    formula: Formula,
    counted: Sequence[int],
    control: Control,
    precision: int = EXACT,
    context: Context | None = None,
) -> Counts:
    """The `counted` variables are shown."""
    scale, reductions = reductions_of(formula, counted, control)
    question = Question("sizes", counted, counted, precision, degrees=[(1, 0)] * len(counted))
    answers = (answer_to(question, each, control, context) for each in reductions)
    return Counts(scale, difference_of_sizes(answers, len(counted)))


def rounded_sizes(
    formula: Formula,
    counted: Sequence[int],
    digits: int,
    control: Control,
    context: Context | None = None,
) -> list[Rounded]:
    """They are computed on balls, with more bits until those prove every digit."""

    def attempt(precision: int) -> list[Rounded] | None:
        scale, counts = sizes_of(formula, counted, control, precision, context)
        return Rounding(scale, digits, not formula.is_complex).all_proven(counts)

    return first_proven(attempt, whole_weights(formula).bits, digits)


def difference_of_sizes(answers: Iterable[Answer], largest: int) -> list[Value]:
    """From the answer for a CNF, or the two whose difference is a DNF."""
    lists = (each.sizes or () for each in answers)
    return difference([*each, *[0] * (largest + 1 - len(each))] for each in lists)
