"""Chooses the bits that a count of so many decimal digits is computed with."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import ceil, log2
from typing import NamedTuple, TypeVar

EXACT = 0

_Result = TypeVar("_Result")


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


def first_proven(attempt: Callable[[int], _Result | None], exact_bits: int, digits: int) -> _Result:
    """Repeats an attempt with more bits until it proves its digits."""
    for precision in precisions(exact_bits, digits):
        if (result := attempt(precision)) is not None:
            return result
    raise AssertionError("exact numbers always give their digits")
