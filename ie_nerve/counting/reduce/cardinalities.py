"""Cardinality constraints as clauses. Every new variable is a function of the old ones."""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import replace
from itertools import accumulate

from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality, Formula

MOST_PARTIAL_SUMS = 500_000
"""A gate for each partial sum propagates well. Beyond so many, a binary adder takes their place."""

_SECONDS_PER_GATE = 1e-5


def normalised(constraint: Cardinality) -> Cardinality:
    """The same constraint with each variable once, and positive coefficients in falling order."""
    by_variable: defaultdict[int, int] = defaultdict(int)
    constant = 0
    for literal, coefficient in zip(constraint.literals, constraint.coefficients, strict=True):
        by_variable[abs(literal)] += coefficient if literal > 0 else -coefficient
        constant += coefficient if literal < 0 else 0
    constant += sum(each for each in by_variable.values() if each < 0)
    terms = sorted(
        ((each if size > 0 else -each, abs(size)) for each, size in by_variable.items() if size),
        key=lambda term: -term[1],
    )
    literals, coefficients = zip(*terms, strict=True) if terms else ((), ())
    least, most = constraint.least - constant, constraint.most - constant
    return Cardinality(literals, coefficients, max(least, 0), min(most, sum(coefficients)))


def without_cardinalities(formula: Formula) -> Formula:
    """A formula with the same count, whose new variables come after the old."""
    gates = _Gates(formula.variables)
    for constraint in map(normalised, formula.cardinalities):
        holds = _by_partial_sums(gates, constraint) or _by_adder(gates, constraint)
        gates.clauses.append([holds])
    clauses = formula.clauses + Clauses.of(gates.clauses)
    return replace(formula, variables=gates.variables, clauses=clauses, cardinalities=())


def encoded(problem: Problem) -> Problem:
    """A problem with the same count, and clauses in place of its cardinality constraints."""
    formula = without_cardinalities(
        Formula(problem.variables, problem.clauses, cardinalities=problem.cardinalities)
    )
    helpers = formula.variables - problem.variables
    weights = problem.weights and problem.weights + ((1, 1),) * helpers
    return Problem(
        formula.variables, formula.clauses, weights, problem.hidden and problem.hidden + helpers
    )


def encoding_seconds(problem: Problem) -> float:
    """About the work of `encoded`."""
    return _SECONDS_PER_GATE * sum(
        min(MOST_PARTIAL_SUMS, len(literals) * (1 + min(most, sum(coefficients) - least)))
        for literals, coefficients, least, most in problem.cardinalities
    )


class _Gates:
    def __init__(self, variables: int) -> None:
        self.variables = self.true = variables + 1
        self.clauses = [[self.true]]
        self._made: dict[tuple[int, int, int], int] = {}

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if (condition, then, otherwise) not in self._made:
            self.variables += 1
            output = self._made[condition, then, otherwise] = self.variables
            for case, value in (condition, then), (-condition, otherwise):
                self.clauses += [-case, -value, output], [-case, value, -output]
        return self._made[condition, then, otherwise]


def _by_partial_sums(gates: _Gates, constraint: Cardinality) -> int | None:
    """A literal that is true where the constraint holds, or None if that takes too many gates."""
    literals, coefficients, least, most = constraint
    ahead = list(accumulate(reversed(coefficients), initial=0))[::-1]

    def verdict(index: int, total: int) -> int | None:
        if total > most or total + ahead[index] < least or least > most:
            return -gates.true
        return gates.true if least <= total <= most - ahead[index] else None

    layers: list[set[int]] = []
    totals, room = {0}, MOST_PARTIAL_SUMS
    for index, coefficient in enumerate(coefficients):
        layers.append({total for total in totals if verdict(index, total) is None})
        if (room := room - len(layers[-1])) < 0:
            return None
        totals = layers[-1] | {total + coefficient for total in layers[-1]}

    below: dict[int, int] = {}
    for index in reversed(range(len(layers))):
        step, layer = coefficients[index], {}
        for total in layers[index]:
            then, otherwise = (
                verdict(index + 1, each) or below[each] for each in (total + step, total)
            )
            layer[total] = gates.choice(literals[index], then, otherwise)
        below = layer
    return verdict(0, 0) or below[0]


def _by_adder(gates: _Gates, constraint: Cardinality) -> int:
    literals, coefficients, least, most = constraint
    false = -gates.true
    carries: list[int] = []
    reaches, stays = gates.true, gates.true  # Of the digits so far: at least, and at most.
    for digit in range(sum(coefficients).bit_length()):
        terms = zip(literals, coefficients, strict=True)
        column = deque([*(each for each, size in terms if size >> digit & 1), *carries] or [false])
        carries = []
        while len(column) > 1:
            first, second = column.popleft(), column.popleft()
            third = column.popleft() if column else false
            differ = gates.choice(first, -second, second)
            column.append(gates.choice(differ, -third, third))
            carries.append(gates.choice(differ, third, first))
        bit = column[0]
        reaches = gates.choice(
            bit, *((reaches, false) if least >> digit & 1 else (-false, reaches))
        )
        stays = gates.choice(bit, *((stays, -false) if most >> digit & 1 else (false, stays)))
    return gates.choice(reaches, stays, false)
