"""The Nerve value, with which users pose an inclusion-exclusion problem of their own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from math import inf
from typing import Any

from ie_nerve.nerve.ac_algorithm import ac_algorithm
from ie_nerve.nerve.arguments import whole_number
from ie_nerve.nerve.factoring import Factoring
from ie_nerve.nerve.filtration import filtration, spectrum_of
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.n_algorithm import n_algorithm
from ie_nerve.nerve.upgrades import (
    Number,
    Parities,
    faces_of,
    horizontal_upgrade,
    upgrade_b,
    vertical_upgrade,
)
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.polynomial import Polynomial
from ie_nerve.rows.row import Row
from ie_nerve.rows.sets import elements, is_subset, set_of

Face = tuple[int, ...]


class Nerve:
    """The sets of constraints that some object violates all at once.

    Constraints are numbered from 1 to `constraints`. Each of the `generators` is a set of them that
    no object violates together, and the faces are the sets that contain no generator. A face is a
    tuple in ascending order, and N(face) is the number of objects that violate all of it.

    The permutations of 4 letters with no letter in its own place, where N(face) = (4 - |face|)!:

    >>> from math import factorial
    >>> Nerve(4).horizontal_upgrade(lambda size: factorial(4 - size))
    9
    """

    def __init__(self, constraints: int, generators: Iterable[Iterable[int]] = ()) -> None:
        self._constraints = whole_number(constraints, "the number of constraints", least=0)
        masks = dict.fromkeys(
            set_of(whole_number(each, "a constraint", 1, self._constraints) for each in generator)
            for generator in generators
        )
        if 0 in masks:
            raise ValueError("a generator needs at least one constraint")
        self._graph = Graph.of_generators(
            self._constraints, (each for each in masks if each.bit_count() <= 2)
        )
        self._larger = [each for each in masks if each.bit_count() > 2]

    @property
    def constraints(self) -> int:
        return self._constraints

    def generators(self) -> list[Face]:
        """The generators, without repeats: those of one or two constraints first."""
        return [elements(each) for each in self._generators()]

    def rows(self) -> Iterator[str]:
        """The faces as disjoint rows, such as "0 n 0 n 1 2".

        They are 012ac-rows if no generator has more than two constraints, and else 012n-rows.
        """
        return map(str, self._rows())

    def faces(self) -> Iterator[Face]:
        return map(elements, faces_of(self._rows()))

    def face_numbers(self) -> list[int]:
        """How many faces have 0, 1, 2, ... constraints. No face is visited."""
        polynomial = self._polynomial([1] * self._constraints, sign=1)
        return [polynomial[size] for size in range(len(polynomial))]

    def upgrade_b(self, violators: Callable[[Face], Number]) -> Number | int:
        """The number of objects that violate nothing, with one call of N for each face."""
        return upgrade_b(self._rows(), lambda face: violators(elements(face)))

    def horizontal_upgrade(
        self,
        g: Callable[[int], Number],
        values: Iterable[int] | None = None,
        *,
        limit: int | None = None,
    ) -> Number | int:
        """The same number where N(face) = g(val(face)), with at most one call for each value.

        val(face) is the size of the face, or the sum of its constraints' `values`. If g is 0 for
        all values above some `limit`, saying so saves their share of the work.
        """
        given = [1] * self._constraints if values is None else values
        checked = [whole_number(each, "a value", least=0) for each in given]
        if len(checked) != self._constraints:
            raise ValueError(f"{self._constraints} values are needed, not {len(checked)}")
        degree = inf if limit is None else whole_number(limit, "the limit", least=0)
        return horizontal_upgrade(self._polynomial(checked, sign=-1, degree=degree), g)

    def vertical_upgrade(self, violators: Callable[[Face], Number]) -> Number | int:
        """The same number, from the spectrum."""
        return vertical_upgrade(self.spectrum(violators))

    def spectrum(self, violators: Callable[[Face], Number]) -> dict[Number, Parities]:
        """For each value of N in ascending order, how many odd and how many even faces have it.

        N must not grow with the face, and no true count of violators does.
        """
        rows = n_algorithm(self._constraints, self._generators())
        return spectrum_of(filtration(rows, lambda face: violators(elements(face))))

    def __contains__(self, face: Iterable[int]) -> bool:
        members = set(face)
        if not all(1 <= each <= self._constraints for each in members):
            return False
        mask = set_of(members)
        return not any(self._graph.neighbours[each] & mask for each in members) and not any(
            is_subset(generator, mask) for generator in self._larger
        )

    def __repr__(self) -> str:
        generators = self._graph.edge_count + len(self._larger)
        return f"<Nerve of {self._constraints} constraints with {generators} generators>"

    def _generators(self) -> list[int]:
        return [*map(set_of, self._graph.edges()), *self._larger]

    def _rows(self) -> Iterator[Row[Any]]:
        if self._larger:
            return n_algorithm(self._constraints, self._generators())
        return ac_algorithm(self._graph)

    def _polynomial(self, values: list[int], sign: int, degree: float = inf) -> Polynomial:
        valuation = Valuation.additive(values)
        return Factoring(self._graph, self._larger, valuation, sign, degree).polynomial()


def anticliques(graph: Graph) -> Nerve:
    """The nerve that the edges of `graph` generate, without listing them."""
    nerve = Nerve(graph.order)
    nerve._graph = graph
    return nerve
