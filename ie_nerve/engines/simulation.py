"""The simulation engine runs a circuit of few inputs on all their values, thousands at a time.

It needs no structure, so it serves where there is none: in multipliers and hash functions.
"""

from __future__ import annotations

from functools import partial

from ie_nerve._native import Control
from ie_nerve._native.reduce import find_netlist
from ie_nerve._native.simulation import MOST_INPUTS, Simulator
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Forecast, Handover, Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise

MOST_LITERALS = 200_000
"""The gates of a larger circuit would not stay in the cache."""


class InputFinder(Stepwise):
    method = "find inputs"

    def _steps(self) -> Paused[Handover]:
        netlist = yield from self._in_one_go(
            partial(find_netlist, self.task.problem, (), "cautious")
        )
        if netlist.quantified or len(netlist.inputs) > MOST_INPUTS:
            return GIVEN_UP
        simulator = Simulator(netlist, sorted(self.task.kept))
        return Handover([SimulationJob(self.task, self._planner, simulator, len(netlist.inputs))])


class SimulationJob(Job):
    method = "simulation"

    def __init__(self, task: Task, planner: Planner, simulator: Simulator, inputs: int) -> None:
        super().__init__(task, planner)
        self._simulator, self._inputs = simulator, inputs

    def plan(self, work: float, lease: Control) -> Forecast:
        return Forecast(self._simulator.estimate)

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        if (counts := self._simulator.run(lease, work)[0]) is None:
            return Forecast()
        total = counts.pop()
        if self.task.goal == "count":
            return Answer(total)
        marginals: list[Value | None] = [None] * (2 * self.task.problem.shown)
        for variable, when_true in zip(sorted(self.task.kept), counts, strict=True):
            marginals[2 * variable - 2 : 2 * variable] = when_true, total - when_true
        return Answer(total, marginals)

    def describe(self) -> str:
        return f"{self._inputs} inputs"


def _start(task: Task, planner: Planner) -> list[Job]:
    problem = task.problem
    is_plain = all(pair == (1, 1) for pair in problem.weights or ())
    fits = planner.forced or problem.literal_count <= MOST_LITERALS
    return [InputFinder(task, planner)] if is_plain and fits else []


ENGINE = Engine("simulation", ("count", "marginals"), _start, as_written=True)
