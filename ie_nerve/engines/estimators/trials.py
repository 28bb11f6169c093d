"""A count as a known total times the chance of a hit, which independent trials measure."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.compiled.answers import check
from ie_nerve.compiled.samplers import FIRST_BATCH
from ie_nerve.engines.estimators.intervals import Interval, share_of_hits
from ie_nerve.engines.protocol import NEGLIGIBLE_WORK

Experiment = Callable[[float, Control], tuple[int, int, float]]
"""Goes on for about so much work. Gives the further hits and trials, and the work spent."""

TELLING_HITS = 8
"""From so many hits on, the work that is still needed can be foreseen."""

_LARGEST_UNION_BATCH = 1 << 13


class Trials:
    def __init__(self, method: str, total: Fraction, experiment: Experiment, risk: float) -> None:
        self.total = total
        self._method, self._experiment, self._risk = method, experiment, risk
        self._hits = self._trials = 0
        self._spent = 0.0

    @property
    def interval(self) -> Interval:
        lower, upper = share_of_hits(self._hits, self._trials, self._risk)
        ends = self.total * Fraction(lower), self.total * Fraction(upper)
        return Interval.around(*ends, self._method)

    def forecast(self, log_ratio: float) -> float:
        """The work after which the interval should be that narrow."""
        if self._hits < TELLING_HITS:
            return math.inf
        return self._spent * max(0, (self.interval.log_ratio / log_ratio) ** 2 - 1)

    def work(self, seconds: float, log_ratio: float, control: Control) -> None:
        """Ends early once the interval is that narrow."""
        end = self._spent + seconds
        while (left := end - self._spent) > NEGLIGIBLE_WORK and not control.stopped:
            if self.interval.log_ratio <= log_ratio:
                return
            allowed = min(left, 1e-4 + self._spent / 8)
            hits, trials, work = self._experiment(allowed, control)
            self._hits, self._trials = self._hits + hits, self._trials + trials
            self._spent += work


def of_union(
    candidates: Callable[[int, Random], tuple[list[int], int]], random: Random
) -> Experiment:
    """A hit is a candidate that Karp and Luby's union of terms keeps."""
    size = FIRST_BATCH

    def experiment(_: float, control: Control) -> tuple[int, int, float]:
        nonlocal size
        check(control)
        trials, size = size, min(2 * size, _LARGEST_UNION_BATCH)
        return candidates(trials, random)[1].bit_count(), trials, 1e-6 * trials

    return experiment
