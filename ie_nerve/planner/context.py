"""What the components of one formula share. It is also the Planner that their jobs see."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from math import inf
from typing import TYPE_CHECKING

from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.engines.crew import Crew
from ie_nerve.engines.protocol import Engine, InnerPolicy, Subplan, Task, Tolerance
from ie_nerve.planner import policy, roster
from ie_nerve.planner.journal import Journal

if TYPE_CHECKING:
    from ie_nerve.planner.watch import Watch


class Context:
    """`engine` is "auto", or the name of the one engine to use.

    It `is_further` if a job has asked for its task, and not the user.
    """

    def __init__(
        self,
        engine: str = "auto",
        warn: Callable[[str], None] | None = None,
        barred: Collection[str] = (),
        is_further: bool = False,
    ) -> None:
        self.engine, self.is_further = engine, is_further
        self.journal, self.crew = Journal(), Crew()
        self.spent = 0.0
        """The work that has been handed out."""
        self.watch: Watch | None = None
        self.tolerance: Tolerance | None = None
        self._warn, self._barred = warn, barred

    @property
    def policy(self) -> InnerPolicy:
        return policy

    @property
    def forced(self) -> bool:
        return self.engine != "auto"

    @property
    def wants_bounds(self) -> bool:
        return self.watch is not None

    @property
    def settling_effort(self) -> float:
        """From this effort on, narrow bounds will do in place of the answer."""
        if self.watch:
            return self.watch.aim.first_effort
        return policy.DIGITS_EFFORT if self.tolerance else inf

    def missing_bits(self, bounds: Bounds, total: int) -> float:
        return self.watch.missing_bits(bounds, total) if self.watch else inf

    def admits(self, engine: Engine, task: Task) -> bool:
        is_chosen = self.engine in ("auto", engine.name) and engine.name not in self._barred
        is_able = engine.takes_constraints or not task.problem.has_constraints
        return is_chosen and is_able and task.goal in engine.goals

    def start(self, task: Task, barred: Sequence[str] = ()) -> Subplan:
        from ie_nerve.planner.subplan import FurtherTask

        return FurtherTask(task, Context(barred=(*barred, *roster.FALLBACKS), is_further=True))

    def warn_once(self, message: str) -> None:
        """Passes on the first warning only: many components would repeat it."""
        if self._warn is not None:
            self._warn(message)
        self._warn = None
