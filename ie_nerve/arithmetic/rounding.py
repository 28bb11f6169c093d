"""Proves the decimal digits of a count that is known as a ball, times a scale of any length."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import ceil, frexp, isqrt, log2, log10
from typing import NamedTuple

from ie_nerve._native.numbers import Number, ball, gaussian
from ie_nerve.arithmetic.decimals import decimal_value, in_units, ratio_digits
from ie_nerve.arithmetic.numbers import Value, as_ball, bit_length, is_ball, whole_ends
from ie_nerve.formula.complex_number import Complex, Exact, simplest

_SHORT_BITS = 4096
"""Exact numbers up to this length are divided exactly. Longer ones become balls first."""
_PLACE_STEP = 16
"""Powers of ten are taken in steps of so many places, so that few are needed."""


class Digits(NamedTuple):
    """`mantissa * 10**place`."""

    mantissa: int = 0
    place: int = 0
    may_be_exact: bool = True


class Rounded(NamedTuple):
    real: Digits
    imag: Digits = Digits()

    def value(self) -> Exact:
        return simplest(Complex(*(decimal_value(each.mantissa, each.place) for each in self)))


class Rounding:
    """Rounds whole counts times `numerator / denominator`. With `is_real`, all of them are real.

    >>> thirds = Rounding(1, 3, digits=3, is_real=True)
    >>> thirds.proven(ball(1000, 64, radius=1)).value()
    333
    >>> thirds.proven(ball(1000, 64, radius=9)) is None
    True
    """

    def __init__(self, numerator: Value, denominator: Value, digits: int, is_real: bool) -> None:
        self._numerator, self._denominator = numerator, pinned(denominator, is_real)
        self._digits, self._is_real = digits, is_real
        self._precision = 64 * ceil(digits * log2(10) / 64 + 1.5)
        self._is_exact = not is_ball(self._denominator)
        self._bits = bit_length(numerator) + bit_length(self._denominator)
        inverse = _inverse(as_ball(self._denominator, self._precision), self._precision)
        self._scale = None if inverse is None else inverse * as_ball(numerator, self._precision)

    def proven(self, count: Value) -> Rounded | None:
        """Each part is off by at most one unit in its last place. None if that is not certain."""
        count = pinned(count, self._is_real)
        if not count or not self._numerator:
            return Rounded(Digits())
        is_exact = self._is_exact and not is_ball(count)
        if not is_exact or self._bits + bit_length(count) > _SHORT_BITS:
            found = self._of_ball(count)
            if found or not is_exact:
                return found
        below = self._denominator
        above = self._numerator * count
        if below.imag or below.real < 0:
            conjugate = gaussian(below.real, -below.imag)
            above, below = above * conjugate, below * conjugate
        real, imag = (self._part(each, each, below.real) for each in (above.real, above.imag))
        assert real and imag
        return Rounded(real, imag)

    def _of_ball(self, count: Value) -> Rounded | None:
        if self._scale is None:
            return None
        value = self._scale * as_ball(count, self._precision)
        assert isinstance(value, Number)
        place = round((bit_length(value) + value.exponent) * log10(2) / _PLACE_STEP) * _PLACE_STEP
        value *= _power_of_ten(-place, self._precision)
        assert isinstance(value, Number)
        radius, up, down = ceil(value.radius), max(value.exponent, 0), max(-value.exponent, 0)
        parts = []
        for middle in (value.real,) if self._is_real else (value.real, value.imag):
            part = self._part(middle - radius << up, middle + radius << up, 1 << down, place)
            if part is None:
                return None
            parts.append(part)
        return Rounded(*parts)

    def _part(self, lowest: int, highest: int, denominator: int, shift: int = 0) -> Digits | None:
        """Of a number between two ratios, times 10**shift."""
        mantissa, place = ratio_digits(lowest + highest, 2 * denominator, self._digits, "nearest")
        stretch, unit = in_units(1, denominator, place)
        below, above = mantissa * unit - lowest * stretch, highest * stretch - mantissa * unit
        if lowest != highest and (max(below, above) > unit or lowest <= 0 <= highest):
            return None
        return Digits(mantissa, place + shift if mantissa else 0, min(below, above) >= 0)


def pinned(count: Value, is_real: bool) -> Value:
    """A whole count, as an exact number if its ball is so narrow that it holds only one."""
    if isinstance(count, int) or not count.precision or count.exponent >= 0:
        return count
    real = whole_ends(count)
    imag = (0, 0) if is_real else whole_ends(count * gaussian(0, -1))
    return gaussian(real[0], imag[0]) if real[0] == real[1] and imag[0] == imag[1] else count


def _inverse(value: Value, precision: int) -> Value | None:
    """Of a ball. None if it comes too close to 0."""
    if isinstance(value, int):
        return None
    norm, bits = value.real**2 + value.imag**2, bit_length(value)
    modulus, radius = isqrt(norm), Fraction(value.radius)
    if 2 * radius >= modulus:
        return None
    # Further bits would be all radius.
    shift = min(precision + bits, 2 * bits + 40 - frexp(radius)[1] if radius else 2 * precision)
    midpoint = gaussian((value.real << shift) // norm, (-value.imag << shift) // norm)
    error = 2 + ceil(radius * 2**shift / (modulus * (modulus - radius)))
    return ball(midpoint, precision, -shift - value.exponent, error)


@lru_cache(4096)
def _power_of_ten(exponent: int, precision: int) -> Value:
    if exponent < 0:
        inverse = _inverse(_power_of_ten(-exponent, precision), precision)
        assert inverse is not None
        return inverse
    if exponent <= _PLACE_STEP:
        return ball(10**exponent, precision)
    half = _power_of_ten(exponent // 2, precision)
    return half * half * (10 if exponent % 2 else 1)
