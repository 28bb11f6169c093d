"""The diagrams engine: elimination over binary decision diagrams."""

from __future__ import annotations

from ie_nerve._native import diagrams
from ie_nerve.counting.bounds import exactly
from ie_nerve.counting.engines.engine import Engine, Finding, Turn

SHARES = (0.05, 0.05, 0.05, 0.25)
"""Of a round, for so many orders: the cost cannot be foreseen, and varies by far with the order."""
LAST_EFFORT = 3


class DiagramsEngine(Engine):
    name = "tables"  # A diagram is a table that stores equal parts once.
    _seed = 0

    def work(self, turn: Turn) -> Finding | None:
        if not self._problem.hidden or turn.effort > LAST_EFFORT:
            return None
        for share in SHARES:
            self._seed += 1
            count = diagrams.count(self._problem, self._seed, self._control, share * turn.effort)
            if count is not None:
                return Finding(exactly(count), "as decision diagrams")
        return None
