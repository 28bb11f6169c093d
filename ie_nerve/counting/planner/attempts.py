"""The attempts at a component that do not search: the nerve, the tables, and decision diagrams."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

from ie_nerve._native import Control, tables
from ie_nerve.counting.bounds import exactly
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import nerve_engine
from ie_nerve.counting.engines.tables_engine import Tables

PATIENCE = 12
"""An engine runs once its estimate is at most so many times the round's effort."""
WIDE_PATIENCE = 1000
"""The same for a nerve of wide clauses, where search and preprocessing seldom get anywhere."""
WIDE_CLAUSE = 6
OVERRUN = 5
"""An engine is stopped when it has taken so many times its estimate."""

_PROBING_EFFORT = 0.02  # Below it, short clauses are counted sooner than their nerve is probed.
_DIAGRAM_SHARES = (0.05, 0.05, 0.05, 0.25)
_LAST_DIAGRAM_EFFORT = 3


class Attempt(NamedTuple):
    engine: str
    result: Bounds | None
    details: str = ""


class Attempts:
    """The estimates for one component, and the runs that they justify."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem = problem
        self._control = control
        self._wide = problem.literal_count >= WIDE_CLAUSE * len(problem.clauses)
        self._tables = Tables(problem, control)
        self._tables_overran = False
        self._levels_help = self._wide and not problem.hidden and not problem.has_negative_weight
        self._diagram_seed = 0
        self.estimates: dict[str, float] = {}
        """In seconds, by engine."""

    def choose(self, effort: float, searched: bool) -> str | None:
        """Improves the estimates. Names the cheapest engine if this round can afford it."""
        self._estimate(effort)
        engine = min(self.estimates, key=self.estimates.__getitem__)
        if self._wide and engine == "nerve" and self._tables.plan is None:
            patience: float = WIDE_PATIENCE
        else:
            # Propagation often makes the search far cheaper than any estimate, so it gets a try.
            patience = PATIENCE if searched or self._wide else PATIENCE / 4
        return engine if self.estimates[engine] <= patience * effort else None

    def run(self, engine: str, effort: float) -> Attempt:
        budget = OVERRUN * self.estimates[engine] + effort
        attempt = Attempt(engine, None, "out of memory")
        with suppress(MemoryError):  # The search may still get by.
            if engine == "nerve":
                attempt = Attempt(engine, nerve_engine.count(self._problem, self._control, budget))
            else:
                attempt = Attempt(engine, self._tables.count(budget), self._tables.describe())
        if not (attempt.result and attempt.result.exact):
            self.estimates[engine] = OVERRUN * budget
            self._tables_overran |= engine == "tables"
        return attempt

    def bound_by_nerve(self, effort: float) -> Attempt | None:
        """Under a time limit, a few Bonferroni levels may be all that is known at the end."""
        left = self._control.seconds_left
        if not self._levels_help or left == math.inf:
            return None
        bounds = nerve_engine.count(self._problem, self._control, min(left / 2, 30 * effort))
        # More is only worth it between a gap of a fifth and one of half a percent.
        gap = bounds.upper - bounds.lower if bounds else 0
        self._levels_help = bounds is not None and 5 * gap < bounds.lower < 200 * gap
        return Attempt("nerve", bounds)

    def project_by_diagrams(self, effort: float) -> Attempt | None:
        """Their cost cannot be foreseen, and varies by far with the order, so several are tried."""
        if not self._problem.hidden or effort > _LAST_DIAGRAM_EFFORT:
            return None
        for share in _DIAGRAM_SHARES:
            self._diagram_seed += 1
            count = tables.count_by_diagrams(
                self._problem, self._diagram_seed, self._control, share * effort
            )
            if count is not None:
                return Attempt("tables", exactly(count), "as decision diagrams")
        return None

    def _estimate(self, effort: float) -> None:
        worth_probing = (self._wide or effort > _PROBING_EFFORT) and not self._problem.hidden
        if worth_probing and "nerve" not in self.estimates:
            self.estimates["nerve"] = nerve_engine.estimate(self._problem, self._control)
        if not self._tables_overran:
            # A better order seldom gains more than a factor of a hundred.
            in_reach = self._tables.plan is None or self._tables.estimate < 100 * PATIENCE * effort
            seconds = effort if in_reach else effort / 10
            self._tables.improve(min(seconds, self.estimates.get("nerve", math.inf) / 30))
            self.estimates["tables"] = self._tables.estimate
