"""What the planner asks of an engine. All amounts of work are in seconds of a typical core."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple

from ie_nerve._native import Control
from ie_nerve.counting.cnf_problem import Bounds, Problem

CountBranch = Callable[[Problem, Control], "Bounds | None"]


class Finding(NamedTuple):
    """What a piece of work has shown. None is no bounds at all."""

    bounds: Bounds | None
    details: str = ""


class Turn(NamedTuple):
    """One round on one component."""

    effort: float
    least_effort: float
    """About what it takes to set a kernel up."""
    is_first: bool
    estimates: Mapping[str, float]
    """The latest of each engine, by name."""
    forced: bool
    """Whether the user asked for this engine, which must then do without the others."""
    count_branch: CountBranch
    """Plans and counts a further problem, under the limits that it is given."""
    count_within: Callable[[Problem, float], Bounds | None] = lambda *_: None
    """The same under this one's limits, in rounds of up to some effort."""
    has_threads: bool = True
    """Whether this engine may keep the other threads busy between its turns."""


class Engine:
    """One way to count one component.

    An engine that can foresee its cost has `estimate` and `run`: it is run in one go once that is
    cheap enough. One that cannot has `work`, and takes its share of every round. Any of them may
    raise MemoryError, and is then told to `rest`.
    """

    name: ClassVar[str]
    """What results call it."""
    claims_threads = False
    """Whether its end is in sight, so that the other threads should help it alone."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem = problem
        self._control = control

    def estimate(self, turn: Turn) -> float | None:
        """The work that `run` would take, as far as a share of the round's effort can tell."""
        return None

    def patience(self, turn: Turn) -> float:
        """By how much its estimate may pass what the planner usually accepts."""
        return 1

    def run(self, budget: float) -> Finding:
        """Counts from the start, until the budget is spent."""
        return Finding(None)

    def work(self, turn: Turn) -> Finding | None:
        """Goes on for its share of the round. None if it sits this one out."""
        return None

    def bounds(self) -> Bounds | None:
        """What its unfinished work shows."""
        return None

    @property
    def bytes(self) -> int:
        """The memory that it holds between rounds."""
        return 0

    def rest(self) -> None:
        """Gives back its memory and threads. It may be asked to work again."""
