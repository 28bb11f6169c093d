"""The lookahead engine: a search that tries both values of many variables before each split.

It learns nothing. On small formulas without structure, its tree is far smaller than that of the
search that does. It can also foresee its end.
"""

import math
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Engine, Forecast, Job, Planner, Task
from ie_nerve.engines.search.jobs import GOALS, TUNING, SearchJob


class Lookahead(NamedTuple):
    """A literal's force is how much it constrains. The variable of two forceful ones is split."""

    weighing_rounds: int = 2
    """Each follows force one clause further. One gives larger trees, and three no smaller ones."""
    most_passes: int = 40
    """Over the clauses, for one component. Stopping before the fixed point seldom saves time."""
    pair_force: float = 3.5
    """A binary clause implies a literal, which is worth so many shortened ternary clauses."""
    least_force: float = 0.15
    """Of a literal that shortens no clause, since it still takes a variable away."""
    length_factor: float = 0.3
    """Each literal past the third leaves a clause this share of its force."""


MOST_VARIABLES = 2000
MOST_LITERALS = 50_000
"""Each step reads the whole component, so on larger formulas it gets nowhere."""


class LookaheadJob(SearchJob):
    method = "lookahead"
    _hands_over = False
    _spent = _done = 0.0
    _seconds = math.inf

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        report = super().advance(work, lease)
        if isinstance(report, Answer):
            return report
        self._spent += work
        before, self._done = self._done, report.progress
        # The slower of its pace so far and of late, as easy branches tend to come first.
        pace = min(self._done / self._spent, (self._done - before) / work)
        self._seconds = (1 - self._done) / pace if pace > 0 else math.inf
        return report._replace(seconds=self._seconds)

    def release(self) -> None:
        super().release()
        self._spent = self._done = 0

    def describe(self) -> str:
        return f"{super().describe()}, forecast {self._seconds:.2g} s"


def _start(task: Task, planner: Planner) -> list[Job]:
    problem = task.problem
    fits = problem.variables <= MOST_VARIABLES and problem.literal_count <= MOST_LITERALS
    # Under a projection it has few variables to choose from, and its tree is no smaller.
    if planner.forced or (fits and not problem.is_wide and not problem.hidden):
        return [LookaheadJob(task, planner, TUNING._replace(lookahead=Lookahead()))]
    return []


ENGINE = Engine("lookahead", GOALS, _start)
