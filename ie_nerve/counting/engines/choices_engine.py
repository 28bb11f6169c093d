"""Search over groups: a set of literals of which exactly one is true is one many-valued variable.

It walks depth first, or sweeps breadth first. Both foresee their cost roughly, and get a share of
each round that grows as the end comes into sight.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ie_nerve._native import choices
from ie_nerve.counting.bounds import exactly
from ie_nerve.counting.engines.engine import Engine, Finding, Turn


class Tuning(NamedTuple):
    least_grouped: float = 0.7
    """The share of the variables that must be in groups."""
    most_loose: float = 1
    """Clauses that span three or more groups, per variable. Each slows every step down."""
    least_likeness: float = 0.4
    """The share of its clauses that a bit of a number must have in common with another."""
    longest_group: int = 63
    """A group must fit into a word with one more bit. Longer ones are chained."""
    most_words: int = 192
    """Every step reads the whole state, so clause lists are faster on larger ones."""
    most_key_words: int = 4
    """A sweep with longer keys has too many of them."""
    revised_size: int = 4
    """A group of up to so many values removes the values that conflict with all of them."""
    slack: int = 1
    """By so many values the group to split on may be larger than the smallest."""
    ticks_per_look: float = 500
    """One more group is considered for each so many ticks that a component is likely to take."""
    shrinking: float = 2
    """A branch is taken to cost the number of values that it removes, to minus this power."""
    cache_ticks: float = 150
    """The cache is used where a look-up saves so many ticks on average."""
    split_ticks: float = 20
    """The same for the search for components, for every four values."""


TUNING = Tuning()
MOST_VARIABLES = 6000
"""More would not fit into `most_words`."""
FIRST_EFFORT = 2
"""Times the least effort: what is counted sooner never pays for the look for groups."""
FINDING_SHARE = 2
"""Of a round's effort, for that look. It is repeated if it runs out."""
SIGHT = 200
"""The share of a round is this, over the forecast in efforts."""
LEAST_SHARE = 0.15
MOST_SHARE = 12
TRAILING_SHARE = 0.1
"""Of the leader's work, for the one of walk and sweep whose forecast is worse."""
MEMORY_SHARE = 0.5
"""The search over single variables keeps a cache meanwhile."""


class Runner:
    """A walk or a sweep, and the work that it has had."""

    def __init__(self, counter: choices.Walk | choices.Sweep) -> None:
        self.counter = counter
        self.spent = 0.0
        self._marks = [(0.0, 0.0)]

    def charge(self, work: float) -> None:
        self.spent += work
        if isinstance(self.counter, choices.Walk):
            self._marks.append((self.spent, self.counter.progress))
            while self._marks[1][0] < self.spent / 2:
                del self._marks[0]

    @property
    def forecast(self) -> float:
        """The work still needed. One that has been wrong for long is not believed."""
        if isinstance(self.counter, choices.Sweep):
            left = self.counter.forecast
        else:
            # By its pace in the latter half of its work, as easy branches tend to come first.
            (spent, before), progress = self._marks[0], self.counter.progress
            gain = progress - before
            left = (self.spent - spent) * (1 - progress) / gain if gain > 0 else math.inf
        return max(left, self.spent / 4)


class ChoicesEngine(Engine):
    name = "search"
    _groups: choices.Groups | None = None
    _runners: tuple[Runner, ...] = ()
    _has_looked = False

    def work(self, turn: Turn) -> Finding | None:
        groups = self._find_groups(turn)
        if groups is None:
            return None
        if not self._runners:
            self._runners = tuple(Runner(each) for each in (groups.walk(), groups.sweep()) if each)
        spent = 0.0
        while True:
            runner = self._next_runner()
            before = runner.spent
            count = self._run(runner, max(LEAST_SHARE * turn.effort, spent / 4))
            spent += runner.spent - before
            if count is not None:
                return Finding(exactly(count), _describe(groups, runner))
            if spent >= self._share(turn) * turn.effort or self._control.stopped:
                return Finding(None, _describe(groups, runner))

    @property
    def bytes(self) -> int:
        return sum(each.counter.bytes for each in self._runners)

    def rest(self) -> None:
        self._runners = ()

    def _find_groups(self, turn: Turn) -> choices.Groups | None:
        is_due = not self._has_looked and turn.effort >= FIRST_EFFORT * turn.least_effort
        fits = self._problem.variables <= MOST_VARIABLES and not self._problem.cardinalities
        if is_due and fits:
            seconds = FINDING_SHARE * turn.effort
            self._groups, ran_out = choices.find_groups(
                self._problem, TUNING, self._control, seconds
            )
            self._has_looked = self._groups is not None or not ran_out
        return self._groups

    def _next_runner(self) -> Runner:
        leader = min(self._runners, key=lambda each: each.forecast)
        trailing = min(self._runners, key=lambda each: each.spent)
        return trailing if trailing.spent <= TRAILING_SHARE * leader.spent else leader

    def _share(self, turn: Turn) -> float:
        forecast = min(each.forecast for each in self._runners)
        return min(MOST_SHARE, SIGHT * turn.effort / forecast) if forecast else MOST_SHARE

    def _run(self, runner: Runner, seconds: float) -> int | None:
        room = int(MEMORY_SHARE * self._control.memory) - self.bytes + runner.counter.bytes
        try:
            count, work = runner.counter.run(self._control, seconds, max(0, room))
        except MemoryError:
            self._runners = tuple(each for each in self._runners if each is not runner)
            if not self._runners:
                raise
            return None
        runner.charge(work)
        return count


def _describe(groups: choices.Groups, runner: Runner) -> str:
    numbers = groups.statistics | runner.counter.statistics
    return "over groups: " + ", ".join(f"{each} {name}" for name, each in numbers.items() if each)
