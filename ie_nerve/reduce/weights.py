"""Scales weights to the whole numbers that the engines compute with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import gcd, prod
from typing import NamedTuple

from ie_nerve._native.numbers import gaussian
from ie_nerve.arithmetic.numbers import Value, as_ball, bit_length, over_denominator
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula, distinct_pairs

_SHORT_TOTAL_BITS = 1 << 16


class WholeWeights(NamedTuple):
    """The weights of the counted variables, and the scale that has been taken out of them."""

    scale: Scale
    pairs: dict[int, tuple[Value, Value]]
    bits: int
    """About what they add to the length of an exact count."""

    def rounded(self, precision: int) -> WholeWeights:
        """As balls, unless the precision is 0. Variables that weigh 1 and 1 stay exact."""
        if not precision:
            return self
        balls = {
            key: pair
            if pair == (1, 1)
            else (as_ball(pair[0], precision), as_ball(pair[1], precision))
            for key, pair in distinct_pairs(self.pairs).items()
        }
        return self._replace(pairs={v: balls[id(pair)] for v, pair in self.pairs.items()})


def whole_weights(formula: Formula) -> WholeWeights:
    weights = formula.counted_weights
    occurrences = Counter(map(id, weights.values()))
    whole: dict[int, tuple[Value, Value]] = {}
    numerators, denominators, bits = [], [], 0
    for key, pair in distinct_pairs(weights).items():
        numerator, denominator, whole[key] = _without_common_factor(*pair)
        numerators += [numerator] * occurrences[key]
        denominators += [denominator] * occurrences[key]
        if whole[key] != (1, 1):
            bits += occurrences[key] * max(map(bit_length, whole[key]))
    pairs = {variable: whole[id(pair)] for variable, pair in weights.items()}
    return WholeWeights(Scale(numerators, denominators).times(formula.multiplier), pairs, bits)


def forced_by_zeros(weights: Mapping[int, tuple[object, object]]) -> list[int]:
    """The literals that every model of some weight has, since their opposites weigh 0."""
    return [each if pair[0] else -each for each, pair in weights.items() if not all(pair)]


def total_weight(formula: Formula) -> Fraction | None:
    """That of all assignments to the shown variables, which no count passes.

    None where weights can cancel, or where they are too long to be worth multiplying.
    """
    weights = formula.counted_weights
    if formula.multiplier.imag or any(w.imag or w.real < 0 for p in weights.values() for w in p):
        return None
    factors = Counter((first + second).real for first, second in weights.values())
    lengths = (n * ((f.numerator * f.denominator).bit_length() - 1) for f, n in factors.items())
    if sum(lengths) > _SHORT_TOTAL_BITS:
        return None
    counted = formula.variables - formula.helpers if formula.shown is None else len(formula.shown)
    plain = formula.multiplier.real * (1 << counted - len(weights))
    return prod((each**times for each, times in factors.items()), start=Fraction(plain))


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
