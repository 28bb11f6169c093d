"""Scales weights to the whole numbers that the engines compute with."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm

from ie_nerve.counting.bounds import product_of
from ie_nerve.formula.formula import Formula


def whole_weights(formula: Formula) -> tuple[Fraction, dict[int, tuple[int, int]]]:
    """A scale, and the weights of the counted variables without it."""
    weights: dict[int, tuple[int, int]] = {}
    numerators, denominators = [], []
    for variable, pair in (formula.weights or {}).items():
        if formula.shown is not None and variable not in formula.shown:
            continue
        denominator = lcm(pair[0].denominator, pair[1].denominator)
        when_true, when_false = (each.numerator * denominator // each.denominator for each in pair)
        common = gcd(when_true, when_false) or 1
        numerators.append(common)
        denominators.append(denominator)
        weights[variable] = when_true // common, when_false // common
    scale = Fraction(product_of(numerators), product_of(denominators))
    return formula.multiplier * scale, weights
