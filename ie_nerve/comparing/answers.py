"""What a counter said about a formula, and what two such answers say about each other."""

from __future__ import annotations

import decimal
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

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
        one, other = Fraction(first.count), Fraction(second.count)
        if abs(one - other) <= tolerance * max(abs(one), abs(other)):
            return "agree"
        if tolerance and _rounding_explains(one, other, formula):
            return "inconclusive"
        return "mismatch"
    if _excludes(first, second) or _excludes(second, first):
        return "mismatch"
    return "inconclusive"


def has_negative_weight(formula: Formula) -> bool:
    pairs = (formula.weights or {}).values()
    return formula.multiplier < 0 or any(min(pair) < 0 for pair in pairs)


def rounded(number: Number, digits: int) -> decimal.Decimal:
    """To so many significant digits, at any magnitude."""
    context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    return context.divide(number.numerator, number.denominator)


def _excludes(bounded: Answer, counted: Answer) -> bool:
    if counted.count is None or counted.tolerance:
        return False
    too_low = bounded.lower is not None and counted.count < bounded.lower
    return too_low or (bounded.upper is not None and counted.count > bounded.upper)


def _rounding_explains(one: Fraction, other: Fraction, formula: Formula) -> bool:
    """Whether floating point could be this far off, through underflow or cancellation."""
    weights = formula.weights or {}
    computed = [each / (formula.multiplier or 1) for each in (one, other)]  # Before we multiply.
    sizes = [abs(each) for pair in [computed, *weights.values()] for each in pair if each]
    if not all(_SMALLEST_DOUBLE <= size <= _LARGEST_DOUBLE for size in sizes):
        return True
    if not has_negative_weight(formula):
        return False
    counted = range(1, formula.variables + 1) if formula.shown is None else formula.shown
    largest_sum = abs(formula.multiplier) * (1 << len(counted))
    for variable, (plain, negated) in weights.items():
        if variable in counted:
            largest_sum *= (abs(plain) + abs(negated)) / 2
    return abs(one - other) <= Fraction(sys.float_info.epsilon) * len(counted) * largest_sum
