"""The weights of a compiled formula's variables, as whole numbers.

Unlike a count's, they keep their common factor, so that a derivative is whole too. A learner sets
thousands at every step, so they are plain tuples, and nothing is reduced to lowest terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import NamedTuple, TypeAlias

from ie_nerve.arithmetic.numbers import Value
from ie_nerve.formula.numerals import ExactWeight, of_parts

Ratio: TypeAlias = tuple[Value, int]
"""A weight's whole numerator, and its denominator."""
ONE: Ratio = (1, 1)

Pairs: TypeAlias = Sequence[tuple[Value, Value]]


class Wholes(NamedTuple):
    """Each weight is its whole number, over its variable's denominator and ten to its places."""

    pairs: Pairs
    denominators: list[int]
    places: list[int]
    """By literal. It is empty where all are 0."""

    def units(self) -> list[int]:
        """By literal, its whole number for a weight of 1."""
        units = [0] * (2 * len(self.denominators))
        units[::2] = units[1::2] = self.denominators
        if self.places:
            return [unit * 10**places for unit, places in zip(units, self.places, strict=True)]
        return units


def as_weight(ratio: Ratio) -> ExactWeight:
    above, below = ratio
    return of_parts(Fraction(above.real, below), Fraction(above.imag, below))


def plain_wholes(ratios: Sequence[Ratio]) -> Wholes:
    """From the weights of 1, -1, 2, -2 and so on.

    >>> plain_wholes([(1, 4), (1, 1)])
    Wholes(pairs=[(1, 4)], denominators=[4], places=[])
    """
    both = list(zip(ratios[::2], ratios[1::2], strict=True))
    below = [lcm(first[1], second[1]) for first, second in both]
    pairs = [
        (one * (common // under_one), other * (common // under_other))
        for ((one, under_one), (other, under_other)), common in zip(both, below, strict=True)
    ]
    return Wholes(pairs, below, [])


def decimal_wholes(ratios: Sequence[Ratio]) -> Wholes:
    """The same, with places wherever one weight of a variable has more of them than the other.

    >>> decimal_wholes([(1, 4), (1, 1), (1, 4), (3, 4)])
    Wholes(pairs=[(25, 1), (1, 3)], denominators=[1, 4], places=[2, 0, 0, 0])
    """
    pairs, denominators, places = [], [], []
    for (one, under_one), (other, under_other) in zip(ratios[::2], ratios[1::2], strict=True):
        by_one, by_other, denominator, *own = _over_both(under_one, under_other)
        pairs.append((one * by_one, other * by_other))
        denominators.append(denominator)
        places += own
    return Wholes(pairs, denominators, places if any(places) else [])


@lru_cache(1024)
def _over_both(first: int, second: int) -> tuple[int, int, int, int, int]:
    """The whole numbers of 1 / first and 1 / second, their denominator, and their places."""
    (one, rest), (other, more) = _decimal_part(first), _decimal_part(second)
    if one == other:
        one, other, rest, more = 0, 0, first, second
    common = lcm(rest, more)
    return common * 10**one // first, common * 10**other // second, common, one, other


def _decimal_part(denominator: int) -> tuple[int, int]:
    """The places that its twos and fives take, and the rest of it."""
    twos, fives = (denominator & -denominator).bit_length() - 1, 0
    denominator >>= twos
    while not denominator % 5:
        denominator, fives = denominator // 5, fives + 1
    return max(twos, fives), denominator
