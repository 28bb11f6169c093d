"""Counts a formula: encodes it as CNF, simplifies it, and finds an engine for each component."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ie_nerve._native import Control, simplify
from ie_nerve.counting.bounds import product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines import roster
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.outcome import Number, Outcome, UnsupportedModeError
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.forced import ForcedRun
from ie_nerve.counting.planner.product import Product, finish
from ie_nerve.counting.planner.rounds import Rounds
from ie_nerve.counting.reduce.dnf import as_difference
from ie_nerve.counting.reduce.reduction import TUNING, reduce_formula
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.formula.formula import Formula

ENGINES = ("auto", *roster.BY_NAME)

Ends = tuple[Fraction, Fraction]


def count_formula(
    formula: Formula,
    engine: str = "auto",
    control: Control | None = None,
    warn: Callable[[str], None] | None = None,
) -> Outcome:
    """The count, or bounds on it if the control's time or memory ends first."""
    if engine not in ENGINES:
        raise ValueError(f"unknown engine {engine!r}: choose from {', '.join(ENGINES)}")
    if engine == "nerve" and formula.shown is not None:
        raise UnsupportedModeError(
            f"the nerve engine cannot do projected counts (mode {formula.mode}); "
            "use --engine auto, tables or search"
        )
    context = Context(control or Control(), engine, warn)
    if formula.terms is None:
        ends = _count_cnf(formula, context)
    else:
        whole, rest = (_count_cnf(each, context) for each in as_difference(formula))
        ends = whole and rest and (whole[0] - rest[1], whole[1] - rest[0])

    journal = context.journal
    if ends and ends[0] != ends[1]:
        ends = _within_all_assignments(ends, formula)
    if ends and ends[0] == ends[1]:
        return Outcome("ok", _plain(ends[0]), None, None, journal.engines, journal.steps)
    lower, upper = map(_plain, ends) if ends else (None, None)
    if context.out_of_memory or not context.control.stopped:
        return Outcome("memory", None, lower, upper, journal.engines, journal.steps)
    return Outcome("timeout", None, lower, upper, journal.engines, journal.steps)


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


def _count_cnf(formula: Formula, context: Context) -> Ends | None:
    """The lower and the upper end of what is known of the count."""
    tuning = TUNING._replace(gathered_size=0) if context.engine == "nerve" else TUNING
    scale, reduction = reduce_formula(formula, context.control, tuning)
    left = sum(part.variables for part in reduction.parts)
    context.journal.note(
        "simplify",
        Problem(formula.variables, formula.clauses),
        f"variables left: {left}, parts: {len(reduction.parts)}",
    )
    plan = ForcedRun if context.engine in ("nerve", "tables") else Rounds
    bounds = finish(Product(reduction, context, lambda part: plan(part, context)), context)
    if bounds is None:
        return None
    lower = scale * bounds.lower
    upper = lower if bounds.exact else scale * bounds.upper
    return (lower, upper) if scale > 0 else (upper, lower)


def _within_all_assignments(ends: Ends, formula: Formula) -> Ends:
    """The engines' bounds also count the values of helper variables, which the user's fix."""
    scale, weights = whole_weights(formula)
    if scale < 0 or any(min(pair) < 0 for pair in weights.values()):
        return ends
    unweighted = (formula.variables if formula.shown is None else len(formula.shown)) - len(weights)
    return ends[0], min(ends[1], scale * (product_of(map(sum, weights.values())) << unweighted))


def _plain(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
