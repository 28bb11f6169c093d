"""The size of a BDD varies by far with the order of its variables, so others are tried too."""

from __future__ import annotations

from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.bdd.attempt import Attempt
from ie_nerve.engines.protocol import GIVEN_UP, Forecast, Job, Planner, Report


class Restarts(Job):
    """Each turn is a new attempt like the `lasting` one. Each order gets all the sifting ratios."""

    def __init__(
        self, lasting: Attempt, planner: Planner, sifting_ratios: Sequence[float], first_seed: int
    ) -> None:
        super().__init__(lasting.task, planner)
        self.method, self.coverage = f"{lasting.method} restarts", lasting.coverage
        self._lasting, self._sifting_ratios = lasting, sifting_ratios
        self._attempts = first_seed
        self._details = ""

    def advance(self, work: float, lease: Control) -> Report:
        if self._lasting.is_hopeless:
            return GIVEN_UP
        if self._lasting.needs_no_order:
            attempt = self._lasting
        else:
            seed, variant = divmod(self._attempts, len(self._sifting_ratios))
            attempt = self._lasting.varied(seed, self._sifting_ratios[variant])
            self._attempts += 1
        report: Report | None = None
        try:
            report = attempt.advance(work, lease)
        except MemoryError:  # The next order may fit.
            pass
        finally:
            if attempt is not self._lasting or not isinstance(report, Forecast):
                attempt.release()
        self._details = attempt.describe()
        return report if isinstance(report, Answer) else Forecast()

    def describe(self) -> str:
        return self._details
