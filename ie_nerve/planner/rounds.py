"""What the scheduler knows of its jobs, and so what the policy decides by."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from ie_nerve.engines.protocol import Forecast, Job, Task


class Slot:
    """A job, and the work that it has had."""

    def __init__(self, engine: str, job: Job) -> None:
        self.engine, self.job = engine, job
        self.forecast: Forecast | None = None
        self.spent = 0.0
        """Since it last gave back its memory."""
        self.turn: list[float] = []
        """The slices of work that it has had in this round."""
        self.has_overrun = False
        self.is_outdated = False
        """Whether the others have gone on to a smaller formula."""
        self.memory_failures = 0

    @property
    def seconds(self) -> float:
        """The work that it still needs, by its forecast."""
        return (self.forecast or Forecast()).seconds

    @property
    def progress(self) -> float:
        return (self.forecast or Forecast()).progress


def steady_seconds(slots: Sequence[Slot]) -> float:
    steady = (each.seconds for each in slots if each.forecast and each.forecast.is_steady)
    return min(steady, default=inf)


class Round(NamedTuple):
    """One round of some jobs on one component."""

    task: Task
    slots: Sequence[Slot]
    effort: float
    least_effort: float
    """About what it takes to set a kernel up."""
    is_first: bool
    forced: bool
    available: float
    """The work that the time limit leaves, on all threads."""
    settling_effort: float
    """From this effort on, narrow bounds will do in place of the count. It may be infinite."""
    rival_seconds: float
    """The least steady forecast in the component's other line."""
    rival_searched: float
    """The finished share of the search in that line."""
    is_crew_busy: bool

    @property
    def lead(self) -> float:
        """The least steady forecast of all."""
        return min(self.rival_seconds, steady_seconds(self.slots))

    def slots_of(self, *methods: str) -> Iterator[Slot]:
        return (each for each in self.slots if each.job.method in methods)
