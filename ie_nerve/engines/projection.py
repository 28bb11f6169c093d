"""Split on any variable now, and project later.

A search that must split on the shown variables first can have a far larger tree than one that may
choose. Where few are shown, an engine can therefore leave a circuit whose branches overlap, and
this job then lists its projected models.
"""

from __future__ import annotations

from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit, Projection
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import GIVEN_UP, Forecast, Handover, Planner, Report, Task
from ie_nerve.engines.stepwise import GivenUp, Paused, Stepwise
from ie_nerve.reduce.problem import Problem

_MOST_STEPS = 1e9
_STEP_SECONDS = 1e-7
"""For each word that it is sure to handle. There are always several times as many."""
_CIRCUIT_BYTES = 300
_CIRCUIT_SECONDS = 4e-7
"""For each model, with its share of the valuation."""


def can_project(problem: Problem) -> bool:
    return problem.hidden > 0 and 0 < problem.shown <= Projection.MOST_SHOWN


class Prospect:
    """What the projection of a circuit that is still growing will cost.

    Shown variable v is true where one of the circuit's variables `makers[v - 1]` is. Those are
    counted from 0.
    """

    def __init__(self, makers: Sequence[Sequence[int]]) -> None:
        self.makers = makers
        self._bytes, self._seconds = 0, 0.0

    def added_to(self, search: Forecast, circuit: Circuit) -> Forecast | Handover:
        """The forecast for the search and the projection together."""
        if circuit.bytes != self._bytes:  # They double now and then.
            steps = Projection.least_steps(circuit, self.makers)
            if steps > _MOST_STEPS:
                return GIVEN_UP
            self._bytes = circuit.bytes
            self._seconds = _STEP_SECONDS * steps / max(search.progress, 1e-9)
        return search._replace(seconds=search.seconds + self._seconds)


class ProjectionJob(Stepwise):
    method = "projection"

    def __init__(self, task: Task, planner: Planner, circuit: Circuit, prospect: Prospect) -> None:
        super().__init__(task, planner)
        self._circuit, self._makers = circuit, prospect.makers
        self._details = ""
        self._given = self._least_work = 0.0

    @property
    def bytes(self) -> int:
        return super().bytes or self._circuit.bytes

    def describe(self) -> str:
        return self._details

    def advance(self, work: float, lease: Control) -> Report:
        self._given += work
        return super().advance(work, lease)

    def _forecast(self) -> Forecast:
        return Forecast(max(self._least_work, 2 * self._given), super()._forecast().progress)

    def _steps(self) -> Paused[Answer]:
        problem, goal, *_ = self.task
        if (steps := Projection.least_steps(self._circuit, self._makers)) > _MOST_STEPS:
            raise GivenUp
        self._least_work = _STEP_SECONDS * steps
        yield  # So that its forecast decides its share.
        projection = Projection.of(self._circuit, self._makers)
        yield from self._to_its_end(projection)
        self._details = f"{projection.models} projected models"
        if goal == "count" and not problem.weights:
            return Answer(projection.models)
        from ie_nerve.compiled.circuits import answer_of

        if projection.models * _CIRCUIT_BYTES > self._lease.memory:
            raise MemoryError
        yield from self._saving_up(projection.models * _CIRCUIT_SECONDS)
        return answer_of(projection.circuit(), self.task, self._lease)
