"""A variable's weights as whole numbers, for the pieces of a compiled formula.

Unlike a count's, they keep their common factor, so that a derivative is whole too.
"""

from __future__ import annotations

from functools import lru_cache
from math import lcm
from typing import NamedTuple

from ie_nerve.arithmetic.numbers import Value, over_denominator
from ie_nerve.formula.complex_number import Exact


class WholePair(NamedTuple):
    """Each weight is its whole number, over the denominator and over ten to its places."""

    when_true: Value = 1
    when_false: Value = 1
    true_places: int = 0
    false_places: int = 0
    denominator: int = 1

    def without_places(self) -> WholePair:
        when_true, when_false, first, second, denominator = self
        if not (most := max(first, second)):
            return self
        when_true, when_false = when_true * 10 ** (most - first), when_false * 10 ** (most - second)
        return WholePair(when_true, when_false, 0, 0, denominator * 10**most)


UNWEIGHTED = WholePair()


def whole_pair(first: Exact, second: Exact) -> WholePair:
    """It has places only where one weight has more of them than the other.

    >>> from fractions import Fraction
    >>> tuple(whole_pair(Fraction(1, 4), 1)), tuple(whole_pair(Fraction(1, 4), Fraction(3, 4)))
    ((25, 1, 2, 0, 1), (1, 3, 0, 0, 4))
    """
    (when_true, below_true), (when_false, below_false) = map(over_denominator, (first, second))
    by_true, by_false, *rest = _over_both(below_true, below_false)
    return WholePair(when_true * by_true, when_false * by_false, *rest)


@lru_cache(1024)
def _over_both(first: int, second: int) -> tuple[int, int, int, int, int]:
    """The whole numbers, the places and the denominator of 1 / first and 1 / second."""
    (one, rest), (other, more) = _decimal_part(first), _decimal_part(second)
    if one == other:
        one, other, rest, more = 0, 0, first, second
    common = lcm(rest, more)
    return common * 10**one // first, common * 10**other // second, one, other, common


def _decimal_part(denominator: int) -> tuple[int, int]:
    """The places that its twos and fives take, and the rest of it."""
    twos, fives = (denominator & -denominator).bit_length() - 1, 0
    denominator >>= twos
    while not denominator % 5:
        denominator, fives = denominator // 5, fives + 1
    return max(twos, fives), denominator
