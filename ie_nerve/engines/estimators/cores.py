"""The core of a component: what preprocessing and quick counts leave of it."""

from __future__ import annotations

from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import check
from ie_nerve.engines.protocol import Planner, Task
from ie_nerve.engines.rejection import can_check
from ie_nerve.engines.stepwise import answer_now
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.encoding import encoded
from ie_nerve.reduce.preprocessing import Preprocessor
from ie_nerve.reduce.problem import Problem

MOST_PARTIAL_SUMS = 20_000
"""Estimators only solve and never count an encoding, so a larger one may be a binary adder."""


class Core(NamedTuple):
    """The count is the factor times that of the problem. The weights are whole."""

    factor: int
    problem: Problem

    def as_clauses(self) -> Problem:
        return encoded(self.problem, MOST_PARTIAL_SUMS, hide_helpers=True)


def core_of(problem: Problem, work: float, planner: Planner, control: Control) -> Core:
    """Preprocessing gets so much work, and so does the count of each small part."""
    if problem.has_constraints:
        if can_check(problem):
            return Core(1, problem)
        problem = Core(1, problem).as_clauses()
    preprocessor = Preprocessor(problem)
    preprocessor.run(control, work)
    check(control)
    reduction = preprocessor.reduction()
    factor, hard = cast(int, reduction.factor), reduction.parts[-1:]
    for part in reduction.parts[:-1]:
        if answer := answer_now(planner, Task(part), control, work):
            factor *= cast(int, answer.count)
        else:
            hard.append(part)
    return Core(factor, _joined(hard))


def _joined(parts: list[Problem]) -> Problem:
    if len(parts) == 1:
        return parts[0]
    weights: list[tuple[Value, Value]] = []
    clauses: list[list[int]] = []
    last = shown = sum(part.shown for part in parts)
    for part in parts:
        first = len(weights) + 1
        new = [
            0,
            *range(first, first + part.shown),
            *range(last + 1, last + 1 + part.hidden),
        ]
        clauses += ([new[v] if v > 0 else -new[-v] for v in clause] for clause in part.clauses)
        weights += part.shown_weights
        last += part.hidden
    weighted = any(part.weights for part in parts)
    padded = (*weights, *[(1, 1)] * (last - shown)) if weighted else None
    return Problem(last, Clauses.of(clauses), padded, last - shown)
