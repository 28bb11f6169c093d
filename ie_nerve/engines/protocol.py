"""What the scheduler asks of an engine.

An engine starts jobs for a task. A job advances for some work under a lease, which is a Control
with the memory and the threads that it may use meanwhile. Work is counted, not timed, in seconds
of a typical core.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple, Protocol

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import Answer, Goal
from ie_nerve.compiled.answers import Task as Task
from ie_nerve.engines.crew import Crew

NEGLIGIBLE_WORK = 1e-8
"""Rounding may leave up to so much of an allowance. That buys no step, and is never used up."""


class Tolerance(NamedTuple):
    """How wide the balls of marginals may be, where they need not be as narrow as their bits."""

    log_gap: float
    """The binary logarithm of the relative widths of a marginal and of the count, added up."""
    of_failures: bool
    """Whether that is meant of the assignments that are no models, as it is for a DNF."""


class Forecast(NamedTuple):
    """What a job says while it has no answer."""

    seconds: float = inf
    """The work that it still needs, if it can tell."""
    progress: float = 0
    """A guess at the finished share."""
    bounds: Bounds | None = None
    is_steady: bool = False
    """Whether the `seconds` have held for so long that other jobs should give way."""


class Handover(NamedTuple):
    """The job has ended without an answer, and these go on in its place."""

    jobs: Sequence[Job] = ()
    bounds: Bounds | None = None


GIVEN_UP = Handover()
Report = Answer | Forecast | Handover


class Job:
    """One way to do one task. Any method may raise MemoryError, and `release` then follows."""

    method: str
    """The name of its rule in the planner's policy."""
    has_team = False
    """Whether it takes its further threads from the crew."""
    coverage = 1.0
    """The share of the problem that has the structure that it is made for."""

    def __init__(self, task: Task, planner: Planner) -> None:
        self.task = task
        self._planner = planner

    def plan(self, work: float, lease: Control) -> Forecast | None:
        """Improves its order or its estimate. Only the jobs that the policy names are asked."""
        return None

    def advance(self, work: float, lease: Control) -> Report:
        """Goes on for so much work. A job that cannot pause starts from the beginning."""
        raise NotImplementedError

    def release(self) -> None:
        """Gives back its memory and threads. It must be able to advance again afterwards."""

    def make_room(self, most_bytes: int) -> bool:
        """Gives back its threads, and all but so much memory. False if only `release` can."""
        return self.bytes <= most_bytes

    def bounds(self) -> Bounds | None:
        """What its unfinished work shows, if that is too costly to tell in every forecast."""
        return None

    def describe(self) -> str:
        """Some figures for `--stats`."""
        return ""

    @property
    def bytes(self) -> int:
        """The memory that it holds between turns."""
        return 0


class Engine(NamedTuple):
    name: str
    goals: tuple[Goal, ...]
    start: Callable[[Task, Planner], Sequence[Job]]
    """Gives no job where it is plain at once that the engine does not apply."""
    as_written: bool = False
    """Whether it wants the component before preprocessing, which blurs gates and groups."""
    takes_constraints: bool = False
    """Whether it takes cardinality constraints and XORs."""


class InnerPolicy(Protocol):
    """What the planner's policy lays down for the inside of a turn. It gives the reasons."""

    OFFER_TICKS: float
    OFFER_PLANNING_SHARE: float
    TAKEN_BELOW: float
    ORDERING_SHARE: float
    REJECTION_HITS: int
    SAMPLE_PRICE: float
    BRANCH_PATIENCE: float
    BATCH_PATIENCE: float
    LEAST_BATCH_PATIENCE: float
    DEAR_BATCH: float


class Subplan(Protocol):
    """A further task that the planner works on, a round at a time."""

    @property
    def spent(self) -> float:
        """Its work so far."""

    @property
    def bytes(self) -> int: ...

    def advance(self, work: float, lease: Control) -> Answer | None:
        """Raises MemoryError once no engine can go on."""

    def release(self) -> None: ...


class Planner(Protocol):
    """What a job may ask of the planner that runs it."""

    @property
    def policy(self) -> InnerPolicy: ...

    @property
    def crew(self) -> Crew: ...

    @property
    def forced(self) -> bool:
        """Whether the user asked for this engine, which must then try whatever its prospects."""

    @property
    def wants_bounds(self) -> bool:
        """Whether anybody would see the bounds on an unfinished count."""

    @property
    def tolerance(self) -> Tolerance | None:
        """None unless bounds will do in place of marginals."""

    def missing_bits(self, bounds: Bounds, total: int) -> float:
        """How often the gap must halve until bounds on a count will do in its place.

        Infinite where the count itself is wanted. `total` is the weight of all assignments.
        """

    def start(self, task: Task, barred: Sequence[str] = ()) -> Subplan:
        """Simplifies a further task, and puts all engines on it but these and the fall-backs."""


def describe(numbers: dict[str, int]) -> str:
    """Statistics as text.

    >>> describe({"decisions": 12, "conflicts": 0, "cache hits": 3})
    '12 decisions, 3 cache hits'
    """
    return ", ".join(f"{number} {name}" for name, number in numbers.items() if number)
