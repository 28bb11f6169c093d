"""Samplers that are made of other ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, gather, reconstruct
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import Sampler, check

Candidates = Callable[[int, Random, Control], tuple[list[int], int]]
"""Draws so many assignments, and gives their columns and a bit for each that is kept."""

FIRST_BATCH = 256
"""Fewer candidates take no less time."""
_LARGEST_BATCH = 1 << 16
_MOST_BITS = 1 << 24


def tossing(weights: Sequence[tuple[Value, Value]]) -> Sampler:
    """Each variable on its own. The weights are whole."""
    coins = cast("Sequence[tuple[int, int]]", weights)
    return lambda number, random, _: random.toss(coins, number)


def reconstructing(sampler: Sampler, stack: bytes, are_xors: bool) -> Sampler:
    """Gives the variables that a reconstruction stack defines their values in each sample."""
    return lambda number, *rest: reconstruct(sampler(number, *rest), number, stack, are_xors)


def next_batch(size: int, width: int) -> int:
    return max(size, min(2 * size, _LARGEST_BATCH, _MOST_BITS // max(1, width)))


def keeping(candidates: Candidates, width: int, first_batch: int = FIRST_BATCH) -> Sampler:
    """Rejection sampling: the first candidates that are kept."""

    def draw(number: int, random: Random, control: Control) -> list[int]:
        columns, found, size = [0] * width, 0, max(number, first_batch)
        while found < number:
            check(control)
            drawn, kept = candidates(size, random, control)
            if kept:
                more = gather(drawn, _lowest_bits(kept, number - found))
                columns = [old | new << found for old, new in zip(columns, more, strict=True)]
            found, size = found + kept.bit_count(), next_batch(size, width)
        return columns

    return draw


def _lowest_bits(mask: int, most: int) -> int:
    if mask.bit_count() <= most:
        return mask
    rest = mask
    for _ in range(most):
        rest &= rest - 1
    return mask ^ rest
