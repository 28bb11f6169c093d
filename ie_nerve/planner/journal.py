"""The record of what the planner did, for `--stats`."""

from __future__ import annotations

import math
import time

from ie_nerve.planner.outcome import Step
from ie_nerve.reduce.problem import Problem

_MOST_STEPS = 200


class Journal:
    """Each step is charged the time since the one before."""

    def __init__(self) -> None:
        self._steps: list[Step] = []
        self._left_out = 0
        self._engines: dict[str, None] = {}
        self._last = time.perf_counter()

    def note(
        self,
        action: str,
        problem: Problem,
        result: str,
        estimates: dict[str, float] | None = None,
    ) -> None:
        if len(self._steps) >= _MOST_STEPS:
            self._left_out += 1
            return
        now = time.perf_counter()
        size = problem.variables, len(problem.clauses)
        finite = {name: each for name, each in (estimates or {}).items() if each < math.inf}
        self._steps.append(Step(action, *size, finite, now - self._last, result))
        self._last = now

    def credit(self, engine: str) -> None:
        self._engines[engine] = None

    @property
    def engines(self) -> str:
        """Those that counted, or "simplify" if none was needed."""
        return "+".join(sorted(self._engines)) or "simplify"

    @property
    def steps(self) -> tuple[Step, ...]:
        if not self._left_out:
            return tuple(self._steps)
        seconds = time.perf_counter() - self._last
        return (*self._steps, Step("more", 0, 0, {}, seconds, f"{self._left_out} further steps"))
