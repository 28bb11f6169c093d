"""Preprocessing's turn in each round, and whether its result is worth starting again on."""

from __future__ import annotations

from contextlib import suppress

from ie_nerve._native import Control
from ie_nerve.compiled.answers import UNWEIGHTED_GOALS
from ie_nerve.engines.protocol import Task
from ie_nerve.engines.search.trees import Trees
from ie_nerve.planner import policy
from ie_nerve.planner.context import Context
from ie_nerve.reduce.preprocessing import Preprocessor, with_added_variables
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Reduction

_BYTES_PER_LITERAL = 30


class Shrinking:
    def __init__(self, task: Task, context: Context, stage: int | None) -> None:
        self._task, self._context = task, context
        self._preprocessor: Preprocessor | None = None
        self._share = policy.FIRST_PREPROCESSING_SHARE
        is_wanted = not context.forced or context.engine in policy.PREPROCESSED_WHEN_FORCED
        self.stage = stage if is_wanted else None
        """That of the preprocessor, or None once it has finished."""
        # Rows and circuits must name no variable but the shown ones of the task.
        self._may_show = self._may_add = is_wanted and task.goal not in UNWEIGHTED_GOALS

    @property
    def bytes(self) -> int:
        return _BYTES_PER_LITERAL * self._task.problem.literal_count if self._preprocessor else 0

    def work(self, effort: float, lease: Control) -> Reduction | None:
        """The formula after more preprocessing, if it is worth starting again on."""
        lease.activity = "preprocess"
        with suppress(MemoryError):  # The engines may still get by.
            shrunk = None if self.stage is None else self._shrunk(self.stage, effort, lease)
            return shrunk or (self._narrowed(effort, lease) if self._may_add else None)
        self.release()
        self.stage, self._may_add = None, False
        return None

    def release(self) -> None:
        self._preprocessor = None

    def _shrunk(self, stage: int, effort: float, lease: Control) -> Reduction | None:
        problem, goal, kept, *_ = self._task
        preprocessor = self._preprocessor = self._preprocessor or Preprocessor(
            problem, goal != "count", kept, self._may_show, stage
        )
        enough = policy.EARLY_SHRINKAGE if effort < policy.EARLY_EFFORT else policy.LATE_SHRINKAGE
        before, turn = preprocessor.spent, self._share * effort
        end, gain = before + turn, 0.0
        while preprocessor.spent < end and not lease.stopped:
            gain += (latest := preprocessor.run(lease, end - preprocessor.spent))
            if preprocessor.settled:
                if preprocessor.shrinkage > enough or not preprocessor.has_next_stage:
                    break
                preprocessor.begin_next_stage()
            elif latest >= policy.CONTINUING_GAIN:
                end = min(preprocessor.spent + turn, before + policy.MOST_TURNS * turn)
            else:
                break
        self._context.spent += max(turn, preprocessor.spent - before)
        if gain < policy.LEAST_GAIN:
            self._share = max(policy.LEAST_PREPROCESSING_SHARE, policy.SINKING * self._share)
        self.stage = preprocessor.stage + preprocessor.settled
        if preprocessor.settled and not preprocessor.has_next_stage:
            self.stage = None
        self._context.journal.note("preprocess", problem, f"{preprocessor.shrinkage:.0%} smaller")
        if preprocessor.shrinkage > enough or self.stage is None:
            self.release()
        return preprocessor.reduction() if preprocessor.shrinkage > enough else None

    def _narrowed(self, effort: float, lease: Control) -> Reduction | None:
        """Added variables save clauses, but only help where they lower the treewidth too."""
        problem, work = self._task.problem, policy.ADDITION_SHARE * effort
        reduction = with_added_variables(problem, self._task.goal != "count", lease, work)
        if reduction is None:
            return None
        self._may_add = False
        literals = sum(each.literal_count for each in reduction.parts)
        if literals > policy.ADDITION_SHRINKS_TO * problem.literal_count:
            return None

        def width_of(part: Problem) -> int:
            return Trees(part).improve(work, lease).width

        before, after = width_of(problem), max(map(width_of, reduction.parts), default=0)
        self._context.journal.note("add variables", problem, f"width {before} to {after}")
        return reduction if after < policy.ADDITION_NARROWS_TO * before else None
