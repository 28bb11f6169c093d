"""Chooses the bits that a count of so many decimal digits is computed with."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import ceil, log2
from typing import NamedTuple

from ie_nerve.arithmetic.numbers import Value, as_ball, bit_length
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Reduction

EXACT = 0


class Tuning(NamedTuple):
    machine_digits: int = 12
    """So many digits nearly always survive in balls of one word, and in the kernels' doubles."""
    guard_bits: int = 36
    """For more digits, what rounding and cancellation may take."""
    growth: int = 8
    """Beyond two words. Every attempt repeats the whole count, so there should be few."""
    least_saving: int = 8
    """A further attempt is exact, and cannot fail, unless balls are so many times shorter."""


TUNING = Tuning()


def weight_bits(problem: Problem) -> int:
    """About the bits that its weights add to an exact count."""
    return sum(max(map(bit_length, pair)) for pair in problem.weights or ())


def precisions(exact_bits: int, digits: int, tuning: Tuning = TUNING) -> Iterator[int]:
    """The bits of each attempt. The last is EXACT, as is the only one where that is short."""
    precision = 64
    if digits > tuning.machine_digits:
        precision *= ceil((digits * log2(10) + tuning.guard_bits) / 64)
    saving = 1
    while saving * precision < exact_bits:
        yield precision
        precision *= 2 if precision == 64 else tuning.growth
        saving = tuning.least_saving
    yield EXACT


def with_precision(reduction: Reduction, precision: int) -> Reduction:
    """The same reduction with balls as weights. Variables that weigh 1 and 1 stay exact."""
    if precision == EXACT:
        return reduction

    @cache
    def as_balls(pair: tuple[Value, Value]) -> tuple[Value, Value]:
        if pair == (1, 1):
            return pair
        return as_ball(pair[0], precision), as_ball(pair[1], precision)

    parts = [
        part._replace(weights=tuple(map(as_balls, part.weights))) if part.weights else part
        for part in reduction.parts
    ]
    return reduction._replace(parts=parts)
