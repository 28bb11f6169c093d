"""The four ways to write weights, and what each says of a literal that it leaves out."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ie_nerve.formula import ceilings
from ie_nerve.formula.digits import from_digits
from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.header import parse_literal

Weights = dict[int, tuple[Fraction, Fraction]]
Lines = list[tuple[int, bytes]]  # A line's number, and its text after the keywords.

COMPLEX = "complex weights are not supported"

_ONE = Fraction(1)
_DECIMAL = rb"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?)(\d+))?"


def competition_weights(lines: Lines, declared: int | None) -> Weights:
    """`c p weight LITERAL W 0`. A lone weight in [0, 1] leaves 1 - W to the other literal."""
    given = _by_literal(_entries(lines, declared))
    weights: Weights = {}
    for literal, (weight, line) in given.items():
        if -literal in given:
            other = given[-literal][0]
        elif 0 <= weight <= 1:
            other = 1 - weight
        else:
            cause = f"literal {-literal} has no weight, and that of {literal} is not in [0, 1]"
            raise InputError(cause, line=line)
        weights[abs(literal)] = (weight, other) if literal > 0 else (other, weight)
    return weights


def literal_weights(lines: Lines, declared: int | None) -> Weights:
    """The 2020 competition's `w LITERAL W 0`. A literal that is not listed weighs 1."""
    given = {key: weight for key, (weight, _) in _by_literal(_entries(lines, declared)).items()}
    return {v: (given.get(v, _ONE), given.get(-v, _ONE)) for v in map(abs, given)}


def cachet_weights(lines: Lines, declared: int | None) -> Weights:
    """`w VARIABLE P`, for P and 1 - P; -1 stands for 1 and 1. Holds the listed variables only."""
    weights: Weights = {}
    for variable, (weight, line) in _by_literal(_entries(lines, declared)).items():
        if weight != -1 and not 0 <= weight <= 1:
            raise InputError("a Cachet weight must be in [0, 1], or -1", line=line)
        weights[variable] = (_ONE, _ONE) if weight == -1 else (weight, 1 - weight)
    return weights


def minic2d_weights(lines: Lines, variables: int) -> Weights:
    """`c weights W1 W-1 W2 W-2 ...`, with both literals of every variable."""
    numbers = [parse_weight(word, line) for line, text in lines for word in text.split()]
    if len(numbers) == 2 * variables + 1 and numbers[-1] == 0:
        numbers.pop()
    if len(numbers) != 2 * variables:
        cause = f"{len(numbers)} weights, but {variables} variables need {2 * variables}"
        raise InputError(cause, line=lines[-1][0])
    return dict(enumerate(zip(numbers[::2], numbers[1::2], strict=True), start=1))


def parse_weight(word: bytes, line: int) -> Fraction:
    """A decimal, scientific or fractional number, exactly.

    >>> parse_weight(b"2.5e-3", line=1), parse_weight(b"-1/3", line=1)
    (Fraction(1, 400), Fraction(-1, 3))
    """
    if len(word) > ceilings.WEIGHT_CHARACTERS:
        cause = f"a weight is past the limit on length ({ceilings.WEIGHT_CHARACTERS:,} characters)"
        raise InputError(cause, line=line)
    above, slash, below = word.partition(b"/")
    numerator = _decimal(above, line)
    denominator = _decimal(below, line) if slash else _ONE
    if numerator is None or denominator is None:
        hint = "; write decimals with a point" if b"," in word else ""
        cause = COMPLEX if _is_complex(word) else f"{quote(word)} is not a weight{hint}"
        raise InputError(cause, line=line)
    if not denominator:
        raise InputError(f"the weight {quote(word)} divides by zero", line=line)
    return numerator / denominator if slash else numerator


def _decimal(word: bytes, line: int) -> Fraction | None:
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


def _is_complex(word: bytes) -> bool:
    return re.search(rb"[\d.+-][ij]\)?$|^\(.*,", word) is not None


def _entries(lines: Lines, declared: int | None) -> Iterator[tuple[int, Fraction, int]]:
    """The literal, weight and number of each line of the form `LITERAL W [0]`."""
    for line, text in lines:
        words = text.split()
        if len(words) < 2 or words[2:] not in ([], [b"0"]):
            if any(map(_is_complex, words)):
                raise InputError(COMPLEX, line=line)
            raise InputError(f"{quote(text)} is not a literal and one real weight", line=line)
        yield parse_literal(words[0], declared, line), parse_weight(words[1], line), line


def _by_literal(entries: Iterable[tuple[int, Fraction, int]]) -> dict[int, tuple[Fraction, int]]:
    given: dict[int, tuple[Fraction, int]] = {}
    for literal, weight, line in entries:
        first_weight, first_line = given.setdefault(literal, (weight, line))
        if first_line != line and first_weight != weight:
            cause = f"literal {literal} has a different weight on line {first_line}"
            raise InputError(cause, line=line)
    return given
