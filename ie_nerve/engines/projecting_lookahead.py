"""The lookahead under a small projection. It splits on any variable, and projects afterwards."""

from ie_nerve._native import Control, search
from ie_nerve.compiled.answers import GOALS
from ie_nerve.engines.lookahead import Lookahead, LookaheadJob, fits
from ie_nerve.engines.projection import ProjectionJob, Prospect, can_project
from ie_nerve.engines.protocol import Engine, Forecast, Handover, Job, Planner, Report, Task
from ie_nerve.engines.search.jobs import TUNING
from ie_nerve.reduce.preprocessing import with_hidden_additions

ADDITION_WORK = 10
"""For bounded variable addition, in units of the work of a plan."""
ADDITION_SHRINKS_TO = 0.7
"""Its result is searched if it has at most this part of the literals."""


class ProjectingLookahead(LookaheadJob):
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


def _start(task: Task, planner: Planner) -> list[Job]:
    takes_it = can_project(task.problem) and (planner.forced or fits(task.problem))
    return [ProjectingLookahead(task, planner)] if takes_it else []


ENGINE = Engine("lookahead", GOALS, _start, as_written=True)
"""Resolving hidden variables away would make its tree larger."""
