"""An inclusion-exclusion expansion whose terms depend on a value function, as in (8')."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ie_nerve.nerve.factoring import Factoring
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.upgrades import horizontal_upgrade
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.polynomial import Polynomial


class Terms(NamedTuple):
    """How many of the 2^h terms are not zero, and how many values of val they have."""

    nonzero: int
    collected: int


@dataclass(frozen=True)
class Expansion:
    """N(X) = g(val(X)), unless X holds an edge of `graph` or one of the `larger` generators.

    Then N(X) = 0, as it is when val(X) exceeds `degree`. g itself may be 0 too.
    """

    graph: Graph
    valuation: Valuation
    g: Callable[[int], int]
    larger: Sequence[int] = ()
    degree: float = inf

    def count(self) -> int:
        """The number of objects that violate no constraint, by Horizontal Upgrade A."""
        return horizontal_upgrade(self._polynomial(sign=-1), self.g)

    def terms(self) -> Terms:
        faces = [number for value, number in self._polynomial(sign=1).items() if self.g(value)]
        return Terms(sum(faces), len(faces))

    def _polynomial(self, sign: int) -> Polynomial:
        return Factoring(self.graph, self.larger, self.valuation, sign, self.degree).polynomial()
