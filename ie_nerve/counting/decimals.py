"""Rounds exact numbers and balls to significant decimal digits.

Ratios stay unreduced here: a greatest common divisor of long numbers takes quadratic time.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor, log10
from typing import Literal

from ie_nerve.counting.numbers import Value, gaussian, over_denominator, whole_ends
from ie_nerve.formula.complex_number import Complex, Exact, simplest

Direction = Literal["nearest", "down", "up"]


def leading_digits(number: int | Fraction, digits: int) -> tuple[int, int]:
    """The nearest `mantissa * 10**place` whose mantissa has so many digits, or is 0.

    >>> leading_digits(Fraction(-2, 3), 4), leading_digits(99996, 4)
    ((-6667, -4), (1000, 2))
    """
    return _leading_digits(number.numerator, number.denominator, digits, "nearest")


def rounded(number: Exact, digits: int) -> Exact:
    """The nearest number whose parts each have so many significant digits.

    >>> print(rounded(Complex(Fraction(1, 3), 12345), 2))
    33/100+12000i
    """
    real, imag = (_decimal(*leading_digits(part, digits)) for part in (number.real, number.imag))
    return simplest(Complex(real, imag))


def rounded_end(scale: Fraction, whole: int, digits: int, direction: Direction) -> Fraction:
    """`scale * whole`, rounded so that it stays a bound."""
    return _decimal(*_leading_digits(scale.numerator * whole, scale.denominator, digits, direction))


def proven(scale: Exact, count: Value, is_real: bool, digits: int) -> Exact | None:
    """`scale * count`, each part off by at most one unit in its last place, if that is certain.

    The count is whole, which a narrow ball pins down. With `is_real` it is known to be real.

    >>> from ie_nerve.counting.numbers import Ball
    >>> proven(Fraction(1, 3), Ball(1000, 0, 0, 1, 64), True, 3)
    333
    >>> proven(Fraction(1, 3), Ball(1000, 0, 0, 9, 64), True, 3) is None
    True
    """
    numerator, denominator = over_denominator(scale)
    real_ends = whole_ends(count)
    imag_ends = (0, 0) if is_real else whole_ends(count * gaussian(0, -1))
    corners = [numerator * gaussian(x, y) for x in set(real_ends) for y in set(imag_ends)]
    real = _proven_part([each.real for each in corners], denominator, digits)
    imag = _proven_part([each.imag for each in corners], denominator, digits)
    return None if real is None or imag is None else simplest(Complex(real, imag))


def _proven_part(numerators: list[int], denominator: int, digits: int) -> Fraction | None:
    lowest, highest = min(numerators), max(numerators)
    mantissa, place = _leading_digits(lowest + highest, 2 * denominator, digits, "nearest")
    if lowest != highest:
        stretch, unit = _in_units(1, denominator, place)
        reach = max(mantissa * unit - lowest * stretch, highest * stretch - mantissa * unit)
        if reach > unit or lowest <= 0 <= highest:
            return None
    return _decimal(mantissa, place)


def _leading_digits(
    numerator: int, denominator: int, digits: int, direction: Direction
) -> tuple[int, int]:
    if not numerator:
        return 0, 0
    # This guess is at most three places too low, and never too high.
    place = floor((numerator.bit_length() - denominator.bit_length() - 2) * log10(2)) - digits + 1
    stretched, unit = _in_units(numerator, denominator, place)
    beyond = 10**digits
    while abs(stretched) >= beyond * unit:
        unit, place = 10 * unit, place + 1
    mantissa, rest = divmod(stretched, unit)
    if direction == "nearest":
        mantissa += 2 * rest + mantissa % 2 > unit
    elif direction == "up":
        mantissa += rest > 0
    return (mantissa // 10, place + 1) if abs(mantissa) == beyond else (mantissa, place)


def _in_units(numerator: int, denominator: int, place: int) -> tuple[int, int]:
    """The ratio divided by 10**place."""
    power: int = 5 ** abs(place) << abs(place)
    return (numerator, denominator * power) if place > 0 else (numerator * power, denominator)


def _decimal(mantissa: int, place: int) -> Fraction:
    return Fraction(*_in_units(mantissa, 1, -place))
