"""The simulation engine runs a circuit of few inputs on all their values, thousands at a time.

It needs no structure, so it serves where there is none: in multipliers and hash functions. Where
inputs are hidden, it marks the values of the shown variables in an image, and counts that.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.reduce import Netlist, find_netlist
from ie_nerve._native.simulation import MOST_IMAGED, MOST_INPUTS, Simulator
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import EMPTY, Answer, Sampler, check
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Forecast, Handover, Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise


class Tuning(NamedTuple):
    most_inner: int = 12
    """So many inputs vary within a block of bits. With more, the blocks would leave the cache."""
    sparse_bits: int = 7
    """With more shown variables than inputs by so many, a hash table is smaller than a bitmap."""
    cached_bits: int = 24
    """A bitmap over more variables is past the processor's caches, and is seldom filled."""
    image_share: float = 0.8
    """Of its memory. The rest is for the blocks of each thread."""


TUNING = Tuning()
MOST_LITERALS = 200_000
"""The gates of a larger circuit would not stay in the cache."""


class InputFinder(Stepwise):
    method = "find inputs"

    def _steps(self) -> Paused[Handover]:
        problem = self.task.problem
        netlist = yield from self._in_one_go(partial(find_netlist, problem, (), "thorough"))
        makes_image = bool(netlist.quantified) or len(netlist.inputs) > MOST_INPUTS
        if makes_image and problem.hidden and problem.shown <= MOST_IMAGED:
            whole = problem._replace(hidden=0, weights=None)
            netlist = yield from self._in_one_go(partial(find_netlist, whole, (), "thorough"))
        if netlist.quantified or len(netlist.inputs) > MOST_INPUTS:
            return GIVEN_UP
        return Handover([SimulationJob(self.task, self._planner, netlist, makes_image)])


class SimulationJob(Job):
    method = "simulation"

    def __init__(self, task: Task, planner: Planner, netlist: Netlist, makes_image: bool) -> None:
        from ie_nerve.arithmetic.midpoints import Midpoints

        super().__init__(task, planner)
        self._netlist, self._makes_image = netlist, makes_image
        weights = task.problem.shown_weights
        self._weights = Midpoints(weights if any(each != (1, 1) for each in weights) else ())
        self._simulator: Simulator | None = None
        self._details = f"{len(netlist.inputs)} inputs"

    def plan(self, work: float, lease: Control) -> Forecast:
        """A small image gets the work, and may be full after it. Any other is planned anew."""
        if self._simulator is None or not self._simulator.may_end_early:
            self._simulator = self._new_simulator(lease)
        simulator = self._simulator
        if simulator.may_end_early and self._run(simulator, work, lease):
            return Forecast(0)
        return Forecast(simulator.seconds)

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        if self._simulator is None or not self._simulator.may_end_early:
            self._simulator = self._new_simulator(lease)
        if not self._run(simulator := self._simulator, work, lease):
            self.release()
            return Forecast()
        *when_true, total = simulator.sums()
        count, task = self._weights.enclosing(total), self.task
        if task.goal == "samples":
            return Answer(count, sampler=self._sampler(simulator)) if count else EMPTY
        if task.goal == "count":
            return Answer(count)
        marginals: list[Value | None] = [None] * (2 * task.problem.shown)
        for variable, own in zip(sorted(task.kept), when_true, strict=True):
            pair = map(self._weights.enclosing, (own, total - own))
            marginals[2 * variable - 2 : 2 * variable] = pair
        return Answer(count, marginals)

    def release(self) -> None:
        self._simulator = None

    def describe(self) -> str:
        return self._details

    @property
    def bytes(self) -> int:
        return self._simulator.bytes if self._simulator else 0

    def _new_simulator(self, lease: Control) -> Simulator:
        (problem, goal, kept, *_), room = self.task, int(TUNING.image_share * lease.memory)
        given = self._netlist, problem.shown, self._makes_image, goal, sorted(kept)
        simulator = Simulator(*given, self._weights.pairs, room, TUNING)
        image = "a hash table" if simulator.is_sparse else f"a bitmap in {simulator.slices} slices"
        image = f", {image.removesuffix(' in 1 slices')}" * self._makes_image
        self._details = f"{len(self._netlist.inputs)} inputs{image}"
        return simulator

    def _run(self, simulator: Simulator, work: float, lease: Control) -> bool:
        has_finished = simulator.run(lease, work)[0]
        if not has_finished and lease.stopped:
            self.release()
        return has_finished

    def _sampler(self, simulator: Simulator) -> Sampler:
        from ie_nerve.compiled.samplers import reconstructing

        def draw(number: int, random: Random, control: Control) -> list[int]:
            columns = simulator.draw(number, random, control)
            check(control)
            return columns

        if self._makes_image:
            return draw
        stack = self._netlist.gate_stack(self.task.problem.shown)
        return reconstructing(draw, stack, are_xors=False)


def _start(task: Task, planner: Planner) -> list[Job]:
    fits = planner.forced or task.problem.literal_count <= MOST_LITERALS
    return [InputFinder(task, planner)] if fits else []


ENGINE = Engine("simulation", ("count", "marginals", "samples"), _start, as_written=True)
