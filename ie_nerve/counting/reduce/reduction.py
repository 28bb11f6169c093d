"""From a CNF to the problems that engines take: simplified, split, with whole weights."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import simplify
from ie_nerve.counting.bounds import product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.formula.formula import Formula

if TYPE_CHECKING:
    from ie_nerve._native.simplify import _Reduction

GATHERED_SIZE = 10
"""Components of up to so many variables cost less to count together than to plan one by one."""


class Reduction(NamedTuple):
    """The count is `factor` times the counts of the `parts`, which come smallest first."""

    factor: int
    parts: list[Problem]

    @classmethod
    def from_kernel(cls, result: _Reduction) -> Reduction:
        doublings, factors, parts = result
        problems = sorted(
            map(Problem.from_kernel, parts), key=lambda each: len(each.clauses.packed)
        )
        return cls(product_of(factors) << doublings, problems)


def reduce_cnf(formula: Formula, gathered_size: int = GATHERED_SIZE) -> tuple[Fraction, Reduction]:
    """A scale and a reduction whose product is the count of a formula without XORs or terms."""
    weights: dict[int, tuple[int, int]] = {}
    numerators, denominators, forced = [], [], []
    for variable, pair in (formula.weights or {}).items():
        if formula.shown is not None and variable not in formula.shown:
            continue
        denominator = lcm(pair[0].denominator, pair[1].denominator)
        when_true, when_false = (each.numerator * denominator // each.denominator for each in pair)
        common = gcd(when_true, when_false) or 1
        numerators.append(common)
        denominators.append(denominator)
        weights[variable] = when_true // common, when_false // common
        if not when_true or not when_false:
            forced.append(variable if when_true else -variable)

    packed = formula.assuming(forced).clauses.packed
    result = simplify.simplify(formula.variables, packed, weights, formula.shown, gathered_size)
    return Fraction(product_of(numerators), product_of(denominators)), Reduction.from_kernel(result)


def reduce_problem(problem: Problem) -> Reduction:
    """Simplifies and splits a problem."""
    weights = dict(enumerate(problem.weights or (), start=1))
    shown = range(1, problem.variables - problem.hidden + 1)
    packed = problem.clauses.packed
    return Reduction.from_kernel(
        simplify.simplify(problem.variables, packed, weights, shown, GATHERED_SIZE)
    )


def clause_lengths(problem: Problem) -> dict[int, int]:
    """How many clauses there are of each length."""
    return simplify.clause_lengths(problem.variables, problem.clauses.packed)
