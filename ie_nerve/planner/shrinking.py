"""Preprocessing's turn in each round, and whether its result is worth starting again on."""

from __future__ import annotations

from contextlib import suppress

from ie_nerve._native import Control
from ie_nerve.engines.protocol import Task
from ie_nerve.planner import policy
from ie_nerve.planner.context import Context
from ie_nerve.reduce.preprocessing import Preprocessor
from ie_nerve.reduce.reduction import Reduction

_BYTES_PER_LITERAL = 30


class Shrinking:
    def __init__(self, task: Task, context: Context, finished: bool) -> None:
        self._task, self._context = task, context
        self._preprocessor: Preprocessor | None = None
        self._share = policy.FIRST_PREPROCESSING_SHARE
        self.finished = finished

    @property
    def bytes(self) -> int:
        return _BYTES_PER_LITERAL * self._task.problem.literal_count if self._preprocessor else 0

    def work(self, effort: float, lease: Control) -> Reduction | None:
        """The formula after more preprocessing, if it is worth starting again on."""
        if not self.finished:
            with suppress(MemoryError):  # The engines may still get by.
                return self._shrunk(effort, lease)
            self.release()
            self.finished = True
        return None

    def release(self) -> None:
        self._preprocessor = None

    def _shrunk(self, effort: float, lease: Control) -> Reduction | None:
        problem, goal, kept, _ = self._task
        # Rows and circuits must not name a variable that was hidden.
        reveals = goal not in ("models", "circuit")
        preprocessor = self._preprocessor or Preprocessor(problem, goal != "count", kept, reveals)
        self._context.spent += self._share * effort
        if preprocessor.run(lease, self._share * effort) < policy.LEAST_GAIN:
            self._share = max(policy.LEAST_PREPROCESSING_SHARE, policy.SINKING * self._share)
        self._preprocessor, self.finished = preprocessor, preprocessor.finished
        shrinkage, is_early = preprocessor.shrinkage, effort < policy.EARLY_EFFORT
        self._context.journal.note("preprocess", problem, f"{shrinkage:.0%} smaller")
        if shrinkage <= (policy.EARLY_SHRINKAGE if is_early else policy.LATE_SHRINKAGE):
            return None
        self.release()
        return preprocessor.reduction()
