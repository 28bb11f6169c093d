"""The nerve's bounds: inclusion-exclusion that leaves out the faces too light to matter.

Where a clause seldom fails, they fix many digits long before any engine has the count.
"""

from __future__ import annotations

from math import inf
from typing import NamedTuple

from ie_nerve._native import Control, nerve
from ie_nerve.arithmetic.bounds import Bounds, subtracted
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.engines.protocol import GIVEN_UP, Forecast, Job, Report, describe


class Tuning(NamedTuple):
    """None of these makes a bound unsound. Work is in nanoseconds."""

    scan_work: float = 30
    """Of a scan that meets no other term."""
    expansion_work: float = 300
    """Of an expansion that finds no term."""
    sparse_share: float = 0.12
    """A scan that meets a smaller share of the terms sums the others in bulk."""
    column_bytes: float = 200
    """Without weights, columns serve in place of lists if they take so few for each literal."""
    least_step: float = 2
    most_step: float = 16
    """The tolerance of a pass is so many times lower than that of the last."""
    solo_seconds: float = 0.001
    """The work before threads start, so that a short pass never pays for them."""


TUNING = Tuning()

MOST_EXPECTED_TERMS = 8
"""If more clauses fail at once, on average, the sum only settles on faces beyond any reach."""
SPARE_BITS = 0.05
"""It aims so much further than it must, so that it does not creep up on its aim."""
STEADY_BITS = 3
BITS_PER_DOUBLING = 3
"""A forecast takes the gap to go on closing as it has for the first bits, and then by the second
for each doubling of the work. That is about the best rate that occurs."""


class PruningJob(Job):
    method = "pruning"
    _narrowing: nerve.Narrowing | None = None
    _bounds: Bounds | None = None
    _total: Value = 0
    """The weight of all assignments."""
    _paid = 0.0
    """The work that it has been given. Where a slice runs over, the next pays for that."""
    _history: list[tuple[float, float]]
    """The work, and the logarithm of the gap, after each slice."""

    def advance(self, work: float, lease: Control) -> Report:
        narrowing = self._narrowing
        if narrowing is None and not (narrowing := self._begin(lease)):
            return GIVEN_UP
        missing = self._missing_bits()
        self._paid = min(narrowing.seconds, self._paid) + work
        while True:
            # A part that is narrow enough goes on, since the whole may not be.
            bits = missing + SPARE_BITS if missing > 0 else inf
            can_narrow = narrowing.advance(lease, self._paid - narrowing.seconds, bits)
            self._take_bounds(narrowing)
            # What will do is a share of the count, which may have turned out smaller.
            missing = self._missing_bits()
            if missing <= 0 or narrowing.seconds >= self._paid or lease.stopped or not can_narrow:
                break
        if not can_narrow:
            return GIVEN_UP._replace(bounds=self._bounds)
        self._history.append((narrowing.seconds, narrowing.log_gap))
        lower, upper = self._bounds or (0, 0)
        return Forecast(self._foreseen_work(missing), lower / max(upper, 1), self._bounds)

    def release(self) -> None:
        self._narrowing = None

    def describe(self) -> str:
        return describe(self._narrowing.statistics) if self._narrowing else ""

    @property
    def bytes(self) -> int:
        return self._narrowing.bytes if self._narrowing else 0

    def _begin(self, lease: Control) -> nerve.Narrowing | None:
        problem = self.task.problem
        narrowing = nerve.Narrowing(problem, TUNING, lease)
        if narrowing.expected_terms > MOST_EXPECTED_TERMS:
            return None
        self._total = problem.weight_of_free(range(1, problem.variables + 1))
        narrowing.advance(lease, 0, 0)
        self._paid = narrowing.seconds
        self._history = [(narrowing.seconds, narrowing.log_gap)]
        self._take_bounds(narrowing)
        self._narrowing = narrowing
        return narrowing

    def _take_bounds(self, narrowing: nerve.Narrowing) -> None:
        total = self._total
        least, most = narrowing.chance_bounds()
        left = subtracted(Bounds.between(total, total), Bounds.between(total * least, total * most))
        self._bounds = left and Bounds(max(left.lower, 0), left.upper)

    def _missing_bits(self) -> float:
        assert self._bounds
        total = Bounds.between(self._total, self._total).upper
        return self._planner.missing_bits(self._bounds, total)

    def _foreseen_work(self, missing: float) -> float:
        if missing <= 0:
            return 0
        work, log_gap = self._history[-1]
        halfway = (each for each in reversed(self._history) if each[0] <= work / 2)
        earlier_work, earlier_gap = next(halfway, self._history[0])
        closed = 2 ** min(earlier_gap - log_gap, 100) - 1
        if closed <= 0 or missing > 1000:
            return inf
        steady = (work - earlier_work) / closed * (1 - 2 ** -min(missing, STEADY_BITS))
        growth: float = 2 ** (max(missing - STEADY_BITS, 0) / BITS_PER_DOUBLING)
        return (work + steady) * growth - work
