"""Cardinality constraints as clauses. Every new variable is a function of the old ones."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import accumulate

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality


def normalised(constraint: Cardinality, true: int = 0) -> Cardinality:
    """The same constraint with each variable once, and positive coefficients in falling order.

    The variable `true` is known to be so, and is left out.
    """
    by_variable: defaultdict[int, int] = defaultdict(int)
    constant = 0
    for literal, coefficient in zip(constraint.literals, constraint.coefficients, strict=True):
        by_variable[abs(literal)] += coefficient if literal > 0 else -coefficient
        constant += coefficient if literal < 0 else 0
    constant += by_variable.pop(true, 0)
    constant += sum(each for each in by_variable.values() if each < 0)
    terms = sorted(
        ((each if size > 0 else -each, abs(size)) for each, size in by_variable.items() if size),
        key=lambda term: -term[1],
    )
    literals, coefficients = zip(*terms, strict=True) if terms else ((), ())
    least, most = constraint.least - constant, constraint.most - constant
    return Cardinality(literals, coefficients, max(least, 0), min(most, sum(coefficients)))


def encode_cardinalities(
    constraints: Iterable[Cardinality], variables: int, most_partial_sums: int
) -> tuple[int, Clauses]:
    """The number of variables with the new ones, which come last, and the clauses.

    A gate for each partial sum propagates well. Beyond so many, a binary adder takes their place.
    """
    gates = _Gates(variables)
    for constraint in map(normalised, constraints):
        holds = _by_partial_sums(gates, constraint, most_partial_sums)
        gates.clauses.append([holds or _by_adder(gates, constraint)])
    return gates.variables, Clauses.of(gates.clauses)


class _Gates:
    def __init__(self, variables: int) -> None:
        self.variables = self.true = variables + 1
        self.clauses = [[self.true]]
        self._made: dict[tuple[int, int, int], int] = {}

    def ite(self, condition: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if (condition, then, otherwise) not in self._made:
            self.variables += 1
            output = self._made[condition, then, otherwise] = self.variables
            for case, value in (condition, then), (-condition, otherwise):
                self.clauses += [-case, -value, output], [-case, value, -output]
        return self._made[condition, then, otherwise]


def _by_partial_sums(gates: _Gates, constraint: Cardinality, room: int) -> int | None:
    """A literal that is true where the constraint holds, or None if that takes too many gates."""
    literals, coefficients, least, most = constraint
    ahead = list(accumulate(reversed(coefficients), initial=0))[::-1]

    def verdict(index: int, total: int) -> int | None:
        if total > most or total + ahead[index] < least or least > most:
            return -gates.true
        return gates.true if least <= total <= most - ahead[index] else None

    layers: list[set[int]] = []
    totals = {0}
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
            layer[total] = gates.ite(literals[index], then, otherwise)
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
            differ = gates.ite(first, -second, second)
            column.append(gates.ite(differ, -third, third))
            carries.append(gates.ite(differ, third, first))
        bit = column[0]
        reaches = gates.ite(bit, *((reaches, false) if least >> digit & 1 else (-false, reaches)))
        stays = gates.ite(bit, *((stays, -false) if most >> digit & 1 else (false, stays)))
    return gates.ite(reaches, stays, false)
