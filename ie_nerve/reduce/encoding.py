"""A problem's cardinality constraints and XORs as clauses, for the engines that take no others."""

from __future__ import annotations

from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.cardinalities import encode_cardinalities
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.xors import encode_xors

_SECONDS_PER_GATE = 1e-5
_SECONDS_PER_XOR_LITERAL = 8e-6


def encoded(problem: Problem, most_partial_sums: int, hide_helpers: bool = False) -> Problem:
    """A problem with the same count. Its new variables come last, and the old ones define them."""
    variables, clauses = encode_xors(problem.xors, problem.variables)
    gates = Clauses()
    if problem.cardinalities:
        variables, gates = encode_cardinalities(problem.cardinalities, variables, most_partial_sums)
    helpers = variables - problem.variables
    return Problem(
        variables,
        problem.clauses + gates + clauses,
        problem.weights and problem.weights + ((1, 1),) * helpers,
        problem.hidden + helpers if problem.hidden or hide_helpers else 0,
    )


def encoding_seconds(problem: Problem, most_partial_sums: int) -> float:
    """About the work of `encoded`."""
    return _SECONDS_PER_XOR_LITERAL * len(problem.xors.literals) + _SECONDS_PER_GATE * sum(
        min(most_partial_sums, len(literals) * (1 + min(most, sum(coefficients) - least)))
        for literals, coefficients, least, most in problem.cardinalities
    )
