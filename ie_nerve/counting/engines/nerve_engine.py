"""The nerve engine: inclusion-exclusion over the sets of clauses that can fail together.

The kernel counts. This module decides how much of its time goes to Bonferroni bounds, which are
all that is left of a count that a limit cuts short.
"""

from __future__ import annotations

from contextlib import suppress
from math import inf

from ie_nerve._native import Control, nerve
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines.engine import Engine, Finding, Turn

WIDE_PATIENCE = 80
"""On wide clauses search and preprocessing seldom get anywhere, so the nerve runs far sooner."""
PROBING_EFFORT = 0.02
"""Below it, short clauses are counted sooner than their nerve is probed."""

# Seconds of work. A count that needs no more than the first slice never pays for bounds.
_FIRST_SLICE = 0.01
_LONGEST_SLICE = 1.0
# The factor by which an estimate may be off.
_DOUBT = 3


class NerveEngine(Engine):
    name = "nerve"
    _estimate: float | None = None
    _levels_help = True

    def estimate(self, turn: Turn) -> float | None:
        worth_probing = turn.forced or self._problem.is_wide or turn.effort > PROBING_EFFORT
        if self._estimate is None and worth_probing and not self._problem.hidden:
            self._estimate = estimate(self._problem, self._control)
        return self._estimate

    def patience(self, turn: Turn) -> float:
        alone = sum(each < inf for each in turn.estimates.values()) == 1
        return WIDE_PATIENCE if alone and self._problem.is_wide else 1

    def run(self, budget: float) -> Finding:
        return Finding(count(self._problem, self._control, budget))

    def work(self, turn: Turn) -> Finding | None:
        """Under a time limit, a few Bonferroni levels may be all that is known at the end."""
        problem, left = self._problem, self._control.seconds_left
        if not self._levels_help or left == inf or not problem.is_wide:
            return None
        if problem.hidden or problem.has_negative_weight:
            return None
        bounds = count(problem, self._control, min(left / 2, 30 * turn.effort))
        # More is only worth it between a gap of a fifth and one of half a percent.
        gap = bounds.upper - bounds.lower if bounds else 0
        self._levels_help = bounds is not None and 5 * gap < bounds.lower < 200 * gap
        return Finding(bounds)


def estimate(problem: Problem, control: Control) -> float:
    """The seconds that `count` would take on one core, or infinity if it is hopeless."""
    clauses = len(problem.clauses)
    literals = len(problem.clauses.literals) - clauses
    if problem.variables > 64 and clauses > 100 and literals < 5 * clauses:
        return inf
    return nerve.estimate_seconds(problem, control)


def count(problem: Problem, control: Control, budget: float = inf) -> Bounds | None:
    """The count as equal bounds, or what is known of it at a limit.

    The limits are those of `control`, its memory included, and `budget` seconds of work. Negative
    weights leave no sound bounds, so an unfinished count then gives None.

    >>> from ie_nerve.formula.clauses import Clauses
    >>> count(Problem(3, Clauses.of([[1, 2], [-1, 3]])), Control())
    Bounds(lower=4, upper=4)
    """
    exact = nerve.Count(problem)
    levels = None
    with suppress(MemoryError):
        if exact.advance(control, min(budget, _FIRST_SLICE)):
            return Bounds(*exact.bounds())
        if not problem.has_negative_weight:
            levels = _Bonferroni(problem)
        if _take_turns(exact, levels, problem, control, budget):
            return Bounds(*exact.bounds())
    if problem.has_negative_weight:
        return None
    lower, upper = exact.bounds()
    if levels is not None:
        lower, upper = max(lower, levels.lower), min(upper, levels.upper)
    return Bounds(max(lower, 0), upper)


class _Bonferroni:
    """Bounds from inclusion-exclusion cut off after ever larger faces."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._level = 1
        self._count = nerve.Count(problem, self._level)
        self.lower, self.upper = self._count.bounds()
        self.seconds = 0.0

    @property
    def rough(self) -> bool:
        return 200 * (self.upper - self.lower) > self.lower

    def advance(self, control: Control, seconds: float) -> None:
        end = self.seconds + seconds
        while self.seconds < end and self.lower < self.upper and not control.stopped:
            before = self._count.seconds
            finished = self._count.advance(control, end - self.seconds)
            self.seconds += self._count.seconds - before
            if not finished:
                return
            bound, _ = self._count.bounds()
            if self._level % 2:
                self.lower = max(self.lower, bound)
            else:
                self.upper = min(self.upper, bound)
            self._level += 1
            self._count = nerve.Count(self._problem, self._level)


def _take_turns(
    exact: nerve.Count,
    levels: _Bonferroni | None,
    problem: Problem,
    control: Control,
    budget: float,
) -> bool:
    """Advances the count and its bounds in growing slices. Tells whether the count finished."""
    timed = levels is not None and control.seconds_left < inf
    needed = estimate(problem, control) if timed else 0.0
    while not control.stopped:
        spent = exact.seconds + (levels.seconds if levels else 0)
        seconds = min(max(spent, _FIRST_SLICE), _LONGEST_SLICE, budget - spent)
        if seconds <= 0:
            break
        share = 0.0
        if levels is not None:
            share = _share_of_bounds(levels, needed - exact.seconds, control)
            levels.advance(control, share * seconds)
        if exact.advance(control, (1 - share) * seconds):
            return True
    return False


def _share_of_bounds(levels: _Bonferroni, needed: float, control: Control) -> float:
    """The less likely the count is to end in time, the more of the work goes to bounds."""
    available = control.seconds_left * control.threads
    if needed > _DOUBT * available:
        return 0.9
    if _DOUBT * needed > available and levels.rough and levels.seconds < needed / 4:
        return 0.9
    return 0.02
