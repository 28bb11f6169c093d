"""Counts a component with the one engine that the user asked for."""

from __future__ import annotations

import math

from ie_nerve.counting.bounds import before_counting, is_exact, tighter
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import nerve_engine
from ie_nerve.counting.engines.tables_engine import Tables
from ie_nerve.counting.planner.attempts import PATIENCE
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.rounds import FIRST_EFFORT, GROWTH

_HOPELESS_SECONDS = 24 * 3600
_MOST_PLANNING_SECONDS = 0.1


def count_by_nerve(problem: Problem, context: Context) -> Bounds | None:
    estimate = nerve_engine.estimate(problem, context.control)
    _announce(estimate, context)
    return _noted(problem, estimate, nerve_engine.count(problem, context.control), context)


def count_by_tables(problem: Problem, context: Context) -> Bounds | None:
    # However wide the plan is, conditioning can carry it out.
    tables = Tables(problem, context.control, widest=problem.variables + len(problem.clauses))
    effort = FIRST_EFFORT
    while tables.estimate > PATIENCE * effort and not context.control.stopped:
        if effort > _MOST_PLANNING_SECONDS:
            _announce(tables.estimate, context)
            if tables.plan is not None:
                break
        effort *= GROWTH
        tables.improve(effort)
    return _noted(problem, tables.estimate, tables.count(), context)


def _announce(estimate: float, context: Context) -> None:
    if estimate > _HOPELESS_SECONDS and not context.control.stopped:
        days = estimate / _HOPELESS_SECONDS
        cost = f"about {days:.1g} days" if days < math.inf else "beyond measure"
        context.warn_once(
            f"the {context.engine} engine looks hopeless here: its estimate is {cost}; "
            "try --engine auto"
        )


def _noted(
    problem: Problem, estimate: float, result: Bounds | None, context: Context
) -> Bounds | None:
    context.journal.credit(context.engine)
    verdict = "counted" if is_exact(result) else "unfinished"
    context.journal.note(context.engine, problem, verdict, {context.engine: estimate})
    return tighter(before_counting(problem), result)
