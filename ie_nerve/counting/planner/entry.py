"""Counts a formula: encodes it as CNF, simplifies it, and finds an engine for each component."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ie_nerve._native import Control, simplify
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import nerve_engine
from ie_nerve.counting.engines.tables_engine import Tables
from ie_nerve.counting.outcome import Number, Outcome, UnsupportedModeError
from ie_nerve.counting.planner.context import Context, count_parts
from ie_nerve.counting.planner.forced import count_by_nerve, count_by_tables
from ie_nerve.counting.planner.rounds import Rounds
from ie_nerve.counting.reduce.dnf import as_difference
from ie_nerve.counting.reduce.reduction import GATHERED_SIZE, reduce_cnf
from ie_nerve.counting.reduce.xors import without_xors
from ie_nerve.formula.formula import Formula

ENGINES = ("auto", "nerve", "tables", "search")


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
        ends = _count_cnf(without_xors(formula, context.control), context)
    else:
        whole, rest = (_count_cnf(each, context) for each in as_difference(formula))
        ends = whole and rest and (whole[0] - rest[1], whole[1] - rest[0])

    journal = context.journal
    if ends and ends[0] == ends[1]:
        return Outcome("ok", _plain(ends[0]), None, None, journal.engines, journal.steps)
    lower, upper = map(_plain, ends) if ends else (None, None)
    if context.out_of_memory or not context.control.stopped:
        return Outcome("memory", None, lower, upper, journal.engines, journal.steps)
    return Outcome("timeout", None, lower, upper, journal.engines, journal.steps)


def is_satisfiable(formula: Formula, control: Control) -> bool | None:
    """Whether the formula has a model, whatever its weights. None at a limit."""
    bare = replace(formula, weights=None, shown=frozenset())
    if bare.terms is not None:
        return bool(count_formula(bare).count)
    _, reduction = reduce_cnf(without_xors(bare, control))
    for part in reduction.parts:
        if not (verdict := simplify.is_satisfiable(part, control)):
            return verdict
    return reduction.factor != 0


def suits_nerve(formula: Formula) -> bool:
    """Whether the nerve is the likeliest engine for the largest component of a CNF."""
    if formula.shown is not None or formula.xors or formula.terms is not None:
        return False
    parts = reduce_cnf(formula)[1].parts
    if not parts:
        return False
    tables = Tables(parts[-1], Control())
    tables.improve(0.01)
    return nerve_engine.estimate(parts[-1], Control()) < tables.estimate


def _count_cnf(formula: Formula, context: Context) -> tuple[Fraction, Fraction] | None:
    """The lower and the upper end of what is known of the count."""

    def count(part: Problem) -> Bounds | None:
        if context.engine == "nerve":
            return count_by_nerve(part, context)
        if context.engine == "tables":
            return count_by_tables(part, context)
        return Rounds(part, context).count()

    scale, reduction = reduce_cnf(formula, 0 if context.engine == "nerve" else GATHERED_SIZE)
    left = sum(part.variables for part in reduction.parts)
    context.journal.note(
        "simplify",
        Problem(formula.variables, formula.clauses),
        f"variables left: {left}, parts: {len(reduction.parts)}",
    )
    bounds = count_parts(reduction, context, count)
    if bounds is None:
        return None
    lower = scale * bounds.lower
    return lower, lower if bounds.exact else scale * bounds.upper


def _plain(number: Fraction) -> Number:
    return number.numerator if number.denominator == 1 else number
