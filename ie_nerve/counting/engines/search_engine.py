"""The `search` engine: splits on variables, with learning, components and an exact cache."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control, search
from ie_nerve.counting.bounds import exactly
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines.engine import CountBranch, Engine, Finding, Turn
from ie_nerve.counting.engines.orders import OrderTrials
from ie_nerve.counting.engines.tables_engine import Tables

if TYPE_CHECKING:
    from ie_nerve.counting.engines.lending import Lender
    from ie_nerve.counting.engines.lookahead_engine import Lookahead


class Tuning(NamedTuple):
    """A variable's score is its clauses in the component, plus its conflicts and closeness."""

    involvement_weight: float = 10
    """Per conflict that the variable took part in."""
    fade_interval: int = 128
    """The decisions after which those conflicts count half."""
    truth_table_variables: int = 14
    """Components up to this size are counted by truth table."""
    learnt_limit: int = 1500
    """The learnt clauses kept at first."""
    suspicion: int = 3
    """After a branch without models, so many are proved satisfiable before they are split."""
    offer_shrinkage: float = 0.8
    """Within a component that the tables declined, they are offered only parts so much smaller."""
    records: bool = False
    """Whether it builds a circuit in place of a count, which is then only 0 or 1."""
    lookahead: Lookahead | None = None
    """With one, that chooses the variables, and nothing is learnt."""


TUNING = Tuning()
SHARE = 2
"""Of a round's effort."""
TREE_SHARE = 0.25
"""The same for better decompositions, while the search has hardly begun."""
SHARING_EFFORT = 0.02
"""From this effort on, the search uses the other threads."""
OFFER_TICKS = 3e4
"""A component is offered to the tables if its search is expected to take so long per variable."""
TAKEN_BELOW = 0.5
"""The tables take it if their estimate is below this share of the search's."""
LEAST_TABLES_BYTES = 12 << 20
"""With less beside the cache, they need many passes, and cost far more than their estimate."""
BETWEEN_ATTENDING = 0.003
"""The seconds of work after which the search looks after its helper threads."""
MOST_HITS_FOR_SHARING = 1.3
"""Threads share no cache, so they gain nothing on a search with more hits per decision."""

_WIDEST = 400
_LONGEST_PLAIN = (24, 6)
_MOST_VARIATIONS = 400


class SearchEngine(Engine):
    name = "search"
    records = False
    """Whether its counter builds a circuit. The problem must then have no weights."""
    _trees: Trees | None = None
    _search: Search | None = None

    @property
    def counter(self) -> search.Counter:
        """The one that the last `work` ran."""
        assert self._search is not None
        return self._search.counter

    def work(self, turn: Turn) -> Finding | None:
        problem, search = self._problem, self._search
        if search is None or search.progress < 0.05:
            self._trees = self._trees or Trees(problem, self._control)
            tree = self._trees.improve(max(TREE_SHARE * turn.effort, 2 * turn.least_effort))
            if search is None or (
                tree.log_size < search.tree.log_size - 1.5 and is_telling(problem, tree)
            ):
                self.rest()
                hand_over = not turn.forced and not self.records
                tuning = TUNING._replace(records=self.records)
                search = self._search = Search(problem, self._control, tree, hand_over, tuning)
        if not turn.has_threads:
            search.close()
        elif turn.effort >= SHARING_EFFORT and not self.records:
            search.share_out(turn.count_branch)
        return Finding(search.count(SHARE * turn.effort), search.describe())

    def bounds(self) -> Bounds | None:
        return self._search.bounds() if self._search else None

    @property
    def bytes(self) -> int:
        return self._search.bytes if self._search else 0

    def rest(self) -> None:
        if self._search is not None:
            self._search.close()
        self._search = None


class Trees:
    """Looks for ever narrower tree decompositions of one problem."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem = problem
        self._control = control
        self._trials = OrderTrials(problem, _LONGEST_PLAIN)
        self._best: search.Decomposition | None = None

    def improve(self, seconds: float) -> search.Decomposition:
        """The best one so far, after so much more work."""
        while self._best is None or (seconds > 0 and self._promising(self._best)):
            trial = self._trials.next()
            widest = _WIDEST if self._best is None else min(_WIDEST, self._best.width + 2)
            tree, work = search.decompose(
                self._problem, trial.longest_plain, widest, trial.seed, self._control, seconds
            )
            seconds -= work
            if seconds > 0:
                self._trials.report(tree.log_size)
            if self._best is None or tree.log_size < self._best.log_size:
                self._best = tree
        return self._best

    def _promising(self, best: search.Decomposition) -> bool:
        # Where no tree says much, a few variations show that.
        variations = _MOST_VARIATIONS if is_telling(self._problem, best) else 2
        return best.width >= 8 and self._trials.seeded < variations and not self._control.stopped


def is_telling(problem: Problem, tree: search.Decomposition) -> bool:
    return problem.variables > 2.2 * tree.width


def closeness_weight(problem: Problem, tree: search.Decomposition) -> float:
    """A narrow decomposition is worth following strictly, and a wide one says little."""
    ratio = problem.variables / (tree.width + 1)
    return min(1e6, 100 * math.exp(min(ratio, 30)) / max(1, problem.variables))


class Search:
    """A search that can be run a little at a time."""

    def __init__(
        self,
        problem: Problem,
        control: Control,
        tree: search.Decomposition,
        hand_over: bool = False,
        tuning: Tuning = TUNING,
    ) -> None:
        self.tree = tree
        self._control = control
        self._has_bounds = not problem.has_negative_weight
        self.counter = search.Counter(problem, tree, tuning, closeness_weight(problem, tree))
        self.counter.offer_ticks_per_variable = OFFER_TICKS if hand_over else math.inf
        self._handed_over = 0
        self._lender: Lender | None = None

    @property
    def progress(self) -> float:
        return self.counter.progress

    @property
    def bytes(self) -> int:
        return self.counter.bytes

    def share_out(self, count_branch: CountBranch) -> None:
        """From now until `close`, other threads count branches too, if that is likely to pay."""
        numbers = self.counter.statistics
        pays = numbers["cache hits"] <= MOST_HITS_FOR_SHARING * max(1, numbers["decisions"])
        if pays and self._lender is None and self._control.threads > 1:
            from ie_nerve.counting.engines.lending import Lender

            self._lender = Lender(self.counter, self._control, count_branch)

    def close(self) -> None:
        if self._lender is not None:
            self._lender.close()
            self._lender = None

    def count(self, budget: float = math.inf) -> Bounds | None:
        """The count, or None once the control stops or `budget` seconds of work are spent."""
        while True:
            if self._lender is not None:
                self._lender.attend()
            seconds = budget if self._lender is None else min(budget, BETWEEN_ATTENDING)
            done, work = self.counter.run(self._control, seconds)
            if done:
                return exactly(self.counter.bounds()[0])
            budget -= work
            if offer := self.counter.offer():
                budget -= self._offer_to_tables(Problem.from_kernel(offer[0]), offer[1])
            if budget < 1e-8 or self._control.stopped:  # The kernel counts whole nanoseconds.
                return None

    def bounds(self) -> Bounds | None:
        return Bounds(*self.counter.bounds()) if self._has_bounds else None

    def describe(self) -> str:
        numbers = self.counter.statistics | {
            "handed over": self._handed_over,
            "from other threads": self._lender.repaid if self._lender else 0,
        }
        names = "decisions", "conflicts", "looks", "cache hits", "handed over", "from other threads"
        shown = (f"{numbers[name]} {name}" for name in names if numbers[name])
        return ", ".join([f"width {self.tree.width}", *shown])

    def _offer_to_tables(self, component: Problem, by_search: float) -> float:
        """Counts the component by tables if that is cheaper. Returns the work spent."""
        spare_memory = max(0, self._control.memory - self.counter.bytes)
        if spare_memory < LEAST_TABLES_BYTES:
            return 0
        tables = Tables(component, self._control, most_bytes=spare_memory)
        work = tables.improve(max(by_search / 5, 1e-4))
        if tables.estimate >= TAKEN_BELOW * by_search:
            return work
        work += tables.estimate
        try:
            bounds = tables.count(max(4 * by_search, 2 * tables.estimate))
        except MemoryError:
            return work
        if bounds and bounds.exact:
            self.counter.accept(bounds.lower, work)
            self._handed_over += 1
        return work
