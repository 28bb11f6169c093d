"""Counts as results hold them: `4`, `-3/8`, `12+16i`, or rounded, `9.49e-01`."""

from __future__ import annotations

import decimal
import re
from typing import TYPE_CHECKING

from ie_nerve.arithmetic.decimals import leading_digits, scientific
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.digits import to_text

if TYPE_CHECKING:
    from ie_nerve.arithmetic.rounding import Rounded


def count_text(number: Exact | Rounded, digits: int | None = None) -> str:
    """In full, or with each part as a decimal of so many significant digits.

    >>> from fractions import Fraction
    >>> from ie_nerve.formula.complex_number import Complex
    >>> count_text(Fraction(-2, 3), 4), count_text(Complex(12, -8), 3), count_text(Complex(0, 1))
    ('-6.667e-01', '1.20e+01-8.00e+00i', '0+1i')
    """
    if isinstance(number, tuple):  # It has been rounded to so many digits already.
        assert digits is not None
        real, imag = number
        text = scientific(real.mantissa, real.place, digits)
        return (
            joined([text, scientific(imag.mantissa, imag.place, digits)]) if imag.mantissa else text
        )
    parts = (number.real, number.imag) if number.imag else (number.real,)
    return joined(
        [
            to_text(each) if digits is None else scientific(*leading_digits(each, digits), digits)
            for each in parts
        ]
    )


def parts_of(text: str) -> list[str]:
    """The real part, and the imaginary one if there is any.

    >>> parts_of("-3/5+1/2i"), parts_of("1e-05-2e+03i"), parts_of("4")
    (['-3/5', '1/2'], ['1e-05', '-2e+03'], ['4'])
    """
    if not text.endswith("i"):
        return [text]
    return [each.removeprefix("+") for each in re.split(r"(?<=\d)(?=[+-])", text[:-1], maxsplit=1)]


def joined(parts: list[str]) -> str:
    real, *others = parts
    return real + "".join(f"{'' if each.startswith('-') else '+'}{each}i" for each in others)


def decimal_context(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    """For numbers of any magnitude."""
    return decimal.Context(digits, rounding, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
