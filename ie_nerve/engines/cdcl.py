"""The CDCL engine lists models with a SAT solver. It counts nothing, so it starts at once."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from ie_nerve._native import Control
from ie_nerve._native.assignments import Rows
from ie_nerve.compiled.answers import EMPTY, Answer
from ie_nerve.compiled.rows import Block, blocks_of
from ie_nerve.engines.protocol import Engine, Forecast, Job


class ListingJob(Job):
    """It answers once it has the first row."""

    method = "list by solver"
    _rows: Rows | None = None

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        problem = self.task.problem
        rows = self._rows = self._rows or Rows.by_solver(problem)
        first = Block(*rows.take(1, lease, work))
        if not first.rows:
            return EMPTY if rows.finished else Forecast()
        begun = [rows]

        def lister(control: Control) -> Iterator[Block]:
            if begun:
                return chain([first], blocks_of(begun.pop(), problem.shown, control))
            return blocks_of(Rows.by_solver(problem), problem.shown, control)

        return Answer(lister=lister)

    def release(self) -> None:
        self._rows = None


ENGINE = Engine("cdcl", ("models",), lambda *given: [ListingJob(*given)], as_written=True)
