"""Marginals from the nerve's bounds, where only some digits of them are wanted.

The bounds on the count are narrowed first. One more pass then shares them out among the literals.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf, log2

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.arithmetic.numbers import Value, as_ball, products_of_the_others
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import GIVEN_UP, NEGLIGIBLE_WORK, Forecast, Report
from ie_nerve.engines.pruning import SPARE_BITS, PruningJob

SHARING_COST = 2
"""The last pass takes about so many times the work of all before it."""
MOST_PASSES = 3
"""A marginal that is still too wide after so many is 0, or too small beside the others."""
DOUBLE_BITS = 42
"""Rounding keeps the gap of that pass above this many halvings of the chance of failure."""


class PrunedMarginalsJob(PruningJob):
    _widest = inf
    """The logarithm of the gap that failed passes have shown to be needed."""
    _passes = 0
    _least_share = 0.0
    """Its logarithm, over the literals."""

    def advance(self, work: float, lease: Control) -> Report:
        narrowing = self._narrowing
        if narrowing is None:
            if not (narrowing := self._begin(lease)):
                return GIVEN_UP
            pairs = self.task.problem.weights or [(1, 1)]
            self._least_share = min(_log(w) - _log(sum(pair)) for pair in pairs for w in pair)
        self._paid = min(narrowing.seconds, self._paid) + work
        while (left := self._paid - narrowing.seconds) > NEGLIGIBLE_WORK and not lease.stopped:
            if (missing := self._missing_bits()) > 0:
                least_gap = _log(narrowing.chance_bounds()[1]) - DOUBLE_BITS
                is_in_reach = narrowing.log_gap - missing > least_gap
                can_narrow = is_in_reach and narrowing.advance(lease, left, missing + SPARE_BITS)
                self._take_bounds(narrowing)
                if not can_narrow and self._missing_bits() > 0:
                    return GIVEN_UP
                self._history.append((narrowing.seconds, narrowing.log_gap))
            elif chances := narrowing.literal_chances(lease, left):
                *marginals, count = found = self._counts(chances)
                if (lacking := self._lacking_bits(chances, found)) <= 0:
                    return Answer(count, marginals)
                self._passes += 1
                if self._passes == MOST_PASSES:
                    return GIVEN_UP
                self._widest = narrowing.log_gap - lacking - 1
        work_ahead = self._foreseen_work(self._missing_bits())
        return Forecast(work_ahead + SHARING_COST * (self._history[-1][0] + work_ahead))

    def _missing_bits(self) -> float:
        """It takes each marginal to be its literal's share of the count."""
        tolerance, bounds, narrowing = self._planner.tolerance, self._bounds, self._narrowing
        assert tolerance and bounds and narrowing
        if tolerance.of_failures:
            size = _log(narrowing.chance_bounds()[1])
        else:
            size = _log(bounds.upper) - _log(Bounds.between(self._total, self._total).upper)
        share = self._least_share - log2(1 + 2**self._least_share)
        return narrowing.log_gap - min(size + share + tolerance.log_gap - SPARE_BITS, self._widest)

    def _counts(self, chances: Sequence[Value]) -> list[Value]:
        """Of the models with each literal, and last of all."""
        problem, total = self.task.problem, as_ball(self._total, self.task.precision)
        wholes: list[Value] = [1 << problem.variables - 1] * (2 * problem.variables)
        if pairs := problem.weights:
            others = products_of_the_others([first + second for first, second in pairs])
            wholes = [rest * own for rest, pair in zip(others, pairs, strict=True) for own in pair]
        return [whole - total * own for whole, own in zip([*wholes, total], chances, strict=True)]

    def _lacking_bits(self, chances: Sequence[Value], counts: Sequence[Value]) -> float:
        tolerance = self._planner.tolerance
        assert tolerance
        *widths, whole = map(_relative_width, chances if tolerance.of_failures else counts)
        return log2(max(widths) + whole or 2**-1000) - tolerance.log_gap


def _log(value: Value) -> float:
    """Of the most that a positive value can be."""
    if isinstance(value, int):
        return log2(value) if value > 0 else -inf
    return _log(abs(value.real) + int(value.radius) + 1) + value.exponent


def _relative_width(value: Value) -> float:
    if isinstance(value, int) or not value.radius:
        return 0
    return 2 ** (log2(2 * value.radius) + value.exponent - _log(value))
