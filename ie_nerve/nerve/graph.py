"""Conflict graphs (2.1): generators of one or two elements, as loops and edges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from ie_nerve.rows.sets import elements, lowest

Demand = tuple[Hashable, Hashable]
"""A place, and the value that it must have."""


@dataclass(frozen=True)
class Graph:
    """A graph on the vertices 1 to h. `neighbours[v]` is a bit mask, and `neighbours[0]` is 0.

    A vertex with a loop is in no anticlique.
    """

    neighbours: tuple[int, ...]

    @classmethod
    def of_generators(cls, order: int, generators: Iterable[int]) -> Graph:
        """The graph whose loops and edges are the given sets of one or two vertices."""
        neighbours = [0] * (order + 1)
        for generator in generators:
            first, second = lowest(generator), generator.bit_length() - 1
            neighbours[first] |= 1 << second
            neighbours[second] |= 1 << first
        return cls(tuple(neighbours))

    @classmethod
    def of_clashes(cls, demands: Sequence[Sequence[Demand]]) -> Graph:
        """Joins two vertices if they demand different values in one place.

        >>> list(Graph.of_clashes([[("x", 0)], [("y", 1)], [("x", 1), ("y", 1)]]).edges())
        [(1, 3)]
        """
        by_place: dict[Hashable, int] = defaultdict(int)
        by_demand: dict[Demand, int] = defaultdict(int)
        for vertex, own in enumerate(demands, 1):
            for demand in own:
                by_place[demand[0]] |= 1 << vertex
                by_demand[demand] |= 1 << vertex
        neighbours = [0] * (len(demands) + 1)
        for vertex, own in enumerate(demands, 1):
            if len(set(own)) > len(dict(own)):
                neighbours[vertex] = 1 << vertex  # It clashes with itself.
        loops = sum(neighbours)
        for vertex, own in enumerate(demands, 1):
            if not loops >> vertex & 1:
                for demand in own:
                    neighbours[vertex] |= (by_place[demand[0]] ^ by_demand[demand]) & ~loops
        return cls(tuple(neighbours))

    @property
    def order(self) -> int:
        return len(self.neighbours) - 1

    @property
    def loops(self) -> int:
        return sum(each & 1 << vertex for vertex, each in enumerate(self.neighbours))

    @property
    def edge_count(self) -> int:
        return sum((each >> vertex).bit_count() for vertex, each in enumerate(self.neighbours))

    def edges(self) -> Iterator[tuple[int, int]]:
        """The pairs (u, v) with u <= v, in order."""
        for vertex, neighbours in enumerate(self.neighbours):
            for neighbour in elements(neighbours >> vertex << vertex):
                yield vertex, neighbour

    def vertex_cover(self) -> list[int]:
        """Vertices that meet every edge, picked greedily with high degrees first."""
        by_degree = sorted(range(1, self.order + 1), key=lambda v: -self.neighbours[v].bit_count())
        cover, taken = [], 0
        for vertex in by_degree:
            if self.neighbours[vertex] & ~taken:
                cover.append(vertex)
                taken |= 1 << vertex
        return cover
