"""The polynomial of a whole nerve (14), without writing down its rows one by one.

Rows multiply: if the open positions fall into parts that no generator joins, the rows of the
whole are all combinations of the parts' rows. So each part is worked out once, and polynomials
are multiplied instead. A part that is a lone 2 or one n-wildcard has the polynomial of section 4.
Any other splits into the rows with 0 and with 1 at its first position, which fall into parts again.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.n_row import NRow, NWildcard
from ie_nerve.rows.polynomial import Grading, Polynomial, add
from ie_nerve.rows.sets import elements, full_set, lowest


class OverBudgetError(Exception):
    """The work that was allowed is used up."""


class _Part(NamedTuple):
    """Open positions, what is left of the larger generators in them, and their uncovered items."""

    positions: int
    generators: frozenset[int]
    items: int


class _Product(NamedTuple):
    """The polynomial of a row, which is still to be multiplied by those of some parts."""

    row: Polynomial
    parts: list[_Part]


@dataclass
class Factoring:
    """Sums sign^|X| * x^val(X) up to x^`degree`, over the faces X of a nerve.

    The nerve's generators are the edges of `graph`, and `larger` ones of three or more elements.
    `budget` bounds the work, roughly in operations on sets and coefficients.
    """

    graph: Graph
    larger: Sequence[int]
    valuation: Valuation
    sign: int = 1
    degree: float = inf
    budget: float = inf

    def polynomial(self) -> Polynomial:
        loops = self.graph.loops
        generators = frozenset(each for each in self.larger if not each & loops)
        everything = full_set(self.graph.order) & ~loops
        whole = self._factor(_Part(everything, generators, self.valuation.all_items), ones=0)

        known: dict[_Part, Polynomial] = {}
        splits: dict[_Part, tuple[_Product, _Product]] = {}
        stack = list(whole.parts)
        while stack:
            part = stack[-1]
            if part in known:
                stack.pop()
            elif part in splits:
                with_0, with_1 = splits.pop(part)
                known[part] = add(self._expand(with_0, known), self._expand(with_1, known))
            else:
                splits[part] = self._split(part)
                stack.extend(each for half in splits[part] for each in half.parts)
        return self._expand(whole, known)

    def _split(self, part: _Part) -> tuple[_Product, _Product]:
        """The rows with 0, and those with 1, at the first position."""
        first = part.positions & -part.positions
        rest = part.positions ^ first
        without = frozenset(each for each in part.generators if not each & first)
        shortened = [each & ~first for each in part.generators]
        zeros = self.graph.neighbours[lowest(first)]
        for generator in shortened:
            if generator.bit_count() == 1:
                zeros |= generator
        pending = frozenset(each for each in shortened if not each & zeros)
        return (
            self._factor(_Part(rest, without, part.items), ones=0),
            self._factor(_Part(rest & ~zeros, pending, part.items), ones=first),
        )

    def _factor(self, whole: _Part, ones: int) -> _Product:
        """Puts `ones` and what is simple in `whole` into one row, and lists the other parts."""
        valuation = self.valuation
        uncovered = whole.items & ~valuation.items_of(ones)
        twos, wildcards, parts = 0, [], []
        for part in self._parts(whole._replace(items=uncovered)):
            if part.positions.bit_count() == 1:
                twos |= part.positions
            elif self._is_wildcard(part):
                wildcards.append(NWildcard(part.positions))
            else:
                parts.append(part)

        def gain(position: int) -> int:
            items = whole.items if ones >> position & 1 else uncovered
            return valuation.worth(valuation.items[position] & items)

        row = NRow(self.graph.order, ones, twos, tuple(wildcards))
        return _Product(row.polynomial(Grading(gain, self.sign, self.degree, self._spend)), parts)

    def _parts(self, whole: _Part) -> Iterator[_Part]:
        """The classes of positions that edges, generators and shared items hold together."""
        sets = whole.positions.bit_count() + len(whole.generators) + whole.items.bit_count()
        self._spend(100 + 5 * sets)
        neighbours, valuation = self.graph.neighbours, self.valuation
        left, generators = whole.positions, list(whole.generators)
        while left:
            positions = reached = left & -left
            inside, items = [], 0
            while reached:
                for position in elements(reached):
                    reached |= neighbours[position]
                    fresh = valuation.items[position] & whole.items & ~items
                    items |= fresh
                    if fresh & valuation.shared:
                        reached |= valuation.holders_of(fresh)
                met = [each for each in generators if each & positions]
                if met:
                    generators = [each for each in generators if not each & positions]
                    inside += met
                    for generator in met:
                        reached |= generator
                reached &= left & ~positions
                positions |= reached
            left ^= positions
            yield _Part(positions, frozenset(inside), items)

    def _is_wildcard(self, part: _Part) -> bool:
        """Whether the part is just one generator, and no two of its positions share an item."""
        if part.items & self.valuation.shared:
            return False
        if not part.generators:
            return part.positions.bit_count() == 2
        return part.generators == {part.positions} and not any(
            self.graph.neighbours[each] & part.positions for each in elements(part.positions)
        )

    def _expand(self, product: _Product, known: dict[_Part, Polynomial]) -> Polynomial:
        grading = Grading(degree=self.degree, spend=self._spend)
        return grading.product([product.row, *(known[part] for part in product.parts)])

    def _spend(self, work: int) -> None:
        self.budget -= work
        if self.budget < 0:
            raise OverBudgetError
