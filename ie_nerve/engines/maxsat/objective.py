"""What a model costs, as the OLL algorithm of core-guided MaxSAT rewrites it.

The lighter literal of a variable *costs* the ratio of its two weights. A *core* is a set of costs
of which each model has one. The least of them is paid, and a totalizer over the core makes it due
again for a second, and so on. Costs are multiplied and divided as fractions, so nothing is rounded.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from fractions import Fraction
from math import log2

from ie_nerve._native.sat import Oracle


class Totalizer:
    """Variables that are true if at least 1, 2, 3 and so on of some literals are."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.size, half = len(literals), len(literals) // 2
        self._outputs = [] if half else list(literals)
        self._halves = [Totalizer(literals[:half]), Totalizer(literals[half:])] if half else []

    def at_least(self, bound: int, oracle: Oracle) -> int:
        """Its clauses are only added once they are needed."""
        while len(self._outputs) < bound:
            self._outputs.append(output := oracle.variables + 1)
            oracle.add([output, -output])
            (left, right), total = self._halves, len(self._outputs)
            for share in range(max(0, total - right.size), min(total, left.size) + 1):
                sides = (left, share), (right, total - share)
                oracle.add([*(-each.at_least(own, oracle) for each, own in sides if own), output])
        return self._outputs[bound - 1]


class Objective:
    """Each model with the `fixed` literals costs `paid`, times the `costs` that it does not avoid.

    Those are by the literal that avoids them. Their `logarithms` only guide the search.
    """

    def __init__(self, weights: Iterable[tuple[int, int]]) -> None:
        self.fixed: list[int] = []
        self.paid = Fraction(1)
        self.costs: dict[int, Fraction] = {}
        self.logarithms: dict[int, float] = {}
        self._next_sums: dict[int, tuple[Totalizer, int, Fraction]] = {}
        for variable, pair in enumerate(weights, start=1):
            self._charge(
                variable if pair[0] > pair[1] else -variable, Fraction(max(pair), min(pair))
            )

    def where(self, literals: Sequence[int]) -> Objective:
        """The same for the models that have some further literals."""
        other = copy(self)
        other.fixed, other._next_sums = [*self.fixed, *literals], dict(self._next_sums)
        other.costs, other.logarithms = dict(self.costs), dict(self.logarithms)
        for each in literals:
            other._take(each)
            if -each in other.costs:
                other.paid *= other._take(-each)
        return other

    def pay(self, core: Sequence[int]) -> Fraction:
        """Returns the amount. The costs are too low until the core is relaxed."""
        least = min(map(self.costs.__getitem__, core))
        self.paid *= least
        for each in core:
            self._charge(each, 1 / least)
        return least

    def relax(self, core: Sequence[int], amount: Fraction, oracle: Oracle) -> None:
        """Makes a second failure in the core due, and the next of each totalizer that is in it."""
        due = [self._next_sums.pop(each) for each in core if each in self._next_sums]
        for totalizer, bound, cost in (*due, (Totalizer([-each for each in core]), 2, amount)):
            if bound <= totalizer.size:
                literal = -totalizer.at_least(bound, oracle)
                self._next_sums[literal] = totalizer, bound + 1, cost
                self._charge(literal, cost)

    def _take(self, literal: int) -> Fraction | int:
        self.logarithms.pop(literal, None)
        return self.costs.pop(literal, 1)

    def _charge(self, literal: int, factor: Fraction) -> None:
        if (cost := factor * self._take(literal)) != 1:
            self.costs[literal] = cost
            self.logarithms[literal] = log2(cost.numerator) - log2(cost.denominator)
