"""012ac-rows (2.1), whose wildcard a c ... c means "if a is 1, then every c is 0"."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from ie_nerve.rows.n_row import NRow, NWildcard
from ie_nerve.rows.polynomial import Grading, Polynomial, add
from ie_nerve.rows.row import Row, positions_by_symbol
from ie_nerve.rows.sets import elements, is_subset, subsets, unions


class AcWildcard(NamedTuple):
    """The one-element set `a`, and all subsets of the nonempty set `c`: formula (7)."""

    a: int
    c: int

    @property
    def positions(self) -> int:
        return self.a | self.c

    @property
    def size(self) -> int:
        return (1 << self.c.bit_count()) + 1

    def allows(self, face: int) -> bool:
        return not (face & self.a and face & self.c)

    def faces(self) -> Iterator[int]:
        return chain(subsets(self.c), [self.a])

    def maximal_faces(self) -> Iterator[int]:
        return iter((self.c, self.a))

    def polynomial(self, grading: Grading) -> Polynomial:
        """(1 + x)^t + x for t positions with a c."""
        return add(grading.power_set(elements(self.c)), grading.monomial(elements(self.a)))

    def letter(self, position: int) -> str:
        return "a" if self.a == 1 << position else "c"


class AcRow(Row[AcWildcard]):
    """A 012ac-row.

    >>> row = AcRow.parse("c c a 0 0 2")
    >>> row.size, [str(each) for each in row.n_rows()]
    (10, ['2 2 0 0 0 2', '0 0 1 0 0 2'])
    """

    @classmethod
    def parse(cls, text: str) -> AcRow:
        length, positions = positions_by_symbol(text)
        ones, twos = positions.pop("1", 0), positions.pop("2", 0)
        wildcards = tuple(
            AcWildcard(positions.pop(symbol), positions.pop("c" + symbol[1:], 0))
            for symbol in list(positions)
            if symbol[0] == "a"
        )
        if positions or any(a.bit_count() > 1 or not c for a, c in wildcards):
            raise ValueError(f"{text!r} is no 012ac-row")
        return cls(length, ones, twos, wildcards)

    def n_rows(self) -> Iterator[NRow]:
        """The same faces as disjoint 012n-rows (5.2.2): "a c" is "n n", and longer ones split."""
        pairs = tuple(NWildcard(a | c) for a, c in self.wildcards if c.bit_count() == 1)
        longer = [wildcard for wildcard in self.wildcards if wildcard.c.bit_count() > 1]
        for chosen in unions([partial(subsets, a) for a, _ in longer]):
            free = sum(c for a, c in longer if not a & chosen)
            yield NRow(self.length, self.ones | chosen, self.twos | free, pairs)

    def impose(self, vertex: int, neighbours: int) -> list[AcRow]:
        """Disjoint rows of just the faces that satisfy "if `vertex`, then none of `neighbours`".

        A vertex that is its own neighbour is in no face.

        >>> for row in AcRow.parse("c c a 2 c 2").impose(5, 0b1110):  # 5 excludes {1, 2, 3}
        ...     print(row)
        0 0 0 2 1 2
        c c a 2 0 2
        """
        a, zeros = 1 << vertex, self.zeros
        # A 2 counts as an a with no c yet. What its wildcard excludes need not be excluded again.
        homes = () if a & self.twos else self.wildcards
        own = next((each for each in homes if each.positions & a), AcWildcard(a, 0))
        excluded = own.c if own.a == a else own.a
        c = neighbours & ~zeros & ~excluded
        if a & zeros or not c:
            return [self]
        if c & (self.ones | a):
            return [] if a & self.ones else [self._with_zeros(a)]
        if a & self.ones:
            return [self._with_zeros(c)]
        if own.a == a and is_subset(c, self.twos):
            others = tuple(each for each in self.wildcards if each != own)
            wildcards = (*others, AcWildcard(a, own.c | c))
            return [AcRow(self.length, self.ones, self.twos & ~(a | c), wildcards)]
        cleared = self._with_zeros(c | excluded)
        chosen = AcRow(self.length, self.ones | a, cleared.twos ^ a, cleared.wildcards)
        return [chosen, self._with_zeros(a)]

    def _with_zeros(self, positions: int) -> AcRow:
        """The faces that miss all `positions`, none of which holds a 1."""
        twos, wildcards = self.twos, []
        for a, c in self.wildcards:
            if a & positions or is_subset(c, positions):
                twos |= a | c
            else:
                wildcards.append(AcWildcard(a, c & ~positions))
        return AcRow(self.length, self.ones, twos & ~positions, tuple(wildcards))
