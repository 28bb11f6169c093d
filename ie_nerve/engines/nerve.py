"""The nerve engine: inclusion-exclusion over the sets of clauses that can fail together."""

from math import inf
from typing import NamedTuple

from ie_nerve._native import Control, nerve
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import Answer, check
from ie_nerve.engines.protocol import (
    GIVEN_UP,
    Engine,
    Forecast,
    Handover,
    Job,
    Planner,
    Report,
    Task,
    describe,
)
from ie_nerve.reduce.problem import Problem

_PRICES = {"count": 1, "marginals": 4, "sizes": 5}
"""In counts."""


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
    walk_seconds: float = 0.08
    """A longer walk is given up, as it can be neither paused nor shared."""
    walk_share: float = 0.125
    """A walk is begun if it should take less than this share of that: estimates are rough."""
    walk_overrun: float = 2
    """After so many times that share, one without weights leaves its other terms to a split."""
    tree_share: float = 0.2
    """Of `walk_share`, for a walk with weights. It never renumbers its terms, so it is small."""
    probe_walk_seconds: float = 1e-4
    """`estimate` makes no longer walk, and takes the work that it foresees for it."""
    probe_bias: float = 1.8
    """Such walks take so many times that, since those that look too small are the ones begun."""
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
    product_seconds: float = 0.03
    """A group that takes longer is given up, as it can be neither paused nor shared."""
    product_depth: int = 8
    """The most products within products. They are counted on the native stack."""
    factor_bytes: float = 1 << 20
    """For a weighted walk's tables of products, which should stay in the cache."""
    sliced_bytes: float = 1 << 25
    """For the bit-sliced sums of marginals without weights, which is enough for 1,800 variables."""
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
    _count: nerve.Count | None = None

    def plan(self, work: float, lease: Control) -> Forecast:
        if self._forecast is None:
            self._forecast = Forecast(_PRICES[self.task.goal] * estimate(self.task.problem, lease))
        return self._forecast

    def advance(self, work: float, lease: Control) -> Report:
        problem = self.task.problem
        if self.task.goal == "marginals":
            found = nerve.marginals(problem, self.task.precision, TUNING, lease)
            check(lease)
            return Answer(found[-1], found[:-1]) if found else GIVEN_UP
        if self.task.goal == "sizes":
            degrees = enumerate(self.task.degrees, start=1)
            counted = [variable * (own[0] - own[1]) for variable, own in degrees if any(own)]
            sizes = nerve.sizes(problem, counted, TUNING, lease)
            check(lease)
            return Answer(sizes=sizes)
        count = self._count = self._count or nerve.Count(problem, TUNING)
        return Answer(count.bounds()[0]) if count.advance(lease, work) else Forecast()

    def release(self) -> None:
        self._count = None

    def bounds(self) -> Bounds | None:
        if self._count is None or self.task.problem.has_negative_weight:
            return None
        lower, upper = Bounds.between(*self._count.bounds())
        return Bounds(max(lower, 0), upper)

    def describe(self) -> str:
        return describe({"faces": self._count.faces}) if self._count else ""


class PruningStart(Job):
    """An easy count never gives it a turn, and so never loads the job that it stands for."""

    method = "pruning"

    def advance(self, work: float, lease: Control) -> Report:
        if self.task.goal == "marginals":
            from ie_nerve.engines.pruned_marginals import PrunedMarginalsJob

            return Handover([PrunedMarginalsJob(self.task, self._planner)])
        from ie_nerve.engines.pruning import PruningJob

        return Handover([PruningJob(self.task, self._planner)])


def _start(task: Task, planner: Planner) -> list[Job]:
    problem = task.problem
    if problem.hidden:
        return []
    jobs: list[Job] = [NerveJob(task, planner)]
    if task.goal == "sizes":  # Only where faces are equal terms can they be collected.
        return [] if problem.weights or max(map(sum, task.degrees), default=0) > 1 else jobs
    # A forced nerve's marginals cannot pause, and so could not take turns with their bounds.
    is_tolerant = planner.tolerance is not None and not planner.forced
    wants_bounds = planner.wants_bounds if task.goal == "count" else is_tolerant
    # Without weights, only wide clauses seldom fail.
    if wants_bounds and (problem.weights or problem.is_wide):
        jobs.append(PruningStart(task, planner))
    return jobs


ENGINE = Engine("nerve", ("count", "marginals", "sizes"), _start)


def estimate(problem: Problem, control: Control) -> float:
    """The seconds that a count would take on one core, or infinity if it is hopeless."""
    clauses = len(problem.clauses)
    if problem.variables > 64 and clauses > 100 and problem.literal_count < 5 * clauses:
        return inf
    return nerve.estimate_seconds(problem, TUNING, control)
