"""Scales weights to the whole numbers that the engines compute with."""

from __future__ import annotations

from fractions import Fraction
from math import gcd

from ie_nerve._native.numbers import gaussian
from ie_nerve.arithmetic.numbers import Value, as_exact, over_denominator, product_of
from ie_nerve.formula.complex_number import Complex, Exact
from ie_nerve.formula.formula import Formula


def whole_weights(formula: Formula) -> tuple[Fraction | Complex, dict[int, tuple[Value, Value]]]:
    """A scale, and the weights of the counted variables without it."""
    weights: dict[int, tuple[Value, Value]] = {}
    numerators, denominators = [], []
    for variable, pair in (formula.weights or {}).items():
        if formula.shown is None or variable in formula.shown:
            numerator, denominator, weights[variable] = _without_common_factor(*pair)
            numerators.append(numerator)
            denominators.append(denominator)
    scale = formula.multiplier * Fraction(1, product_of(denominators))
    return scale * as_exact(product_of(numerators)), weights


def _without_common_factor(first: Exact, second: Exact) -> tuple[Value, int, tuple[Value, Value]]:
    """The factor's numerator and denominator, and what it leaves of both weights."""
    (when_true, below_true), (when_false, below_false) = map(over_denominator, (first, second))
    shared = gcd(below_true, below_false)
    denominator = below_true // shared * below_false
    pair = when_true * (below_false // shared), when_false * (below_true // shared)
    if isinstance(pair[0], int) and isinstance(pair[1], int):
        common = gcd(pair[0], pair[1]) or 1
        return common, denominator, (pair[0] // common, pair[1] // common)
    if pair[0] == pair[1] or not all(pair):
        return pair[0] or pair[1], denominator, (int(bool(pair[0])), int(bool(pair[1])))
    common = gcd(pair[0].real, pair[0].imag, pair[1].real, pair[1].imag)
    left, right = (gaussian(each.real // common, each.imag // common) for each in pair)
    return common, denominator, (left, right)
