"""Rounds exact numbers to significant decimal digits.

Ratios stay unreduced here: a greatest common divisor of long numbers takes quadratic time.
"""

from __future__ import annotations

from fractions import Fraction
from math import floor, log10
from typing import Literal

from ie_nerve.formula.complex_number import Complex, Exact, simplest
from ie_nerve.formula.digits import to_text

Direction = Literal["nearest", "down", "up"]


def leading_digits(number: int | Fraction, digits: int) -> tuple[int, int]:
    """The nearest `mantissa * 10**place` whose mantissa has so many digits, or is 0.

    >>> leading_digits(Fraction(-2, 3), 4), leading_digits(99996, 4)
    ((-6667, -4), (1000, 2))
    """
    return ratio_digits(number.numerator, number.denominator, digits, "nearest")


def rounded(number: Exact, digits: int) -> Exact:
    """The nearest number whose parts each have so many significant digits.

    >>> print(rounded(Complex(Fraction(1, 3), 12345), 2))
    33/100+12000i
    """
    real, imag = (
        decimal_value(*leading_digits(part, digits)) for part in (number.real, number.imag)
    )
    return simplest(Complex(real, imag))


def rounded_end(end: Fraction, digits: int, direction: Direction) -> Fraction:
    """Rounded so that it stays a bound."""
    return decimal_value(*ratio_digits(end.numerator, end.denominator, digits, direction))


def digits_in_full(number: Fraction) -> int | None:
    """The significant digits of its decimal form, or None if that has no end.

    >>> [digits_in_full(Fraction(each)) for each in ("1/8", "1200", "1/3")]
    [3, 2, None]
    """
    places = number.denominator.bit_length()
    whole, rest = divmod(abs(number.numerator) * 10**places, number.denominator)
    return None if rest else len(to_text(whole).rstrip("0"))


def ratio_digits(
    numerator: int, denominator: int, digits: int, direction: Direction
) -> tuple[int, int]:
    """As `leading_digits`, of a ratio, and in any direction."""
    if not numerator:
        return 0, 0
    # This guess is at most three places too low, and never too high.
    place = floor((numerator.bit_length() - denominator.bit_length() - 2) * log10(2)) - digits + 1
    stretched, unit = in_units(numerator, denominator, place)
    beyond = 10**digits
    while abs(stretched) >= beyond * unit:
        unit, place = 10 * unit, place + 1
    mantissa, rest = divmod(stretched, unit)
    if direction == "nearest":
        mantissa += 2 * rest + mantissa % 2 > unit
    elif direction == "up":
        mantissa += rest > 0
    return (mantissa // 10, place + 1) if abs(mantissa) == beyond else (mantissa, place)


def in_units(numerator: int, denominator: int, place: int) -> tuple[int, int]:
    """The ratio divided by 10**place."""
    power: int = 5 ** abs(place) << abs(place)
    return (numerator, denominator * power) if place > 0 else (numerator * power, denominator)


def decimal_value(mantissa: int, place: int) -> Fraction:
    return Fraction(*in_units(mantissa, 1, -place))


def scientific(mantissa: int, place: int, digits: int) -> str:
    figures, exponent = to_text(abs(mantissa)).zfill(digits), place + digits - 1 if mantissa else 0
    return f"{'-' * (mantissa < 0)}{figures[0]}{'.' * (digits > 1)}{figures[1:]}e{exponent:+03}"
