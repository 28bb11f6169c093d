"""What 012n-rows and 012ac-rows have in common.

A row of length h stands for a family of subsets of [h], its faces. Each position holds 0 (in no
face), 1 (in every face), 2 (either), or belongs to one wildcard. Wildcards share no position, so
a face is one free choice among the 2s and one in each wildcard.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Generic, Protocol, TypeVar

from ie_nerve.rows.polynomial import BY_SIZE, Grading, Polynomial
from ie_nerve.rows.sets import elements, full_set, is_subset, lowest, subsets, unions


class Wildcard(Protocol):
    """A family of subsets of some positions that holds the subsets of each of its sets."""

    @property
    def positions(self) -> int: ...
    @property
    def size(self) -> int: ...
    def allows(self, face: int) -> bool: ...
    def faces(self) -> Iterator[int]: ...
    def maximal_faces(self) -> Iterator[int]: ...
    def polynomial(self, grading: Grading) -> Polynomial: ...
    def letter(self, position: int) -> str: ...


W = TypeVar("W", bound=Wildcard)


@dataclass(frozen=True)
class Row(Generic[W]):
    """A row. Sets of positions are bit masks, and a position that is in none of them holds 0."""

    length: int
    ones: int = 0
    twos: int = 0
    wildcards: tuple[W, ...] = ()

    @cached_property
    def zeros(self) -> int:
        wild = sum(wildcard.positions for wildcard in self.wildcards)
        return full_set(self.length) ^ (self.ones | self.twos | wild)

    @property
    def size(self) -> int:
        """The number of faces, |r|."""
        return prod(wildcard.size for wildcard in self.wildcards) << self.twos.bit_count()

    def __contains__(self, face: int) -> bool:
        return (
            is_subset(self.ones, face)
            and is_subset(face, full_set(self.length) ^ self.zeros)
            and all(wildcard.allows(face) for wildcard in self.wildcards)
        )

    def faces(self) -> Iterator[int]:
        choices = unions([lambda: subsets(self.twos), *(each.faces for each in self.wildcards)])
        return (self.ones | chosen for chosen in choices)

    def maximal_faces(self) -> Iterator[int]:
        """The faces that lie in no other face of this row (5.3.2)."""
        choices = [wildcard.maximal_faces for wildcard in self.wildcards]
        return (self.ones | self.twos | chosen for chosen in unions(choices))

    def polynomial(self, grading: Grading = BY_SIZE) -> Polynomial:
        """The polynomial (15). By default, the coefficient of x^k is Card(r, k)."""
        return grading.product(
            [
                grading.monomial(elements(self.ones)),
                grading.power_set(elements(self.twos)),
                *(wildcard.polynomial(grading) for wildcard in self.wildcards),
            ]
        )

    def odd_and_even(self) -> tuple[int, int]:
        """How many faces have an odd and an even size: the "a + b" of Table 5."""
        surplus = self.polynomial(Grading(lambda element: 0, sign=-1)).get(0, 0)
        return (self.size - surplus) // 2, (self.size + surplus) // 2

    def __str__(self) -> str:
        """The row as the paper prints it. Several wildcards are numbered from the left."""
        symbols = ["0"] * (self.length + 1)
        for symbol, positions in ("1", self.ones), ("2", self.twos):
            for position in elements(positions):
                symbols[position] = symbol
        ordered = sorted(self.wildcards, key=lambda wildcard: lowest(wildcard.positions))
        for number, wildcard in enumerate(ordered, 1):
            subscript = str(number) if len(ordered) > 1 else ""
            for position in elements(wildcard.positions):
                symbols[position] = wildcard.letter(position) + subscript
        return " ".join(symbols[1:])


def positions_by_symbol(text: str) -> tuple[int, dict[str, int]]:
    """The length of a printed row, and where each of its symbols stands."""
    symbols = text.split()
    positions: dict[str, int] = {}
    for position, symbol in enumerate(symbols, 1):
        positions[symbol] = positions.get(symbol, 0) | 1 << position
    positions.pop("0", None)
    return len(symbols), positions
