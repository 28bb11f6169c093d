"""Lets a kernel that only computes exactly take weights that are balls."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil

from ie_nerve._native.numbers import Number, ball, gaussian
from ie_nerve.arithmetic.numbers import Value

_RADIUS_BITS = 40


class Midpoints:
    """The exact `pairs` are the midpoints of some variables' weights, each over a power of two.

    >>> midpoints = Midpoints([(ball(3, 64, 1, radius=1), 5)])
    >>> found = midpoints.enclosing(sum(midpoints.pairs[0]))
    >>> midpoints.pairs, found.real * 2.0**found.exponent, round(found.radius * 2.0**found.exponent)
    ([(6, 5)], 11.0, 2)
    """

    def __init__(self, weights: Sequence[tuple[Value, Value]]) -> None:
        self.pairs: list[tuple[Value, Value]] = []
        self._exponent = self._precision = 0
        least = most = 1
        for pair in weights:
            numbers = [each for each in pair if isinstance(each, Number)]
            unit = min(each.exponent if isinstance(each, Number) else 0 for each in pair)
            (first, one), (second, other) = (_in_units(each, unit) for each in pair)
            self.pairs.append((first, second))
            self._exponent += unit
            self._precision = max([self._precision, *(each.precision for each in numbers)])
            size = sum(abs(each.real) + abs(each.imag) for each in (first, second))
            least, most = least * size, most * (size + one + other)
        # No sum over any assignments moves by more than that over all, if no term cancels.
        self._slack = most - least

    def enclosing(self, total: Value) -> Value:
        """From a sum of products of the `pairs`, the same sum for the weights."""
        if not self._precision:
            return total
        cut = max(0, self._slack.bit_length() - _RADIUS_BITS)
        noise = ball(0, self._precision, self._exponent + cut, -(-self._slack >> cut))
        return ball(total, self._precision, self._exponent) + noise


def _in_units(weight: Value, unit: int) -> tuple[Value, int]:
    """Its midpoint, and a bound on its radius."""
    if isinstance(weight, int):
        return weight << -unit, 0
    shift = weight.exponent - unit
    return gaussian(weight.real << shift, weight.imag << shift), ceil(weight.radius) << shift
