"""What a counter said about a formula, and what two such answers say about each other."""

from __future__ import annotations

import decimal
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ie_nerve.batches.count_text import decimal_context
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula

Status = Literal["ok", "timeout", "memory", "cap", "error", "missing", "unsupported"]
Verdict = Literal["agree", "mismatch", "inconclusive"]
Number = int | Fraction

LIMIT_NOTES = {"timeout": "time limit", "memory": "memory limit"}

_SMALLEST_DOUBLE = Fraction(sys.float_info.min)
_LARGEST_DOUBLE = Fraction(sys.float_info.max)


@dataclass(frozen=True)
class Answer:
    """`count` is set if the status is "ok". Otherwise there may be bounds, and `note` says why.

    A count that was computed in floating point has a relative `tolerance`.
    """

    status: Status
    count: Exact | None = None
    seconds: float | None = None
    tolerance: float = 0.0
    lower: Number | None = None
    upper: Number | None = None
    note: str = ""


def judge(first: Answer, second: Answer, formula: Formula) -> Verdict:
    """Only two counts can agree. A bound is enough for a mismatch."""
    tolerance = Fraction(first.tolerance + second.tolerance)
    if first.count is not None and second.count is not None:
        one, other = first.count, second.count
        if _size(one - other) <= tolerance * max(_size(one), _size(other)):
            return "agree"
        if tolerance and _rounding_explains(one, other, formula):
            return "inconclusive"
        return "mismatch"
    if _excludes(first, second) or _excludes(second, first):
        return "mismatch"
    return "inconclusive"


def rounded(number: Number, digits: int) -> decimal.Decimal:
    """To so many significant digits, at any magnitude."""
    return decimal_context(digits).divide(number.numerator, number.denominator)


def _excludes(bounded: Answer, counted: Answer) -> bool:
    if counted.count is None or counted.tolerance:
        return False
    if counted.count.imag:  # Only a real count has bounds.
        return bounded.lower is not None or bounded.upper is not None
    count = Fraction(counted.count.real)
    too_low = bounded.lower is not None and count < bounded.lower
    return too_low or (bounded.upper is not None and count > bounded.upper)


def _size(number: Exact) -> Fraction:
    """The absolute value of a real number, and at most 1.42 times that of a complex one."""
    return abs(Fraction(number.real)) + abs(Fraction(number.imag))


def _rounding_explains(one: Exact, other: Exact, formula: Formula) -> bool:
    """Whether floating point could be this far off, through underflow or cancellation."""
    weights, multiplier = formula.counted_weights, _size(formula.multiplier)
    sizes = [_size(each) / (multiplier or 1) for each in (one, other)]  # As a peer computed them.
    sizes += (_size(each) for pair in weights.values() for each in pair)
    if not all(_SMALLEST_DOUBLE <= size <= _LARGEST_DOUBLE for size in sizes if size):
        return True
    if not formula.can_cancel:
        return False
    counted = formula.variables if formula.shown is None else len(formula.shown)
    largest_sum = multiplier * (1 << counted)
    for plain, negated in weights.values():
        largest_sum *= (_size(plain) + _size(negated)) / 2
    return _size(one - other) <= Fraction(sys.float_info.epsilon) * counted * largest_sum
