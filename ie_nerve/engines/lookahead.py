"""The lookahead engine: a search that tries both values of many variables before each split.

It learns nothing. On small formulas without structure, its tree is far smaller than that of the
search that does. It can also foresee its end.
"""

from typing import NamedTuple

from ie_nerve._native import Control, search
from ie_nerve.engines.projection import ProjectionJob, Prospect, can_project
from ie_nerve.engines.protocol import Engine, Forecast, Handover, Job, Planner, Report, Task
from ie_nerve.engines.search.jobs import GOALS, TUNING, SearchJob
from ie_nerve.reduce.preprocessing import with_hidden_additions
from ie_nerve.reduce.problem import Problem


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
    splits_hidden: bool = False
    """Then its branches may overlap, and it must record them for a projection."""


MOST_VARIABLES = 2000
MOST_LITERALS = 50_000
"""Each step reads the whole component, so on larger formulas it gets nowhere."""
ADDITION_WORK = 10
ADDITION_SHRINKS_TO = 0.7
"""So it pays to add variables, for so many times the work of a plan, if that much is left."""


class LookaheadJob(SearchJob):
    method = "lookahead"
    _hands_over = False

    def describe(self) -> str:
        return f"{super().describe()}, forecast {self._forecast.seconds:.2g} s"


class ProjectingLookahead(LookaheadJob):
    """It splits on hidden variables too, even on some of its own, and leaves the projection."""

    method = "projecting lookahead"

    def __init__(self, task: Task, planner: Planner) -> None:
        tuning = TUNING._replace(lookahead=Lookahead(splits_hidden=True), records=True)
        super().__init__(task, planner, tuning)
        self._prospect = Prospect([[each] for each in range(task.problem.shown)])

    def plan(self, work: float, lease: Control) -> None:
        if self._trees is None:
            problem = self.task.problem
            shorter = with_hidden_additions(problem, lease, ADDITION_WORK * work)
            if shorter.literal_count < ADDITION_SHRINKS_TO * problem.literal_count:
                self.task = self.task._replace(problem=shorter)
        super().plan(work, lease)

    def advance(self, work: float, lease: Control) -> Report:
        report = super().advance(work, lease)
        if self._team and isinstance(report, Forecast):
            return self._prospect.added_to(report, self._team.recorded)
        return report

    def _answer(self, counter: search.Counter, lease: Control) -> Handover:
        return Handover(
            [ProjectionJob(self.task, self._planner, counter.circuit(), self._prospect)]
        )


def _fits(problem: Problem) -> bool:
    is_small = problem.variables <= MOST_VARIABLES and problem.literal_count <= MOST_LITERALS
    return is_small and not problem.is_wide


def _start(task: Task, planner: Planner) -> list[Job]:
    # Among the shown variables alone it has few to choose from, and its tree is no smaller.
    if planner.forced or (_fits(task.problem) and not task.problem.hidden):
        return [LookaheadJob(task, planner, TUNING._replace(lookahead=Lookahead()))]
    return []


def _start_projecting(task: Task, planner: Planner) -> list[Job]:
    takes_it = can_project(task.problem) and (planner.forced or _fits(task.problem))
    return [ProjectingLookahead(task, planner)] if takes_it else []


ENGINE = Engine("lookahead", GOALS, _start)
PROJECTING = Engine("lookahead", GOALS, _start_projecting, as_written=True)
"""Resolving hidden variables away would make its tree larger."""
