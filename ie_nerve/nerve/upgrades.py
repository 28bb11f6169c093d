"""Upgrade B (2.2), and the sums of Horizontal (9) and Vertical (17) Upgrade A."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from ie_nerve.rows.polynomial import Polynomial
from ie_nerve.rows.row import Row

Number = TypeVar("Number", int, Fraction)


class Parities(NamedTuple):
    """How many faces of some kind have an odd and an even size."""

    odd: int
    even: int


def sign(face: int) -> int:
    return -1 if face.bit_count() % 2 else 1


def faces_of(rows: Iterable[Row[Any]]) -> Iterator[int]:
    return (face for row in rows for face in row.faces())


def upgrade_b(rows: Iterable[Row[Any]], violators: Callable[[int], Number]) -> Number | int:
    """The sum of (-1)^|X| * N(X) over the faces X, one by one."""
    return sum(sign(face) * violators(face) for face in faces_of(rows))


def horizontal_upgrade(signed: Polynomial, g: Callable[[int], Number]) -> Number | int:
    """The sum (9), or its kin for (8'), from the polynomial that sums (-1)^|X| * x^val(X)."""
    return sum(coefficient * g(value) for value, coefficient in signed.items())


def vertical_upgrade(spectrum: Mapping[Number, Parities]) -> Number | int:
    """The sum (17)."""
    return sum(value * (even - odd) for value, (odd, even) in spectrum.items())


def collect(faces: Iterable[tuple[Number, int, int]]) -> dict[Number, Parities]:
    """The spectrum (16) in ascending order, from triples of value, face size and how many."""
    tally: Counter[tuple[Number, int]] = Counter()
    for value, size, number in faces:
        tally[value, size % 2] += number
    values = sorted({value for value, _ in tally})
    return {value: Parities(tally[value, 1], tally[value, 0]) for value in values}
