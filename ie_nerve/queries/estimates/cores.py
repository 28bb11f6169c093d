"""The core of a component: what preprocessing and quick counts leave of it."""

from __future__ import annotations

from typing import cast

from ie_nerve._native import Control
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.rounds import count_problem
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.endings import check
from ie_nerve.queries.pieces import shown_count, shown_weights

PREPROCESSING_SHARE = 4
"""Of the effort."""


def core_of(problem: Problem, effort: float, control: Control) -> tuple[int, Problem]:
    """A factor and a problem whose product is the count. The weights are whole."""
    preprocessor = Preprocessor(problem, control)
    preprocessor.run(PREPROCESSING_SHARE * effort)
    check(control)
    reduction = preprocessor.reduction()
    factor, hard = cast(int, reduction.factor), reduction.parts[-1:]
    for part in reduction.parts[:-1]:
        bounds = count_problem(part, Context(control, "auto"), effort)
        if bounds and bounds.exact:
            factor *= bounds.ends[0]
        else:
            hard.append(part)
    return factor, _joined(hard)


def _joined(parts: list[Problem]) -> Problem:
    if len(parts) == 1:
        return parts[0]
    weights: list[tuple[Value, Value]] = []
    clauses: list[list[int]] = []
    last = shown = sum(map(shown_count, parts))
    for part in parts:
        first = len(weights) + 1
        new = [
            0,
            *range(first, first + shown_count(part)),
            *range(last + 1, last + 1 + part.hidden),
        ]
        clauses += ([new[v] if v > 0 else -new[-v] for v in clause] for clause in part.clauses)
        weights += shown_weights(part) or [(1, 1)] * shown_count(part)
        last += part.hidden
    weighted = any(part.weights for part in parts)
    padded = (*weights, *[(1, 1)] * (last - shown)) if weighted else None
    return Problem(last, Clauses.of(clauses), padded, last - shown)
