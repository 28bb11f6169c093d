"""The search engine: splits on variables, with clause learning, components and an exact cache.

For any goal but a count it records its splits, products and cache hits as a decision-DNNF.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control, search
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import Answer, Goal
from ie_nerve.engines.pace import Pace
from ie_nerve.engines.protocol import (
    Engine,
    Forecast,
    Handover,
    Job,
    Planner,
    Report,
    Task,
    describe,
)
from ie_nerve.engines.search.trees import Trees, closeness_weight, is_narrow
from ie_nerve.engines.tables import TablesJob
from ie_nerve.reduce.problem import Problem

if TYPE_CHECKING:
    from ie_nerve.engines.lookahead import Lookahead
    from ie_nerve.engines.search.helpers import Helpers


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
    offer_shrinkage: float = 0.8
    """Within a component that the tables declined, they are offered only parts so much smaller."""
    records: bool = False
    """Whether it builds a circuit in place of a count, which is then only 0 or 1."""
    lookahead: Lookahead | None = None
    """With one, that chooses the variables, and nothing is learnt."""


TUNING = Tuning()
GOALS: tuple[Goal, ...] = ("count", "marginals", "samples", "models", "circuit")

LEAST_TABLES_BYTES = 12 << 20
"""With less beside the cache, they need many passes, and cost far more than their estimate."""
BETWEEN_ATTENDING = 0.003
"""The seconds of work after which the search looks after its helper threads."""
MOST_HITS_FOR_SHARING = 1.3
"""Threads share no cache, so they gain nothing on a search with more hits per decision."""
BETTER_TREE = 1.5
"""The search starts again on a tree whose bags have so many bits fewer assignments."""


class SearchJob(Job):
    method = "search"
    _hands_over = True

    def __init__(self, task: Task, planner: Planner, tuning: Tuning = TUNING) -> None:
        super().__init__(task, planner)
        self._tuning = tuning._replace(records=tuning.records or task.goal != "count")
        self._trees: Trees | None = None
        self._tree: search.Decomposition | None = None
        self._counter: search.Counter | None = None
        self._helpers: Helpers | None = None
        self._handed_over = self._repaid = 0
        self._pace, self._forecast = Pace(), Forecast()

    def plan(self, work: float, lease: Control) -> None:
        problem, old = self.task.problem, self._tree
        self._trees = self._trees or Trees(problem)
        tree = self._trees.improve(work, lease)
        is_better = old and tree.log_size < old.log_size - BETTER_TREE and is_narrow(problem, tree)
        if self._counter is None or is_better:
            self.release()
            self._tree = tree

    def advance(self, work: float, lease: Control) -> Report:
        counter = self._counter or self._begin(lease)
        self._hire_helpers(counter, lease)
        own, given = lease, work
        if helpers := self._helpers:
            own = lease.lease(1, share=1 - self._planner.policy.HELPER_MEMORY_SHARE)
        while True:
            self._repaid += helpers.attend() if helpers else 0
            finished, spent = counter.run(own, min(work, BETWEEN_ATTENDING) if helpers else work)
            if finished:
                return self._answer(counter, lease)
            work -= spent
            if offer := counter.offer():
                work -= self._offer_to_tables(counter, Problem.from_kernel(offer[0]), offer[1], own)
            if work < 1e-8 or lease.stopped:  # The kernel counts whole nanoseconds.
                self._forecast = self._pace.after(given, counter.progress)
                return self._forecast

    def release(self) -> None:
        self._dismiss_helpers()
        self._counter, self._pace = None, Pace()

    def bounds(self) -> Bounds | None:
        if self._counter is None or self._tuning.records or self.task.problem.has_negative_weight:
            return None
        return Bounds.between(*self._counter.bounds())

    def describe(self) -> str:
        if self._counter is None or self._tree is None:
            return ""
        numbers = self._counter.statistics
        shown = {name: numbers[name] for name in ("decisions", "conflicts", "looks", "cache hits")}
        shown |= {"handed over": self._handed_over, "from other threads": self._repaid}
        return f"width {self._tree.width}, {describe(shown)}".removesuffix(", ")

    @property
    def bytes(self) -> int:
        return self._counter.bytes if self._counter else 0

    @property
    def threads(self) -> int:
        return self._helpers.threads if self._helpers else 0

    def _begin(self, lease: Control) -> search.Counter:
        problem, records = self.task.problem, self._tuning.records
        tree = self._tree = self._tree or Trees(problem).improve(0, lease)
        # A search prunes what weighs 0 in sum, which a circuit must keep.
        searched = problem._replace(weights=None) if records else problem
        counter = search.Counter(searched, tree, self._tuning, closeness_weight(problem, tree))
        if self._hands_over and not records and not self._planner.forced:
            counter.offer_ticks_per_variable = self._planner.policy.OFFER_TICKS
        self._counter, self._handed_over, self._repaid = counter, 0, 0
        return counter

    def _answer(self, counter: search.Counter, lease: Control) -> Answer | Handover:
        if not self._tuning.records:
            return Answer(counter.bounds()[0])
        from ie_nerve.compiled.circuits import answer_of

        task = self.task
        return answer_of(counter.circuit(), task.goal, task.problem, task.precision, lease)

    def _hire_helpers(self, counter: search.Counter, lease: Control) -> None:
        """Other threads count branches too, for as long as the leases have any and it may pay."""
        if lease.threads == 1 or self._tuning.records:
            return self._dismiss_helpers()
        numbers = counter.statistics
        pays = numbers["cache hits"] <= MOST_HITS_FOR_SHARING * max(1, numbers["decisions"])
        if pays and self._helpers is None:
            from ie_nerve.engines.search.helpers import Helpers

            self._helpers = Helpers(counter, lease, self._planner)

    def _dismiss_helpers(self) -> None:
        if self._helpers:
            self._helpers.close()
        self._helpers = None

    def _offer_to_tables(
        self, counter: search.Counter, component: Problem, by_search: float, lease: Control
    ) -> float:
        """Counts the component by tables if that is cheaper. Returns the work spent."""
        policy, spare = self._planner.policy, lease.memory - counter.bytes
        if spare < LEAST_TABLES_BYTES:
            return 0
        own = lease.lease(lease.threads, share=spare / max(1, lease.memory), shows_progress=False)
        tables = TablesJob(Task(component), self._planner)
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
            counter.accept(report.count, work)
            self._handed_over += 1
        return work


ENGINE = Engine("search", GOALS, lambda *given: [SearchJob(*given)])
