"""Counts and marginals in the XORs' space of solutions, where a clause fails on a subspace."""

from __future__ import annotations

from ie_nerve._native import Control, xor
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Forecast, Job, Planner, Task, describe
from ie_nerve.engines.xor.system import System

LISTING_BIAS = 1.0


class AffineJob(Job):
    method = "affine space"

    def __init__(self, task: Task, planner: Planner, system: System, dimensions: int) -> None:
        super().__init__(task, planner)
        self._forms = system.forms(with_others=task.goal == "marginals")
        self._kernel = xor.AffineCounter(system.clauses_over(self._forms), dimensions, LISTING_BIAS)
        free = set(range(1, task.problem.shown + 1)).difference(system.constrained, system.solved)
        self._outside = task.problem.weight_of_free(free)
        # A form with a further parameter is 1 in half of the models, and needs no probe.
        forms = self._forms.values() if task.goal == "marginals" else ()
        self._probes = [1, *{form & ~1 for form in forms if not form >> dimensions + 1}]
        self._literals = system.rest.literal_count

    def plan(self, work: float, lease: Control) -> Forecast:
        return Forecast(self._kernel.estimate * (1 + len(self._probes) / (1 + self._literals)))

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        if (points := self._kernel.count(self._probes, lease, work)[0]) is None:
            return Forecast()
        total = self._outside * points[0]
        if self.task.goal == "count":
            return Answer(total)
        assert isinstance(total, int)
        half = total >> 1
        ones = {form: self._outside * each for form, each in zip(self._probes, points, strict=True)}
        marginals: list[Value | None] = []
        for variable in range(1, self.task.problem.shown + 1):
            form = self._forms[variable]
            pair = (ones[form & ~1], total - ones[form & ~1]) if form & ~1 in ones else (half, half)
            marginals += reversed(pair) if form & 1 else pair
        return Answer(total, marginals)

    def describe(self) -> str:
        numbers = {"splits": self._kernel.splits, "listings": self._kernel.listings}
        return f"in the XORs' space, {describe(numbers)}".removesuffix(", ")


def start(task: Task, planner: Planner, system: System) -> list[Job]:
    if task.goal not in ("count", "marginals") or not system.is_affine:
        return []
    constrained, weights = system.constrained, task.problem.weights or ()
    weighted = {variable for variable, pair in enumerate(weights, start=1) if pair != (1, 1)}
    if weighted & constrained or (weighted and task.goal == "marginals"):
        return []
    dimensions = len(constrained) - len(system.parities)
    fits = dimensions <= xor.MOST_DIMENSIONS
    return [AffineJob(task, planner, system, dimensions)] if fits else []
