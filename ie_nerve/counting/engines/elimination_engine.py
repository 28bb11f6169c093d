"""Counts a projection by elimination over decision diagrams, whatever the clauses mean.

Hidden variables tie many shown ones together, which makes dense tables huge, and leaves the search
with components that differ in form but not in meaning. A diagram stores such parts once.
"""

from __future__ import annotations

from ie_nerve._native.diagrams import Reading
from ie_nerve.counting.engines.engine import Engine, Finding, Turn

SHARES = (0.05, 0.05, 0.05, 0.25)
"""Of a round, for so many orders: the cost cannot be foreseen, and varies by far with the order."""


class EliminationEngine(Engine):
    name = "tables"  # A diagram is a table that stores equal parts once.
    _seed = 0

    def work(self, turn: Turn) -> Finding | None:
        if not self._problem.hidden:
            return None
        from ie_nerve.counting.engines.diagram_count import TUNING, DiagramCount, GivenUp

        if self._problem.variables > TUNING.most_levels:
            return None
        for share in SHARES:
            self._seed += 1
            tuning = TUNING._replace(reading=Reading.plain, as_one=True, seed=self._seed)
            attempt = DiagramCount(self._problem, self._control, tuning)
            try:
                attempt.work(share * turn.effort)
                if attempt.circuit and (finding := attempt.work(0)):
                    return finding
            except (GivenUp, MemoryError):
                pass
            finally:
                attempt.close()
        return None
