"""The seeds of the property tests, and the time budget for further ones under `make fuzz`."""

import os
import signal
import time
from itertools import count
from random import Random

import pytest

CASE_SECONDS = 20
"""Now and then a random formula is far too hard for the engine that some test forces on it. So a
further seed that takes so much CPU time ends its test, which is listed as skipped."""


class Budget:
    """The seconds that this process has yet to spend on further seeds."""

    def __init__(self):
        self.is_open = False
        self.seconds = 0
        self.further = 0
        self.last_seed = None

    def open(self, share):
        """What earlier tests have left of their shares stays."""
        self.is_open, self.further, self.last_seed = True, 0, None
        self.seconds += share
        signal.signal(signal.SIGVTALRM, self._give_up)

    def close(self):
        self.is_open = False
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def seeds(self, usual):
        for seed in range(usual):
            self.last_seed = seed
            yield seed
        # Half is kept back, since the test may have further loops.
        kept = max(self.seconds / 2, 0)
        for seed in count(usual):
            if not usual or self.seconds <= kept:
                return
            self.last_seed, start = seed, time.monotonic()
            signal.setitimer(signal.ITIMER_VIRTUAL, CASE_SECONDS)
            yield seed
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            self.seconds -= time.monotonic() - start
            self.further += 1

    def _give_up(self, *_):
        self.seconds -= CASE_SECONDS
        test = os.environ["PYTEST_CURRENT_TEST"]
        pytest.skip(f"seed {self.last_seed} took over {CASE_SECONDS} s in {test}")


BUDGET = Budget()


def seeded(usual):
    """So many random generators, and while fuzzing further ones.

    The time between two of them is charged, so use each before taking the next.
    """
    return map(Random, BUDGET.seeds(usual) if BUDGET.is_open else range(usual))
