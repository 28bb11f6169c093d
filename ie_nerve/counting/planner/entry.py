"""Counts a formula: encodes it as CNF, simplifies it, and finds an engine for each component."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ie_nerve._native import Control, simplify
from ie_nerve.counting.engines import roster
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.outcome import Number, Outcome, UnsupportedModeError
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.weighted_count import WeightedCount
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.formula.formula import Formula

ENGINES = ("auto", *roster.BY_NAME)


def count_formula(
    formula: Formula,
    engine: str = "auto",
    control: Control | None = None,
    warn: Callable[[str], None] | None = None,
    digits: int | None = None,
) -> Outcome:
    """The count, or bounds on it if the control's time or memory ends first.

    With `digits` it is rounded to so many, each of them proven.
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
    context = Context(control or Control(), engine, warn)
    counting = WeightedCount(formula, context)
    count = counting.exact() if digits is None else counting.rounded(digits)

    engines, steps = context.journal.engines, context.journal.steps
    if count is not None:
        return Outcome("ok", count, None, None, engines, steps, digits)
    ends = counting.ends(digits)
    lower, upper = map(_plain, ends) if ends else (None, None)
    if context.out_of_memory or not context.control.stopped:
        return Outcome("memory", None, lower, upper, engines, steps, digits)
    return Outcome("timeout", None, lower, upper, engines, steps, digits)


def is_satisfiable(formula: Formula, control: Control) -> bool | None:
    """Whether the formula has a model, whatever its weights. None at a limit."""
    bare = replace(formula, weights=None, shown=frozenset(), multiplier=Fraction(1))
    if bare.terms is not None:
        return bool(count_formula(bare).count)
    _, reduction = reduce_formula(bare, control)
    for part in reduction.parts:
        if not (verdict := simplify.is_satisfiable(part, control, math.inf)):
            return verdict
    return reduction.factor != 0


def suits_nerve(formula: Formula) -> bool:
    """Whether the nerve is the likeliest engine for the largest component of a CNF."""
    if formula.shown is not None or formula.terms is not None:
        return False
    if formula.xors or formula.cardinalities:
        return False
    parts = reduce_formula(formula, Control())[1].parts
    if not parts:
        return False
    turn = Turn(0.03, 0, False, {}, False, lambda *_: None)
    nerve, tables = (
        roster.BY_NAME[name](parts[-1], Control()).estimate(turn) for name in ("nerve", "tables")
    )
    return nerve is not None and nerve < (math.inf if tables is None else tables)


def _plain(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
