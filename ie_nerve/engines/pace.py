"""A forecast from the progress so far."""

from math import inf
from typing import NamedTuple

from ie_nerve.engines.protocol import Forecast

RECENT = 0.5
"""The latest so much of the work. Easy parts tend to come first, so that tells the pace."""
MOST_DRIFT = 1.4
"""A forecast is steady if the whole work that it foresees has grown by no more than this factor
meanwhile."""


class _Mark(NamedTuple):
    spent: float
    done: float
    whole: float


class Pace:
    def __init__(self) -> None:
        self._marks = [_Mark(0, 0, inf)]

    def at(self, spent: float, done: float) -> Forecast:
        """After so much work in all, by the slower of the paces so far and of late."""
        marks = self._marks
        while len(marks) > 1 and marks[1].spent <= 1.1 * (1 - RECENT) * spent:
            del marks[0]
        earlier = marks[0]
        if spent <= earlier.spent:
            return Forecast(progress=done)
        pace = min(done / spent, (done - earlier.done) / (spent - earlier.spent))
        seconds = (1 - done) / pace if pace > 0 else inf
        marks.append(_Mark(spent, done, spent + seconds))
        return Forecast(
            seconds, done, is_steady=spent + seconds <= MOST_DRIFT * earlier.whole < inf
        )
