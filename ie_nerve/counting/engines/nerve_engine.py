"""The nerve engine: inclusion-exclusion over the sets of clauses that can fail together.

The kernel counts. This module decides how much of its time goes to Bonferroni bounds, which are
all that is left of a count that a limit cuts short.
"""

from __future__ import annotations

from contextlib import suppress
from math import inf
from typing import NamedTuple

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


class Tuning(NamedTuple):
    """The kernel's choices of strategy. None changes a count. Work is in nanoseconds."""

    few_terms: int = 7
    """Walking so few terms is cheaper than thinking about them."""
    walk_terms: int = 4096
    """The most terms of a walk. Their conflict graph then takes 2 MB."""
    tree_terms: int = 512
    """The most terms of a weighted walk, where every face carries a bit for each."""
    table_variables: int = 20
    """The most variables of a truth table. It then takes 128 kB, and stays in the cache."""
    walk_seconds: float = 0.008
    """A longer walk is given up, as it can be neither paused nor shared."""
    walk_share: float = 0.25
    """A walk is begun if it should take less than this share of that: estimates are rough."""
    probe_walk_share: float = 0.015
    """The same for `estimate`. Smaller walks cost about as much in all, and make probes cheap."""
    faces_per_term: float = 4000
    """With more, a split pays for itself, as its children need fewer words for a face."""
    sparse_faces_per_term: float = 6000
    """The same over all words of a face, where a split takes the bits of many variables."""
    sorting_work: float = 100
    """Terms are not sorted for a walk that takes less work than this for each."""
    variable_bias: float = 1
    """Above 1 favours truth tables and splits on variables."""
    doubled_share: float = 0.01
    """A variable is split on if no more than this share of the faces goes to both sides."""
    scanned_share: float = 0.85
    """Or if the graph is most of the work, and both sides have only this share of its pairs."""
    factoring_bias: float = 1
    """Above 1 favours the search for two groups of terms that share no variable."""
    product_pairs: float = 30_000
    """Fewer pairs of terms that do not clash are walked sooner than such groups are found."""
    product_density: float = 0.03
    """If a smaller share of all pairs does not clash, any groups are small."""
    tying_share: float = 0.04
    """A variable that both terms fix in this share of those pairs is split on before that."""
    product_share: float = 0.2
    """Groups are counted apart if that saves this share of the pairs."""
    product_depth: int = 8
    """The most products within products. They are counted on the native stack."""
    factor_bytes: float = 1 << 20
    """For a weighted walk's tables of products, which should stay in the cache."""
    most_residues: float = 1 << 18
    """Variables times primes. More would take longer to compute than many a count."""
    rounds: bool = True
    """Whether walks may use doubles, where the weights ask for no more precision."""
    solo_seconds: float = 0.003
    """The work before threads start, so that a short count never pays for them."""
    hopeless_seconds: float = 1e8
    """An estimate stops at three years."""
    hopeless_meetings: float = 0.3
    """If two terms have fewer variables in common, on average, they too seldom clash."""
    probe_seconds: float = 0.0015
    """The work after which an estimate starts no more probes."""
    probe_share: float = 0.01
    """Nor does it after this share of the work that it foresees."""


TUNING = Tuning()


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
        lower, upper = bounds.ends if bounds else (0, 0)
        self._levels_help = 5 * (upper - lower) < lower < 200 * (upper - lower)
        return Finding(bounds)


def estimate(problem: Problem, control: Control) -> float:
    """The seconds that `count` would take on one core, or infinity if it is hopeless."""
    clauses = len(problem.clauses)
    literals = len(problem.clauses.literals) - clauses
    if problem.variables > 64 and clauses > 100 and literals < 5 * clauses:
        return inf
    return nerve.estimate_seconds(problem, TUNING, control)


def count(problem: Problem, control: Control, budget: float = inf) -> Bounds | None:
    """The count as equal bounds, or what is known of it at a limit.

    The limits are those of `control`, its memory included, and `budget` seconds of work. Negative
    weights leave no sound bounds, so an unfinished count then gives None.

    >>> from ie_nerve.formula.clauses import Clauses
    >>> count(Problem(3, Clauses.of([[1, 2], [-1, 3]])), Control())
    Bounds(lower=4, upper=4)
    """
    exact = nerve.Count(problem, TUNING)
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
    lower, upper = Bounds(*exact.bounds()).ends
    if levels is not None:
        lower, upper = max(lower, levels.lower), min(upper, levels.upper)
    return Bounds(max(lower, 0), upper)


class _Bonferroni:
    """Bounds from inclusion-exclusion cut off after ever larger faces."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._level = 1
        self._count = nerve.Count(problem, TUNING, self._level)
        self.lower, self.upper = Bounds(*self._count.bounds()).ends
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
            lower, upper = Bounds(*self._count.bounds()).ends
            if self._level % 2:
                self.lower = max(self.lower, lower)
            else:
                self.upper = min(self.upper, upper)
            self._level += 1
            self._count = nerve.Count(self._problem, TUNING, self._level)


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
