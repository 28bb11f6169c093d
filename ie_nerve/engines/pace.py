"""A forecast from the progress so far."""

from math import inf

from ie_nerve.engines.protocol import Forecast

MOST_DRIFT = 1.4
"""A forecast is steady if the whole work that it foresees has grown by no more than this factor,
while the work done has doubled."""


class Pace:
    def __init__(self) -> None:
        self._spent = self._done = 0.0
        self._wholes = [(0.0, inf)]
        """The work done, and the whole work that was then foreseen."""

    def after(self, work: float, done: float) -> Forecast:
        """By the slower of the paces so far and of late, as the easy parts tend to come first."""
        self._spent += work
        before, self._done = self._done, done
        pace = min(done / self._spent, (done - before) / work) if work > 0 else 0
        seconds = (1 - done) / pace if pace > 0 else inf
        self._wholes.append((self._spent, self._spent + seconds))
        while len(self._wholes) > 2 and self._wholes[1][0] <= 0.55 * self._spent:
            del self._wholes[0]
        is_steady = self._spent + seconds <= MOST_DRIFT * self._wholes[0][1] < inf
        return Forecast(seconds, done, is_steady=is_steady)
