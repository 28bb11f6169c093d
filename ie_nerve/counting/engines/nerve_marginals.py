"""The marginals of all variables from the nerve."""

from __future__ import annotations

from ie_nerve._native import Control, nerve
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.nerve_engine import TUNING, Tuning
from ie_nerve.counting.numbers import Value


def marginals(
    problem: Problem, control: Control, tuning: Tuning = TUNING
) -> tuple[Value, list[Value]] | None:
    """The count, and for each variable that of the models in which it is true.

    None if `control` stopped. Raises MemoryError rather than pass its memory.

    >>> from ie_nerve.formula.clauses import Clauses
    >>> marginals(Problem(3, Clauses.of([[1, 2], [-1, 3]])), Control())
    (4, [2, 3, 3])
    """
    found = nerve.marginals(problem, tuning, control)
    if found is not None or control.stopped or problem.weights is None:
        return found
    return _one_by_one(problem, problem.weights, control, tuning)


def _one_by_one(
    problem: Problem, weights: tuple[tuple[Value, Value], ...], control: Control, tuning: Tuning
) -> tuple[Value, list[Value]] | None:
    """The single pass divides by the sum of each variable's weights, which may be 0."""
    counts = []
    for index in range(-1, problem.variables):
        assumed = tuple((pair[0], 0) if at == index else pair for at, pair in enumerate(weights))
        count = nerve.Count(problem._replace(weights=assumed), tuning)
        if not count.advance(control, float("inf")):
            return None
        counts.append(count.bounds()[0])
    return counts[0], counts[1:]
