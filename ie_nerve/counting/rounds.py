"""Counts components in rounds of growing effort, so that an easy one never pays for a hard one.

A round improves the estimates, and runs the cheapest engine if that costs no more than a fixed
multiple of the round. Otherwise it preprocesses, and searches on. Efforts are work done, in
seconds of a typical core, so that the same formula always takes the same path.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from ie_nerve._native import Control
from ie_nerve.counting import nerve_engine
from ie_nerve.counting.bounds import before_counting, exactly, is_exact, multiplied, tighter
from ie_nerve.counting.journal import Journal
from ie_nerve.counting.preprocessing import Preprocessor
from ie_nerve.counting.problem import Bounds, Problem
from ie_nerve.counting.reduction import Reduction
from ie_nerve.counting.search_engine import Search, decompose
from ie_nerve.counting.tables_engine import Tables

FIRST_EFFORT = 3e-4
EFFORT_PER_LITERAL = 4e-7
GROWTH = 2.5
PATIENCE = 20
"""An engine runs once its estimate is at most so many times the round's effort."""
OVERRUN = 8
"""An engine is stopped when it has taken so many times its estimate."""


@dataclass
class Context:
    """What the components of one formula share."""

    control: Control
    engine: str
    warn: Callable[[str], None]
    journal: Journal = field(default_factory=Journal)
    out_of_memory: bool = False

    @property
    def at_limit(self) -> bool:
        return self.out_of_memory or self.control.stopped


def count_parts(
    reduction: Reduction, context: Context, count: Callable[[Problem], Bounds | None]
) -> Bounds | None:
    """The product of the parts' counts. Equal parts are counted once."""
    factors: list[Bounds | None] = [exactly(reduction.factor)]
    known: dict[Problem, Bounds | None] = {}
    for part in reduction.parts:
        if factors[-1] == exactly(0):
            break
        if part not in known:
            try:
                known[part] = before_counting(part) if context.at_limit else count(part)
            except MemoryError:
                context.out_of_memory = True
                known[part] = before_counting(part)
        factors.append(known[part])
    return multiplied(factors)


class Rounds:
    """The state of one component."""

    def __init__(
        self, problem: Problem, context: Context, effort: float = 0, preprocessed: bool = False
    ) -> None:
        self._problem = problem
        self._context = context
        self._control = context.control
        self._least_effort = FIRST_EFFORT + EFFORT_PER_LITERAL * len(problem.clauses.literals)
        self._effort = max(effort, self._least_effort)
        self._preprocessed = preprocessed
        self._preprocessor: Preprocessor | None = None
        self._preprocessing_share = 2.0
        self._known = before_counting(problem)
        self._tables = Tables(problem, context.control)
        self._search: Search | None = None
        self._estimates = {"nerve": math.inf, "tables": math.inf}
        self._overran: set[str] = set()
        self._nerve_estimated = False

    def count(self) -> Bounds | None:
        try:
            while not self._done():
                self._play_round()
                self._effort *= GROWTH
        except MemoryError:
            self._context.out_of_memory = True
        return self._known

    def _done(self) -> bool:
        return is_exact(self._known) or self._context.at_limit

    def _play_round(self) -> None:
        if self._context.engine == "auto":
            self._try_estimated_engines()
        if not self._done() and not self._preprocessed:
            self._preprocess()
        if not self._done():
            self._search_on()

    def _try_estimated_engines(self) -> None:
        if not self._nerve_estimated and not self._problem.hidden and self._problem.variables > 12:
            self._estimates["nerve"] = nerve_engine.estimate(self._problem, self._control)
            self._nerve_estimated = True
        if "tables" not in self._overran:
            self._tables.improve(min(self._effort, self._estimates["nerve"] / 30))
            self._estimates["tables"] = self._tables.estimate
        engine = min(self._estimates, key=self._estimates.__getitem__)
        estimate = self._estimates[engine]
        if estimate > PATIENCE * self._effort:
            return
        budget = OVERRUN * estimate + self._effort
        if engine == "nerve":
            result = nerve_engine.count(self._problem, self._control, budget)
        else:
            self._search = None
            result = self._tables.count(budget)
        self._learn(engine, result, "")
        self._estimates[engine] = OVERRUN * budget
        self._overran.add(engine)

    def _preprocess(self) -> None:
        preprocessor = self._preprocessor = self._preprocessor or Preprocessor(
            self._problem, self._control
        )
        gain = preprocessor.run(max(self._preprocessing_share * self._effort, self._least_effort))
        self._preprocessed = preprocessor.finished
        if gain < 0.02:
            self._preprocessing_share *= 0.55
        summary = f"{preprocessor.shrinkage:.0%} smaller"
        self._context.journal.note("preprocess", self._problem, summary)
        if preprocessor.shrinkage <= (0.0 if self._search is None else 0.05):
            return
        reduction = preprocessor.reduction()
        self._search = self._preprocessor = None

        def count(part: Problem) -> Bounds | None:
            share = len(part.clauses.packed) / len(reduction.parts[-1].clauses.packed)
            return Rounds(part, self._context, 1.5 * share * self._effort, self._preprocessed).count()

        self._known = tighter(self._known, count_parts(reduction, self._context, count))

    def _search_on(self) -> None:
        if self._search is None or self._search.progress < 0.05:
            tree = decompose(
                self._problem, self._control, max(self._effort / 4, self._least_effort)
            )
            if self._search is None or tree.log_size < self._search.tree.log_size - 1.5:
                self._search = None
                self._search = Search(self._problem, self._control, tree, self._context.engine == "auto")
        self._learn("search", self._search.count(2 * self._effort), self._search.describe())

    def _learn(self, engine: str, result: Bounds | None, details: str) -> None:
        self._known = tighter(self._known, result)
        if self._done():
            self._context.journal.credit(engine)
        verdict = "counted" if is_exact(self._known) else "unfinished"
        estimates = {name: each for name, each in self._estimates.items() if each < math.inf}
        summary = f"{verdict}: {details}" if details else verdict
        self._context.journal.note(engine, self._problem, summary, estimates)
