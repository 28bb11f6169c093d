"""Proves the decimal digits of a count that is known as a ball, times a scale of any length."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from fractions import Fraction
from itertools import takewhile
from math import ceil, frexp, isqrt, log2, log10
from typing import NamedTuple, cast

from ie_nerve._native.numbers import DecimalRounding, Number, ball, gaussian, power_of_ten
from ie_nerve.arithmetic.decimals import Direction, decimal_value, in_units, ratio_digits
from ie_nerve.arithmetic.numbers import Value, bit_length, is_ball, whole_ends
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.formula.complex_number import Complex, Exact, simplest

_SHORT_BITS = 4096
"""Exact numbers up to this length are divided exactly. Longer ones become balls first."""
_PLACE_STEP = 16
"""Bounds are shifted in steps of so many places, so that moderate ones stay as they are."""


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


_ZERO = Rounded(Digits())


class Rounding:
    """Rounds whole counts times a scale. With `is_real`, all of them are real.

    >>> thirds = Rounding(Scale([], [3]), digits=3, is_real=True)
    >>> thirds.proven(ball(1000, 64, radius=1)).value()
    333
    >>> thirds.proven(ball(1000, 64, radius=9)) is None
    True
    """

    def __init__(self, scale: Scale, digits: int, is_real: bool) -> None:
        self._scale, self.digits, self._is_real = scale, digits, is_real
        self._precision = 64 * ceil(digits * log2(10) / 64 + 1.5)
        self._decimal, self._is_zero = DecimalRounding(digits, self._precision), not scale
        self._is_exact = not any(map(is_ball, set(scale.denominators)))
        above, below = scale.as_balls(self._precision)
        inverse = _inverse(below, self._precision)
        self._ball = None if inverse is None else inverse * above

    def with_digits(self, fewer: int) -> Rounding:
        rounding = copy(self)
        rounding.digits, rounding._decimal = fewer, DecimalRounding(fewer, self._precision)
        return rounding

    def proven(self, count: Value) -> Rounded | None:
        """Each part is off by at most one unit in its last place. None if that is not certain."""
        count = pinned(count, self._is_real)
        if not count or self._is_zero:
            return _ZERO
        is_exact = self._is_exact and not is_ball(count)
        if not is_exact or not self._is_short(count):
            found = self._of_ball(count)
            if found or not is_exact:
                return found
        above, below = self._scale.exact[0] * count, self._scale.exact[1]
        return Rounded(self._of_ratio(above.real, below), self._of_ratio(above.imag, below))

    def all_proven(self, counts: Sequence[Value]) -> list[Rounded] | None:
        found = list(takewhile(bool, map(self.proven, counts)))
        return cast("list[Rounded]", found) if len(found) == len(counts) else None

    def as_texts(self, counts: Sequence[Value]) -> list[str | Rounded] | None:
        """The same, but far quicker for many: most real numbers come as Decimal reads them."""
        if self._ball is None or not self._is_real:
            return cast("list[str | Rounded] | None", self.all_proven(counts))
        pairs = zip(self._decimal.texts(self._ball, counts), counts, strict=True)
        found = [text or self.proven(count) for text, count in pairs]
        return cast("list[str | Rounded]", found) if all(found) else None

    def proven_between(self, lower: int, upper: int) -> Rounded | None:
        """The same for a whole count that is only known to lie between two others."""
        if lower == upper:
            return self.proven(lower)
        cut = max(0, (upper - lower).bit_length() - 50)
        radius = (upper - lower >> cut) + 2 * bool(cut)
        return self.proven(ball(lower + upper >> cut, self._precision, cut - 1, radius))

    def log10_of(self, count: int) -> float:
        """Roughly, of the scaled count's magnitude. The scale must be real, and neither 0."""
        assert isinstance(self._ball, Number)
        return log10(abs(count)) + log10(abs(self._ball.real)) + self._ball.exponent * log10(2)

    def outwards(self, lower: int, upper: int) -> tuple[Fraction, Fraction]:
        """Bounds on the scaled count, from those on the whole one. The scale must be real."""
        if self._ball is not None and self._ball.real < 0:
            lower, upper = upper, lower
        return self._end(lower, "down"), self._end(upper, "up")

    def _end(self, count: int, direction: Direction) -> Fraction:
        if not count or self._is_zero:
            return Fraction(0)
        if self._is_short(count):
            above, below, shift = self._scale.exact[0].real * count, self._scale.exact[1], 0
        else:
            ends, below, shift = self._enclosure(count)
            above = ends[direction == "up"]
        mantissa, place = ratio_digits(above, below, self.digits, direction)
        return decimal_value(mantissa, place + shift)

    def _is_short(self, count: Value) -> bool:
        return self._scale.bits + bit_length(count) <= _SHORT_BITS

    def _of_ball(self, count: Value) -> Rounded | None:
        if self._ball is None:
            return None
        value = self._ball * count
        if (real := self._decimal.proven(value, False)) is None:
            return None
        if self._is_real:
            return Rounded(Digits(*real))
        imag = self._decimal.proven(value, True)
        return imag and Rounded(Digits(*real), Digits(*imag))

    def _enclosure(self, count: int) -> tuple[tuple[int, int], int, int]:
        """The ends of the real part, their denominator, and a power of ten."""
        assert self._ball is not None
        value = self._ball * count
        assert isinstance(value, Number)
        place = round((bit_length(value) + value.exponent) * log10(2) / _PLACE_STEP) * _PLACE_STEP
        value *= power_of_ten(-place, self._precision)
        assert isinstance(value, Number)
        radius, up, down = ceil(value.radius), max(value.exponent, 0), max(-value.exponent, 0)
        return (value.real - radius << up, value.real + radius << up), 1 << down, place

    def _of_ratio(self, numerator: int, denominator: int) -> Digits:
        mantissa, place = ratio_digits(numerator, denominator, self.digits, "nearest")
        stretched, unit = in_units(numerator, denominator, place)
        return Digits(mantissa, place, mantissa * unit == stretched)


def proven_between(lower: int | Fraction, upper: int | Fraction, digits: int) -> Rounded | None:
    """So many digits of a number between two others, if those are close enough to prove them."""
    below = lower.denominator * upper.denominator
    ends = lower.numerator * upper.denominator, upper.numerator * lower.denominator
    return Rounding(Scale([], [below]), digits, is_real=True).proven_between(*ends)


def pinned(count: Value, is_real: bool) -> Value:
    """A whole count, as an exact number if its ball is so narrow that it holds only one."""
    if isinstance(count, int) or not count.precision or count.exponent >= 0:
        return count
    real = whole_ends(count)
    imag = (0, 0) if is_real else whole_ends(count * gaussian(0, -1))
    return gaussian(real[0], imag[0]) if real[0] == real[1] and imag[0] == imag[1] else count


def quotient(value: Value, divisor: Value) -> Value:
    """Of a whole number, or a ball around one, by an exact one that is known to divide it."""
    if isinstance(value, Number) and value.precision:
        return value * cast(Value, _inverse(ball(divisor, 2 * value.precision), value.precision))
    whole = value * gaussian(divisor.real, -divisor.imag)
    norm = divisor.real**2 + divisor.imag**2
    return gaussian(whole.real // norm, whole.imag // norm)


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
