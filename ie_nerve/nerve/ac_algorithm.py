"""The ac-algorithm (5.2.1): the anticliques of a graph as disjoint 012ac-rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ie_nerve.nerve.graph import Graph
from ie_nerve.rows.ac_row import AcRow
from ie_nerve.rows.sets import full_set


def ac_algorithm(graph: Graph, cover: Sequence[int] | None = None) -> Iterator[AcRow]:
    """Starts from (2, ..., 2), and imposes one anti-implication for each vertex of a cover.

    A vertex only becomes 1 as its neighbours become 0, so no row dies, and the time is polynomial
    in the number of rows.

    >>> path = Graph.of_generators(4, [0b00110, 0b01100, 0b11000])
    >>> [str(row) for row in ac_algorithm(path)]
    ['2 0 1 0', 'c a 0 2']
    """
    vertices = graph.vertex_cover() if cover is None else cover
    stack = [(AcRow(graph.order, twos=full_set(graph.order) & ~graph.loops), 0)]
    while stack:
        row, imposed = stack.pop()
        zeros = row.zeros
        while imposed < len(vertices) and zeros >> vertices[imposed] & 1:
            imposed += 1
        if imposed == len(vertices):
            yield row
            continue
        vertex = vertices[imposed]
        sons = row.impose(vertex, graph.neighbours[vertex])
        stack.extend((son, imposed + 1) for son in reversed(sons))
