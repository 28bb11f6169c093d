"""Weights and multipliers as files write them, read exactly."""

from __future__ import annotations

import re
from fractions import Fraction

from ie_nerve.formula import ceilings
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.digits import from_digits
from ie_nerve.formula.errors import InputError, decode, quote

ExactWeight = Fraction | Complex

_DECIMAL = rb"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?)(\d+))?"
# The sign between the parts is the first that is neither in front nor that of an exponent.
_BETWEEN_PARTS = r"(?<=[^eE/+-])(?=[+-])"
_POWER = rb"(\d{1,18})(?:\*\*|\^)(\d{1,18})"


def parse_real(word: bytes, line: int | None) -> Fraction:
    """A decimal, scientific or fractional number.

    >>> parse_real(b"2.5e-3", line=1), parse_real(b"-1/3", line=1)
    (Fraction(1, 400), Fraction(-1, 3))
    """
    if len(word) > ceilings.WEIGHT_CHARACTERS:
        cause = f"a weight is past the limit on length ({ceilings.WEIGHT_CHARACTERS:,} characters)"
        raise InputError(cause, line=line)
    return _real(word, line)


def parse_number(text: bytes, line: int | None) -> ExactWeight:
    """A real number, or a complex one as a sum: `0.4+0.2i`, `1 + -2i`, or Python's `(1-2j)`."""
    text = text[1:-1] if text.startswith(b"(") and text.endswith(b")") else text
    if not text.endswith((b"i", b"j")):
        return parse_real(text, line)
    return of_parts(*(parse_real(each.encode(), line) for each in split_complex(decode(text))))


def split_complex(text: str) -> tuple[str, str]:
    """The real and the imaginary part of a sum that ends in i or j, unchecked.

    >>> split_complex("1e-3 + -2i"), split_complex("-i")
    (('1e-3', '-2'), ('0', '-1'))
    """
    joined = re.sub(r"(?<=[+-]) | (?=[+-])", "", " ".join(text[:-1].split()))
    *real, imaginary = re.split(_BETWEEN_PARTS, joined, maxsplit=1)
    imaginary = imaginary[1:] if imaginary.startswith("+-") else imaginary
    return real[0] if real else "0", imaginary + "1" * (imaginary in ("", "+", "-"))


def of_parts(real: Fraction, imaginary: Fraction) -> ExactWeight:
    return Complex(real, imaginary) if imaginary else real


def parse_multiplier(text: bytes, line: int) -> ExactWeight:
    """What follows `MUST MULTIPLY BY`: a number or a power, and perhaps a closing 0."""
    text = text.removesuffix(b" 0")
    too_large = InputError(f"the multiplier is past {ceilings.MULTIPLIER_BITS:,} bits", line=line)
    if power := re.fullmatch(_POWER, text):
        base, exponent = int(power[1]), int(power[2])
        if (base - 1).bit_length() * exponent > ceilings.MULTIPLIER_BITS:
            raise too_large
        return Fraction(base**exponent)
    if 3 * len(text) > ceilings.MULTIPLIER_BITS:
        raise too_large
    try:  # A preprocessor that removes many variables leaves a number far longer than any weight.
        return _real(text, line) if text[-1:].isdigit() else parse_number(text, line)
    except InputError as error:
        raise InputError(error.cause.replace("weight", "multiplier"), line=line) from None


def _real(word: bytes, line: int | None) -> Fraction:
    above, slash, below = word.partition(b"/")
    numerator = _decimal(above, line)
    denominator = _decimal(below, line) if slash else 1
    if numerator is None or denominator is None:
        hint = "; write decimals with a point" if b"," in word else ""
        raise InputError(f"{quote(word)} is not a weight{hint}", line=line)
    if not denominator:
        raise InputError(f"the weight {quote(word)} divides by zero", line=line)
    return numerator / denominator if slash else numerator


def _decimal(word: bytes, line: int | None) -> Fraction | None:
    whole, _, decimals = word.partition(b".")
    if (whole + decimals).isdigit():  # Nearly every weight; spares compiling the pattern.
        return Fraction(from_digits((whole + decimals).decode()), 10 ** len(decimals))
    match = re.fullmatch(_DECIMAL, word)
    if not match:
        return None
    sign, whole, decimals, exponent_sign, exponent_digits = match.groups(b"")
    exponent = from_digits(exponent_digits.decode() or "0")
    if exponent > ceilings.WEIGHT_EXPONENT:
        cause = f"{quote(word)} is past the limit on exponents ({ceilings.WEIGHT_EXPONENT:,})"
        raise InputError(cause, line=line)
    shift = (-exponent if exponent_sign == b"-" else exponent) - len(decimals)
    digits = from_digits((whole + decimals).decode()) * (-1 if sign == b"-" else 1)
    return Fraction(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))
