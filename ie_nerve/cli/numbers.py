"""Long numbers for the eye. They are read as text, since converting them would be slow."""

from __future__ import annotations

import decimal
import math

_PRECISION = 30


def approximately(number: str, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """A whole number or fraction as it is if it is short, or else rounded to so many digits.

    >>> approximately("1267650600228229401496703205376", 4), approximately("1/3", 4)
    ('1.268e+30', '1/3')
    """
    if len(number) <= digits + len(".e+00"):
        return number
    return f"{_rounded(number, digits, rounding):.{digits}g}"


def outwards(lower: str, upper: str, digits: int) -> tuple[str, str]:
    """Two bounds, rounded so that they still hold.

    >>> outwards("1267650600228229", "1267750600228229", 4)
    ('1.267e+15', '1.268e+15')
    """
    low = approximately(lower, digits, decimal.ROUND_FLOOR)
    return low, approximately(upper, digits, decimal.ROUND_CEILING)


def log10(number: str) -> float:
    """Of the absolute value."""
    size = _rounded(number, _PRECISION, decimal.ROUND_HALF_EVEN).copy_abs()
    return float(size.log10(_context(_PRECISION, decimal.ROUND_HALF_EVEN))) if size else -math.inf


def _rounded(number: str, digits: int, rounding: str) -> decimal.Decimal:
    numerator, _, denominator = number.partition("/")
    context = _context(digits, rounding)
    return context.divide(decimal.Decimal(numerator), decimal.Decimal(denominator or 1))


def _context(digits: int, rounding: str) -> decimal.Context:
    return decimal.Context(digits, rounding, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
