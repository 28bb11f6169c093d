"""Counts a projection by elimination over decision diagrams, whatever the clauses mean.

Hidden variables tie many shown ones together, which makes dense tables huge, and leaves the search
with components that differ in form but not in meaning. A diagram stores such parts once.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ie_nerve._native.diagrams import Reading
from ie_nerve.counting.engines.engine import Engine, Finding, Turn

if TYPE_CHECKING:
    from ie_nerve.counting.engines.diagram_count import DiagramCount

SHARES = (0.05, 0.05, 0.05, 0.2)
"""Of a round, for so many orders: the cost cannot be foreseen, and varies by far with the order."""
SIFTING_SHARE = 0.3
"""For one more attempt, which reorders as it goes, and lasts from round to round."""
SIFTING_EFFORT = 0.01
"""Below it, that one would not get as far as reordering."""
SIFTING_RATIO = 10
FIRST_SIFTING = 1 << 12
"""Reordering small diagrams is cheap, and keeps the large ones from being built."""
STUCK_HIDDEN = 0.45
STUCK_SHARE = 0.3
"""With that share of the hidden variables left, all attempts get only this much of their work."""


class EliminationEngine(Engine):
    name = "tables"  # A diagram is a table that stores equal parts once.
    _seed = 0
    _sifting: DiagramCount | None = None
    _may_sift = True

    def work(self, turn: Turn) -> Finding | None:
        if not self._problem.hidden:
            return None
        from ie_nerve.counting.engines.diagram_count import TUNING, DiagramCount, GivenUp

        if self._problem.variables > TUNING.most_levels:
            return None
        tuning = TUNING._replace(reading=Reading.plain, as_one=True)
        effort = turn.effort * (STUCK_SHARE if self._is_stuck() else 1)
        for share in SHARES:
            self._seed += 1
            attempt = DiagramCount(self._problem, self._control, tuning._replace(seed=self._seed))
            try:
                if finding := _go_on(attempt, share * effort):
                    return finding
            except (GivenUp, MemoryError):
                pass
            finally:
                attempt.close()
        if turn.effort < SIFTING_EFFORT:
            return None
        if self._may_sift:
            tuning = tuning._replace(
                sifting_ratio=SIFTING_RATIO, first_sifting=FIRST_SIFTING, first_crowd=FIRST_SIFTING
            )
            self._sifting, self._may_sift = (
                DiagramCount(self._problem, self._control, tuning),
                False,
            )
        try:
            return _go_on(self._sifting, SIFTING_SHARE * effort) if self._sifting else None
        except (GivenUp, MemoryError):
            self.rest()
            return None

    def _is_stuck(self) -> bool:
        """Whether the lasting attempt has given up, or has many hidden variables left."""
        if self._sifting is None:
            return not self._may_sift
        hidden = self._problem.hidden
        left = (1 - self._sifting.progress) * (len(self._problem.clauses) + hidden)
        return left > STUCK_HIDDEN * hidden

    @property
    def bytes(self) -> int:
        return self._sifting.bytes if self._sifting else 0

    def rest(self) -> None:
        if self._sifting:
            self._sifting.close()
        self._sifting = None


def _go_on(attempt: DiagramCount, seconds: float) -> Finding | None:
    """The call that reads the clauses stops there, so a second one uses the rest of the work."""
    return attempt.work(seconds) or (attempt.work(0) if attempt.circuit else None)
