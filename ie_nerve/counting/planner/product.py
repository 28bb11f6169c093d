"""The components of a formula are worked on in turn, since any one of them may count 0."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

from ie_nerve._native import simplify
from ie_nerve.counting.bounds import before_counting, exactly, multiplied
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.reduce.reduction import Reduction

FIRST_TURN_EFFORT = 0.01
"""Most components need less, and are never put aside."""
SOLVER_SHARE = 0.2
"""Of a waiting component's effort, for the question whether it has a model at all."""
WAITING_MEMORY_SHARE = 0.25
"""Once the waiting components hold so much, the one at hand is finished first."""


class Progress(Protocol):
    """A count that goes on one step at a time."""

    @property
    def effort(self) -> float:
        """That of the next step."""

    @property
    def bytes(self) -> int: ...

    @property
    def finished(self) -> bool: ...

    def step(self) -> None: ...

    def close(self) -> Bounds | None:
        """Gives back memory and threads, and tells what is known."""


def finish(count: Progress, context: Context, most_effort: float = math.inf) -> Bounds | None:
    """The count, or what is known of it at a limit."""
    try:
        while not count.finished and not context.at_limit and count.effort <= most_effort:
            count.step()
    except MemoryError:
        context.out_of_memory = True
    finally:
        bounds = count.close()
    return bounds


class Product:
    """The count of a reduction. Equal parts are counted once."""

    def __init__(
        self, reduction: Reduction, context: Context, begin: Callable[[Problem], Progress]
    ) -> None:
        self._reduction = reduction
        self._context = context
        self._begin = begin
        self._fresh = list(dict.fromkeys(reduction.parts))[::-1]
        self._open: dict[Problem, Progress] = {}
        self._known: dict[Problem, Bounds | None] = {}
        self._satisfiable: set[Problem] = set()
        self._is_zero = not reduction.factor

    @property
    def effort(self) -> float:
        return min((each.effort for each in self._open.values()), default=0)

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self._open.values())

    @property
    def finished(self) -> bool:
        return self._is_zero or not (self._fresh or self._open)

    def step(self) -> None:
        """Gives a turn to a part that has had none, or else to the one that has had least."""
        control = self._context.control
        crowded = self.bytes > WAITING_MEMORY_SHARE * control.memory
        if crowded and self._open:
            part = max(self._open, key=lambda each: self._open[each].bytes)
        elif self._fresh:
            part = self._fresh.pop()
            self._open[part] = self._begin(part)
        else:
            part = min(self._open, key=lambda each: self._open[each].effort)
        count = self._open[part]

        held_back = min(self.bytes - count.bytes, control.memory // 2)
        control.memory -= held_back
        try:
            count.step()
            while count.effort < FIRST_TURN_EFFORT and not (
                count.finished or self._context.at_limit
            ):
                count.step()
        finally:
            control.memory += held_back

        if count.finished:
            self._known[part] = self._open.pop(part).close()
            self._is_zero = self._known[part] == exactly(0)
        elif len(self._reduction.parts) > 1 and part not in self._satisfiable:
            verdict = simplify.is_satisfiable(part, control, SOLVER_SHARE * count.effort)
            self._is_zero = verdict is False
            if verdict:
                self._satisfiable.add(part)

    def close(self) -> Bounds | None:
        while self._open:
            part, count = self._open.popitem()
            self._known[part] = count.close()
        if self._is_zero:
            return exactly(0)
        known = self._known | {part: before_counting(part) for part in self._fresh}
        factors = (known.get(part) for part in self._reduction.parts)
        return multiplied([exactly(self._reduction.factor), *factors])
