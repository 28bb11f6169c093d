"""From a formula to the problems that engines take: simplified, split, with whole weights."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control, simplify
from ie_nerve.counting.bounds import product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.formula import Formula

if TYPE_CHECKING:
    from ie_nerve._native.simplify import _Reduction
    from ie_nerve.counting.reduce.way_back import WayBack


class Tuning(NamedTuple):
    """Simplification runs on every formula, so it must stay near linear."""

    merging_rounds: int = 8
    """Merging equivalent literals can expose new ones without end."""
    subsumption_steps: int = 200_000
    """Enough to finish on a small formula."""
    subsumption_steps_per_literal: int = 3
    gathered_size: int = 10
    """Components of up to so many variables cost less to count together than to plan one by one."""
    largest_gathering: int = 2048
    """Beyond so many variables, the long numbers of a gathering cost more than planning does."""


TUNING = Tuning()


class Reduction(NamedTuple):
    """The count is `factor` times the counts of the `parts`, which come smallest first.

    There is a way back only if it was asked for.
    """

    factor: Value
    parts: list[Problem]
    way_back: WayBack | None = None

    @classmethod
    def from_kernel(cls, result: _Reduction) -> Reduction:
        doublings, factors, parts, recorded = result
        order = sorted(range(len(parts)), key=lambda index: len(parts[index][1]))
        problems = [Problem.from_kernel(parts[index]) for index in order]
        reduction = cls(product_of(factors) << doublings, problems)
        if recorded is None:
            return reduction
        from ie_nerve.counting.reduce.way_back import Removed, WayBack

        variables, numberings, free, stack = recorded
        way_back = WayBack(
            variables,
            [memoryview(numberings[index]).cast("i") for index in order],
            memoryview(free).cast("i"),
            (Removed(Clauses(stack)),),
        )
        return reduction._replace(way_back=way_back)


def reduce_formula(
    formula: Formula, control: Control, tuning: Tuning = TUNING, record: bool = False
) -> tuple[Fraction | Complex, Reduction]:
    """A scale and a reduction whose product is the count of any formula but a DNF.

    XORs and cardinality constraints become clauses, whose helper variables are numbered after the
    formula's and are functions of them. A literal of weight 0 is taken to be false.
    """
    solved = Clauses()
    if formula.cardinalities:
        from ie_nerve.counting.reduce.cardinalities import without_cardinalities

        formula = without_cardinalities(formula)
    if formula.xors:
        from ie_nerve.counting.reduce.xors import without_xors

        formula, solved = without_xors(formula, control, record)
    scale, weights = whole_weights(formula)
    forced = [each if pair[0] else -each for each, pair in weights.items() if not all(pair)]
    packed = formula.assuming(forced).clauses.packed
    reduction = Reduction.from_kernel(
        simplify.simplify(formula.variables, packed, weights, formula.shown, tuning, record)
    )
    if solved and (way_back := reduction.way_back):
        from ie_nerve.counting.reduce.way_back import Removed

        stack = Removed(solved, are_xors=True), *way_back.stack
        reduction = reduction._replace(way_back=way_back._replace(stack=stack))
    return scale, reduction


def reduce_problem(problem: Problem, record: bool = False) -> Reduction:
    """Simplifies and splits a problem."""
    weights = dict(enumerate(problem.weights or (), start=1))
    shown = range(1, problem.variables - problem.hidden + 1)
    packed = problem.clauses.packed
    return Reduction.from_kernel(
        simplify.simplify(problem.variables, packed, weights, shown, TUNING, record)
    )


def clause_lengths(problem: Problem) -> dict[int, int]:
    """How many clauses there are of each length."""
    return simplify.clause_lengths(problem.variables, problem.clauses.packed)
