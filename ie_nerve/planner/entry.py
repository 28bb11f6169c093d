"""The ways into the planner: the count of a formula, and any other answer for its reduction."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ie_nerve._native import Control
from ie_nerve.compiled.answers import UNWEIGHTED_GOALS, Answer, Goal, Question, StoppedError
from ie_nerve.engines import nerve, tables
from ie_nerve.engines.protocol import Task
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.planner import policy, roster
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.outcome import Outcome, Real, UnsupportedModeError
from ie_nerve.planner.product import Product
from ie_nerve.planner.weighted_count import WeightedCount
from ie_nerve.reduce.reduction import Reduction, reduce_formula

if TYPE_CHECKING:
    from ie_nerve.arithmetic.rounding import Rounded

ENGINES = ("auto", *roster.COUNTING)


def count_formula(
    formula: Formula,
    engine: str = "auto",
    control: Control | None = None,
    warn: Callable[[str], None] | None = None,
    digits: int | None = None,
    spare_digits: int = 0,
) -> Outcome:
    """The count, or bounds on it if the control's time or memory ends first.

    With `digits` it is rounded to so many, each of them proven. The last `spare_digits` of
    them are left off if they take long.
    """
    if digits is not None and digits < 1:
        raise ValueError("digits must be at least 1")
    if engine not in ENGINES:
        raise ValueError(f"unknown engine {engine!r}: choose from {', '.join(ENGINES)}")
    if engine == "nerve" and formula.shown is not None:
        raise UnsupportedModeError(
            f"the nerve engine cannot do projected counts (mode {formula.mode}); "
            "use --engine auto, tables or search"
        )
    control, context = control or Control(), Context(engine, warn)
    counting = WeightedCount(formula, context, control)
    count: Exact | Rounded | None
    if digits is None:
        count = counting.exact()
    else:
        count, digits = counting.rounded(digits, spare_digits) or (None, digits)

    engines, steps = context.journal.engines, context.journal.steps
    if count is not None:
        return Outcome("ok", count, None, None, engines, steps, digits)
    ends = counting.ends(digits)
    lower, upper = map(_plain, ends) if ends else (None, None)
    if counting.lacked_memory or not control.stopped:
        return Outcome("memory", None, lower, upper, engines, steps, digits)
    return Outcome("timeout", None, lower, upper, engines, steps, digits)


def reduce_for(goal: Goal, formula: Formula, control: Control) -> Reduction:
    """The reduction that `answer` takes, of any formula but a DNF. Its scale is left out."""
    if goal in UNWEIGHTED_GOALS:
        formula = replace(formula, weights=None)
    kept = () if goal in ("samples", "best") else formula.shown_variables
    return reduce_formula(formula, control, record=True, kept=kept)[1]


def answer(
    goal: Goal,
    reduction: Reduction,
    shown: Sequence[int],
    control: Control,
    precision: int = 0,
    context: Context | None = None,
) -> Answer:
    """About the `shown` variables. Raises StoppedError or MemoryError at a limit."""
    kept = () if goal in ("count", "samples") else shown
    return answer_to(Question(goal, shown, kept, precision), reduction, control, context)


def answer_to(
    question: Question, reduction: Reduction, control: Control, context: Context | None = None
) -> Answer:
    """The same for any question."""
    # Threads would change which engine wins, and so the lines.
    if question.goal in ("samples", "models", "best"):
        control = control.lease(1)
    product = Product(reduction, partial(Component, context=context or Context()), question)
    try:
        product.run(control)
        return product.answer(control)
    finally:
        product.release()


def is_satisfiable(formula: Formula, control: Control) -> bool | None:
    """Whether the formula has a model, whatever its weights. None at a limit."""
    bare = replace(formula, weights=None, shown=frozenset(), multiplier=Fraction(1))
    if bare.terms is not None:
        return bool(count_formula(bare).count)
    try:
        return not answer("models", reduce_for("models", bare, control), (), control).is_empty
    except StoppedError:
        return None


def suits_nerve(formula: Formula) -> bool:
    """Whether the nerve is the likeliest engine for the largest component of a CNF."""
    if formula.shown is not None or formula.terms is not None:
        return False
    if formula.xors or formula.cardinalities or formula.circuit:
        return False
    control = Control()
    if not (parts := reduce_formula(formula, control)[1].parts):
        return False
    by_tables = tables.TablesJob(Task(parts[-1]), Context()).plan(policy.PROBING_EFFORT, control)
    return nerve.estimate(parts[-1], control) < (by_tables.seconds if by_tables else math.inf)


def _plain(number: Fraction) -> Real:
    return number.numerator if number.denominator == 1 else number
