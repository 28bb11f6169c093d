"""Preprocessing's share of each round, and when its result is worth starting again on."""

from __future__ import annotations

from functools import partial

from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.counting.reduce.reduction import Reduction

# Its share of a round's effort sinks while it gains nothing.
FIRST_SHARE = 2.0
LEAST_SHARE = 0.6
SINKING = 0.7
LEAST_GAIN = 0.02

# Starting again on a smaller formula loses the search's cache and learnt clauses. Early on that is
# no loss; later the formula must have shrunk by much.
EARLY_EFFORT = 0.01
EARLY_SHRINKAGE = 0.03
LATE_SHRINKAGE = 0.15

_BYTES_PER_LITERAL = 30


class Shrinking:
    def __init__(
        self,
        problem: Problem,
        context: Context,
        finished: bool,
        record: bool = False,
        keep_shown: bool = False,
    ) -> None:
        self._problem = problem
        self._context = context
        self._begin = partial(Preprocessor, record=record, keep_shown=keep_shown)
        self._preprocessor: Preprocessor | None = None
        self._share = FIRST_SHARE
        self.finished = finished

    @property
    def bytes(self) -> int:
        return _BYTES_PER_LITERAL * self._problem.literal_count if self._preprocessor else 0

    def work(self, effort: float) -> Reduction | None:
        """The formula after more preprocessing, if it is worth starting again on."""
        if self.finished:
            return None
        try:
            return self._shrunk(effort)
        except MemoryError:  # The engines may still get by.
            self.rest()
            self.finished = True
            return None

    def rest(self) -> None:
        self._preprocessor = None

    def _shrunk(self, effort: float) -> Reduction | None:
        preprocessor = self._preprocessor or self._begin(self._problem, self._context.control)
        if preprocessor.run(self._share * effort) < LEAST_GAIN:
            self._share = max(LEAST_SHARE, SINKING * self._share)
        self._preprocessor, self.finished = preprocessor, preprocessor.finished
        shrinkage = preprocessor.shrinkage
        self._context.journal.note("preprocess", self._problem, f"{shrinkage:.0%} smaller")
        if shrinkage <= (EARLY_SHRINKAGE if effort < EARLY_EFFORT else LATE_SHRINKAGE):
            return None
        self.rest()
        return preprocessor.reduction()
