"""The search engine: splits on variables, with clause learning, components and an exact cache.

For any goal but a count it records its splits, products and cache hits as a decision-DNNF.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control, search
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import GOALS, Answer
from ie_nerve.engines.protocol import (
    Engine,
    Forecast,
    Handover,
    Planner,
    Report,
    Task,
    describe,
)
from ie_nerve.engines.search.trees import Trees, closeness_weight, is_narrow
from ie_nerve.engines.tables import OFFER_TUNING, TablesJob
from ie_nerve.engines.teamwork import TeamJob
from ie_nerve.reduce.problem import Problem

if TYPE_CHECKING:
    from ie_nerve.engines.lookahead import Lookahead


class Tuning(NamedTuple):
    """A variable's score is VSADS (its clauses and conflicts), plus its closeness to the root."""

    conflict_weight: float = 10
    """Per conflict that the variable took part in."""
    fade_interval: int = 128
    """The decisions after which those conflicts count half."""
    truth_table_variables: int = 14
    """Components up to this size are counted by truth table."""
    learnt_limit: int = 1500
    """The learnt clauses kept at first."""
    sat_checks: int = 3
    """After a branch without models, so many are proved satisfiable before they are split."""
    batch_ticks: int = 200_000
    """About so often a worker shows the others its new cache entries, and may give them work."""
    offer_shrinkage: float = 0.8
    """Within a component that the tables declined, they are offered only parts so much smaller."""
    records: bool = False
    """Whether it builds a circuit in place of a count, which is then only 0 or 1."""
    lookahead: Lookahead | None = None
    """With one, that chooses the variables, and nothing is learnt."""


TUNING = Tuning()

LEAST_TABLES_BYTES = 12 << 20
"""With less beside the cache, they need many passes, and cost far more than their estimate."""
BETTER_TREE = 1.5
"""The search starts again on a tree whose bags have so many bits fewer assignments."""
CONFLICTS_PER_SPLIT = 10
FEW_CONFLICTS = 2000
_OFFER_SECONDS = 2e-5


class SearchJob(TeamJob[search.Counter]):
    method = "search"
    _hands_over = True

    def __init__(self, task: Task, planner: Planner, tuning: Tuning = TUNING) -> None:
        super().__init__(task, planner, tuning.records or task.goal != "count")
        self._tuning = tuning._replace(records=self._records)
        self._trees: Trees | None = None
        self._tree: search.Decomposition | None = None
        self._handed_over = 0
        self._forecast = Forecast()

    def plan(self, work: float, lease: Control) -> None:
        problem, old = self.task.problem, self._tree
        if self._lives_on_conflicts():
            return
        self._trees = self._trees or Trees(problem)
        tree = self._trees.improve(work, lease)
        is_better = old and tree.log_size < old.log_size - BETTER_TREE and is_narrow(problem, tree)
        if self._team is None or is_better:
            self.release()
            self._tree = tree

    def advance(self, work: float, lease: Control) -> Report:
        counter = self._team or self._begin(lease)
        if (forecast := self._work_on(counter, work, lease)) is None:
            return self._answer(counter, lease)
        is_steady = forecast.is_steady and not self._lives_on_conflicts()
        self._forecast = forecast._replace(is_steady=is_steady)
        return self._forecast

    def bounds(self) -> Bounds | None:
        if self._team is None or self._records or self.task.problem.has_negative_weight:
            return None
        with self._planner.crew.resting(self):
            return Bounds.between(*self._team.bounds())

    def describe(self) -> str:
        if self._team is None or self._tree is None:
            return ""
        numbers = self._team.statistics | {"handed over": self._handed_over}
        shown = ("decisions", "conflicts", "looks", "cache hits", "handed over", "shared tasks")
        details = describe({name: numbers[name] for name in shown})
        return f"width {self._tree.width}, {details}".removesuffix(", ")

    def _lives_on_conflicts(self) -> bool:
        """Then no better tree makes up for its learnt clauses, and its progress says little."""
        if self._team is None:
            return False
        numbers = self._team.statistics
        splits = numbers["decisions"] + numbers["cache hits"]
        return numbers["conflicts"] > CONFLICTS_PER_SPLIT * splits + FEW_CONFLICTS

    def _begin(self, lease: Control) -> search.Counter:
        problem, records = self.task.problem, self._records
        tree = self._tree = self._tree or Trees(problem).improve(0, lease)
        # A search prunes what weighs 0 in sum, which a circuit must keep.
        searched = problem._replace(weights=None) if records else problem
        counter = search.Counter(searched, tree, self._tuning, closeness_weight(problem, tree))
        if self._hands_over and not records and not self._planner.forced:
            counter.make_offers(self._planner.policy.OFFER_TICKS)
        self._team, self._handed_over = counter, 0
        return counter

    def _take_seat(
        self, team: search.Counter, seat: int, lease: Control, work: float
    ) -> tuple[bool, float]:
        finished, spent = super()._take_seat(team, seat, lease, work)
        if offer := team.offer(seat):
            component = Problem.from_kernel(offer[0])
            more = _OFFER_SECONDS + self._offer_to_tables(team, seat, component, offer[1], lease)
            self._elsewhere[seat] += more
            spent += more
            team.vacate(seat)
        return finished, spent

    def _answer(self, counter: search.Counter, lease: Control) -> Answer | Handover:
        if not self._records:
            return Answer(counter.count())
        from ie_nerve.compiled.circuits import answer_of

        return answer_of(counter.circuit(), self.task, lease)

    def _offer_to_tables(
        self,
        counter: search.Counter,
        seat: int,
        component: Problem,
        by_search: float,
        lease: Control,
    ) -> float:
        """Counts the component by tables if that is cheaper. Returns the work spent."""
        policy, spare = self._planner.policy, (lease.memory - counter.bytes) / len(self._elsewhere)
        if spare < LEAST_TABLES_BYTES:
            return 0
        own = lease.lease(lease.threads, share=spare / max(1, lease.memory), shows_progress=False)
        tables = TablesJob(Task(component), self._planner, OFFER_TUNING)
        forecast = tables.plan(max(policy.OFFER_PLANNING_SHARE * by_search, 1e-4), own)
        estimate = forecast.seconds if forecast else math.inf
        if estimate >= policy.TAKEN_BELOW * by_search:
            return tables.planning_work
        work = tables.planning_work + estimate
        try:
            report = tables.advance(max(4 * by_search, 2 * estimate), own)
        except MemoryError:
            return work
        if isinstance(report, Answer) and report.count is not None:
            counter.accept(seat, report.count, work)
            self._handed_over += 1
        return work


ENGINE = Engine("search", GOALS, lambda *given: [SearchJob(*given)])
