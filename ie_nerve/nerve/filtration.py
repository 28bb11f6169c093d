"""Vertical Upgrade A by the sieve of 5.3, which looks at maximal faces only.

`violators` is N, or any function of a face that rises and falls with N. It never grows with the
face.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic

from ie_nerve.nerve.upgrades import Number, Parities
from ie_nerve.rows.n_row import NRow
from ie_nerve.rows.sets import elements


@dataclass(frozen=True)
class Level(Generic[Number]):
    """Ner[>= value] as disjoint rows, and the minimal bad faces that sieve the next level."""

    value: Number
    rows: list[NRow]
    bad_faces: list[int]

    @property
    def parities(self) -> Parities:
        """The sizes of the two families in (19)."""
        odd, even = zip(*(row.odd_and_even() for row in self.rows), strict=True)
        return Parities(sum(odd), sum(even))


def filtration(rows: Iterable[NRow], violators: Callable[[int], Number]) -> Iterator[Level[Number]]:
    """The filtration (18) of the nerve that `rows` make up, from the least value upwards."""
    current = list(rows)
    while current:
        least = min(violators(face) for row in current for face in row.maximal_faces())
        remaining, bad_faces = sieve(current, violators, least)
        yield Level(least, current, bad_faces)
        current = remaining


def sieve(
    rows: list[NRow], violators: Callable[[int], Number], least: Number
) -> tuple[list[NRow], list[int]]:
    """Rows of the faces whose value exceeds `least`, and the minimal bad faces that were met.

    A row that has a bad face has a maximal one (5.3.2). That shrinks to a minimal bad face, which
    is imposed on the row like a generator (5.3.1).
    """

    def is_bad(face: int) -> bool:
        return violators(face) <= least

    good, bad_faces = [], set()
    stack = rows[::-1]
    while stack:
        row = stack.pop()
        bad = next(filter(is_bad, row.maximal_faces()), None)
        if bad is None:
            good.append(row)
            continue
        # The row's 1s go last: the more of them remain, the fewer pieces the row falls into.
        for element in elements(bad & ~row.ones) + elements(row.ones):
            if is_bad(bad ^ 1 << element):
                bad ^= 1 << element
        bad_faces.add(bad)
        stack.extend(reversed(row.impose(bad)))
    return good, sorted(bad_faces, key=elements)


def spectrum_of(levels: Iterable[Level[Number]]) -> dict[Number, Parities]:
    """The spectrum (16), as the differences (20) between each level and the next."""
    sizes = [(level.value, level.parities) for level in levels]
    above = [parities for _, parities in sizes[1:]] + [Parities(0, 0)]
    return {
        value: Parities(odd - higher.odd, even - higher.even)
        for (value, (odd, even)), higher in zip(sizes, above, strict=False)
    }
