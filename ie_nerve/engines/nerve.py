"""The nerve engine: inclusion-exclusion over the sets of clauses that can fail together.

The kernel counts. Under a time limit some of the work goes to Bonferroni bounds, which are all
that is left of a count that the limit cuts short.
"""

from collections.abc import Callable
from contextlib import suppress
from math import inf
from typing import NamedTuple

from ie_nerve._native import Control, nerve
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import Answer, check
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Forecast, Job, Planner, Report, Task
from ie_nerve.reduce.problem import Problem

# Seconds of work. A count that needs no more than the first slice never pays for bounds.
_FIRST_SLICE = 0.01
_LONGEST_SLICE = 1.0
_COUNTS_FOR_MARGINALS = 4

BoundsShare = Callable[[float, float, bool], float]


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


class NerveJob(Job):
    method = "nerve"
    _forecast: Forecast | None = None

    def plan(self, work: float, lease: Control) -> Forecast:
        if self._forecast is None:
            counts = _COUNTS_FOR_MARGINALS if self.task.goal == "marginals" else 1
            self._forecast = Forecast(counts * estimate(self.task.problem, lease))
        return self._forecast

    def advance(self, work: float, lease: Control) -> Report:
        problem = self.task.problem
        if self.task.goal == "count":
            return count(problem, lease, self._planner.policy.bonferroni_share, work)
        found = nerve.marginals(problem, self.task.precision, TUNING, lease)
        check(lease)
        return Answer(found[-1], found[:-1]) if found else GIVEN_UP


class BonferroniJob(NerveJob):
    """Short runs for the sake of their bounds, while the whole count is too far off."""

    method = "bonferroni"
    _is_worthwhile = True

    def advance(self, work: float, lease: Control) -> Report:
        if not self._is_worthwhile or lease.seconds_left == inf:
            return GIVEN_UP
        report = super().advance(min(lease.seconds_left / 2, work), lease)
        if isinstance(report, Forecast):
            # More is only worth it between a gap of a fifth and one of half a percent.
            lower, upper = report.bounds or (0, 0)
            self._is_worthwhile = 5 * (upper - lower) < lower < 200 * (upper - lower)
        return report


def _start(task: Task, planner: Planner) -> list[Job]:
    problem = task.problem
    if problem.hidden:
        return []
    has_bounds = task.goal == "count" and problem.is_wide and not problem.has_negative_weight
    kinds = (NerveJob, BonferroniJob) if has_bounds and not planner.forced else (NerveJob,)
    return [kind(task, planner) for kind in kinds]


ENGINE = Engine("nerve", ("count", "marginals"), _start)


def estimate(problem: Problem, control: Control) -> float:
    """The seconds that `count` would take on one core, or infinity if it is hopeless."""
    clauses = len(problem.clauses)
    if problem.variables > 64 and clauses > 100 and problem.literal_count < 5 * clauses:
        return inf
    return nerve.estimate_seconds(problem, TUNING, control)


def count(
    problem: Problem, control: Control, bounds_share: BoundsShare, budget: float = inf
) -> Answer | Forecast:
    """The count, or what is known of it at a limit.

    The limits are those of `control`, its memory included, and `budget` seconds of work. Negative
    weights leave no sound bounds.

    >>> from ie_nerve.formula.clauses import Clauses
    >>> count(Problem(3, Clauses.of([[1, 2], [-1, 3]])), Control(), lambda *_: 0).count
    4
    """
    exact = nerve.Count(problem, TUNING)
    levels = None
    with suppress(MemoryError):
        if exact.advance(control, min(budget, _FIRST_SLICE)):
            return Answer(exact.bounds()[0])
        if not problem.has_negative_weight:
            levels = _Bonferroni(problem)
        if _take_turns(exact, levels, problem, control, bounds_share, budget):
            return Answer(exact.bounds()[0])
    if problem.has_negative_weight:
        return Forecast()
    lower, upper = Bounds.between(*exact.bounds())
    if levels is not None:
        lower, upper = max(lower, levels.lower), min(upper, levels.upper)
    return Forecast(bounds=Bounds(max(lower, 0), upper))


class _Bonferroni:
    """Bounds from inclusion-exclusion cut off after ever larger faces."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._level = 1
        self._count = nerve.Count(problem, TUNING, self._level)
        self.lower, self.upper = Bounds.between(*self._count.bounds())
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
            lower, upper = Bounds.between(*self._count.bounds())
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
    bounds_share: BoundsShare,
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
            left, available = needed - exact.seconds, control.seconds_left * control.threads
            share = bounds_share(left, available, levels.rough and levels.seconds < left / 4)
            levels.advance(control, share * seconds)
        if exact.advance(control, (1 - share) * seconds):
            return True
    return False
