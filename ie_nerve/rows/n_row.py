"""012n-rows (section 2), whose wildcard n n ... n means "at least one 0"."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ie_nerve.rows.polynomial import Grading, Polynomial, add
from ie_nerve.rows.row import Row, positions_by_symbol
from ie_nerve.rows.sets import elements, is_subset, lowest, subsets


class NWildcard(NamedTuple):
    """All subsets of two or more `positions` but the full one."""

    positions: int

    @property
    def size(self) -> int:
        return (1 << self.positions.bit_count()) - 1

    def allows(self, face: int) -> bool:
        return not is_subset(self.positions, face)

    def faces(self) -> Iterator[int]:
        return filter(self.allows, subsets(self.positions))

    def maximal_faces(self) -> Iterator[int]:
        return (self.positions ^ 1 << position for position in elements(self.positions))

    def polynomial(self, grading: Grading) -> Polynomial:
        """(1 + x)^t - x^t for t positions."""
        members = elements(self.positions)
        return add(grading.power_set(members), grading.monomial(members), -1)

    def letter(self, position: int) -> str:
        return "n"


def _not_all(positions: int) -> tuple[NWildcard, ...]:
    """The wildcard for "at least one 0 here". A lone position needs none, as it is that 0."""
    return (NWildcard(positions),) if positions.bit_count() > 1 else ()


class NRow(Row[NWildcard]):
    """A 012n-row.

    >>> row = NRow.parse("n 0 n 0 1 0")
    >>> row.size, [elements(face) for face in row.faces()]
    (3, [(5,), (1, 5), (3, 5)])
    """

    @classmethod
    def parse(cls, text: str) -> NRow:
        length, positions = positions_by_symbol(text)
        ones, twos = positions.pop("1", 0), positions.pop("2", 0)
        if any(symbol[0] != "n" or each.bit_count() < 2 for symbol, each in positions.items()):
            raise ValueError(f"{text!r} is no 012n-row")
        return cls(length, ones, twos, tuple(map(NWildcard, positions.values())))

    def avoids(self, generator: int) -> bool:
        """Whether no face contains `generator`."""
        return bool(generator & self.zeros) or any(
            is_subset(wildcard.positions, generator) for wildcard in self.wildcards
        )

    def impose(self, generator: int) -> list[NRow]:
        """Disjoint rows of just the faces that do not contain `generator`.

        The generator meets the 2s in one piece and each wildcard in another. A face must miss an
        element of some piece, and there is one row for each piece that is the first such.

        >>> for row in NRow.parse("0 n1 n1 n1 2 n2 n2 n2 n2").impose(0b1110000):  # {4, 5, 6}
        ...     print(row)
        0 2 2 0 2 n n n n
        0 n1 n1 1 0 n2 n2 n2 n2
        0 n n 1 1 0 2 2 2
        """
        if self.avoids(generator):
            return [self]
        homes = [self.twos, *(wildcard.positions for wildcard in self.wildcards)]
        pieces = sorted((home & generator for home in homes if home & generator), key=lowest)
        ones, twos, wildcards = self.ones, self.twos, self.wildcards
        rows = []
        for piece in pieces:
            others = tuple(each for each in wildcards if not each.positions & piece)
            rest = sum(each.positions ^ piece for each in wildcards if each.positions & piece)
            twos &= ~piece
            # A 0 in the piece sets the rest of its wildcard free; else the 0 lies in that rest.
            rows.append(NRow(self.length, ones, twos | rest, others + _not_all(piece)))
            ones, wildcards = ones | piece, others + _not_all(rest)
        return rows
