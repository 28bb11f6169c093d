"""What a counter said about a formula, and what two such answers say about each other."""

from __future__ import annotations

import decimal
import sys
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import Literal

from ie_nerve.formula.formula import Formula

Status = Literal["ok", "timeout", "memory", "cap", "error", "missing", "unsupported"]
Verdict = Literal["agree", "mismatch", "inconclusive"]
Number = int | Fraction

_SMALLEST_DOUBLE = Fraction(sys.float_info.min)
_LARGEST_DOUBLE = Fraction(sys.float_info.max)


@dataclass(frozen=True)
class Answer:
    """`count` is set if the status is "ok". Otherwise there may be bounds, and `note` says why.

    A count that was computed in floating point has a relative `tolerance`.
    """

    status: Status
    count: Number | None = None
    seconds: float | None = None
    tolerance: float = 0.0
    lower: Number | None = None
    upper: Number | None = None
    note: str = ""


def judge(first: Answer, second: Answer, formula: Formula) -> Verdict:
    """Only two counts can agree. A bound is enough for a mismatch."""
    tolerance = Fraction(first.tolerance + second.tolerance)
    if first.count is not None and second.count is not None:
        if abs(first.count - second.count) <= tolerance * max(abs(first.count), abs(second.count)):
            return "agree"
        if tolerance and _rounding_explains(first.count, second.count, formula):
            return "inconclusive"
        return "mismatch"
    for bounded, other in ((first, second), (second, first)):
        if other.count is not None and not other.tolerance:
            too_low = bounded.lower is not None and other.count < bounded.lower
            too_high = bounded.upper is not None and other.count > bounded.upper
            if too_low or too_high:
                return "mismatch"
    return "inconclusive"


def has_negative_weight(formula: Formula) -> bool:
    return any(min(pair) < 0 for pair in (formula.weights or {}).values())


def rounded(number: Number, digits: int) -> decimal.Decimal:
    """To so many significant digits, at any magnitude."""
    context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    return context.divide(number.numerator, number.denominator)


def _rounding_explains(one: Number, other: Number, formula: Formula) -> bool:
    """Whether floating point could be this far off, through underflow or cancellation."""
    weights = formula.weights or {}
    sizes = [abs(each) for pair in [(one, other), *weights.values()] for each in pair if each]
    if not all(_SMALLEST_DOUBLE <= size <= _LARGEST_DOUBLE for size in sizes):
        return True
    if not has_negative_weight(formula):
        return False
    counted = range(1, formula.variables + 1) if formula.shown is None else formula.shown
    largest_sum = prod(sum(map(abs, weights.get(variable, (1, 1)))) for variable in counted)
    return abs(one - other) <= Fraction(sys.float_info.epsilon) * len(counted) * largest_sum
