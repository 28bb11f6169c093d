"""Exact numbers as text, at any length.

Python's own conversions refuse more than 4,300 digits, and take quadratic time.
"""

from __future__ import annotations

import decimal
from fractions import Fraction
from functools import cache

_SHORT_BITS = 2000  # Below the lowest limit that Python can be set to, 640 digits.
_SHORT_DIGITS = 600


def to_text(number: int | Fraction) -> str:
    """The number in full: "12", or "-3/4" where it is not whole."""
    if number.denominator != 1:
        return f"{to_text(number.numerator)}/{to_text(number.denominator)}"
    whole = number.numerator
    if whole.bit_length() <= _SHORT_BITS:
        return str(whole)
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX, traps=[decimal.Inexact])

    @cache
    def power_of_two(exponent: int) -> decimal.Decimal:
        return exact.power(2, exponent)

    def convert(part: int) -> decimal.Decimal:
        if part.bit_length() <= _SHORT_BITS:
            return decimal.Decimal(part)
        half = 1 << ((part.bit_length() - 1).bit_length() - 1)
        high, low = part >> half, part & ((1 << half) - 1)
        return exact.fma(convert(high), power_of_two(half), convert(low))

    return "-" * (whole < 0) + f"{convert(abs(whole)):f}"


def from_digits(digits: str) -> int:
    """The whole number that a string of decimal digits spells."""
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return from_digits(digits[:-half]) * scale + from_digits(digits[-half:])
