"""What the components of one formula share, and the product of their counts."""

from __future__ import annotations

from collections.abc import Callable

from ie_nerve._native import Control
from ie_nerve.counting.bounds import before_counting, exactly, multiplied
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.planner.journal import Journal
from ie_nerve.counting.reduce.reduction import Reduction


class Context:
    def __init__(
        self, control: Control, engine: str, warn: Callable[[str], None] | None = None
    ) -> None:
        self.control = control
        self.engine = engine
        self.journal = Journal()
        self.out_of_memory = False
        self._warn = warn

    @property
    def at_limit(self) -> bool:
        return self.out_of_memory or self.control.stopped

    def warn_once(self, message: str) -> None:
        """Passes on the first warning only: many components would repeat it."""
        if self._warn is not None:
            self._warn(message)
        self._warn = None


def count_parts(
    reduction: Reduction, context: Context, count: Callable[[Problem], Bounds | None]
) -> Bounds | None:
    """The product of the parts' counts. Equal parts are counted once."""
    factors: list[Bounds | None] = [exactly(reduction.factor)]
    known: dict[Problem, Bounds | None] = {}
    for part in reduction.parts:
        if factors[-1] == exactly(0):
            break
        if part not in known:
            try:
                known[part] = before_counting(part) if context.at_limit else count(part)
            except MemoryError:
                context.out_of_memory = True
                known[part] = before_counting(part)
        factors.append(known[part])
    return multiplied(factors)
