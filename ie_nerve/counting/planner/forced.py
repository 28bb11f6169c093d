"""Counts a component in one run of the engine that the user asked for."""

from __future__ import annotations

import math

from ie_nerve.counting.bounds import before_counting, is_exact, tighter
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import roster
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.rounds import FIRST_EFFORT, GROWTH, PATIENCE

HOPELESS_SECONDS = 24 * 3600
MOST_PLANNING_SECONDS = 0.1


class ForcedRun:
    """Each step improves the estimate, until the run is cheap or planning has had its time."""

    bytes = 0

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem = problem
        self._context = context
        self._engine = roster.BY_NAME[context.engine](problem, context.control)
        self._known = before_counting(problem)
        self.effort = FIRST_EFFORT
        self.finished = False

    def step(self) -> None:
        self.effort *= GROWTH
        turn = Turn(self.effort, FIRST_EFFORT, False, {}, True, lambda *_: None)
        estimate = self._engine.estimate(turn)
        if self.effort > MOST_PLANNING_SECONDS:
            self._announce(math.inf if estimate is None else estimate)
        if estimate is not None and (
            estimate <= PATIENCE * self.effort or self.effort > MOST_PLANNING_SECONDS
        ):
            self._run(estimate)

    def close(self) -> Bounds | None:
        self._context.journal.credit(self._engine.name)
        return self._known

    def _run(self, estimate: float) -> None:
        self._known = tighter(self._known, self._engine.run(math.inf).bounds)
        self.finished = True
        name, verdict = self._engine.name, "counted" if is_exact(self._known) else "unfinished"
        self._context.journal.note(name, self._problem, verdict, {name: estimate})

    def _announce(self, estimate: float) -> None:
        if estimate > HOPELESS_SECONDS and not self._context.control.stopped:
            days = estimate / HOPELESS_SECONDS
            cost = f"about {days:.1g} days" if days < math.inf else "beyond measure"
            self._context.warn_once(
                f"the {self._engine.name} engine looks hopeless here: its estimate is {cost}; "
                "try --engine auto"
            )
