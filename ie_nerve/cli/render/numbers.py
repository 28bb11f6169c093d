"""Long numbers for the eye. They are read as text, since converting them would be slow."""

from __future__ import annotations

import decimal
import math

from ie_nerve.batches.count_text import decimal_context, joined, parts_of

_PRECISION = 30
_EYE_DIGITS = 12
_SHORT_FRACTION = len("-1234/5678")


def approximately(number: str, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """A count as it is if it is short, or else with each part rounded to so many digits.

    >>> approximately("1267650600228229401496703205376", 4), approximately("1/3", 4)
    ('1.268e+30', '1/3')
    >>> approximately("-6048/3125-9264/3125i", 4)
    '-1.935-2.964i'
    """
    if len(number) <= digits + len(".e+00"):
        return number
    return as_decimal(number, digits, rounding)


def as_decimal(number: str, digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    return joined([f"{_rounded(part, digits, rounding):.{digits}g}" for part in parts_of(number)])


def value_of_long_fraction(number: str) -> str | None:
    """Its decimal value, if the number is a fraction that nobody can judge by eye."""
    is_long = any("/" in part and len(part) > _SHORT_FRACTION for part in parts_of(number))
    return as_decimal(number, _EYE_DIGITS) if is_long else None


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
    return (
        float(size.log10(decimal_context(_PRECISION, decimal.ROUND_HALF_EVEN)))
        if size
        else -math.inf
    )


def _rounded(number: str, digits: int, rounding: str) -> decimal.Decimal:
    numerator, _, denominator = number.partition("/")
    context = decimal_context(digits, rounding)
    return context.divide(decimal.Decimal(numerator), decimal.Decimal(denominator or 1))
