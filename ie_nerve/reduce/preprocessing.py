"""Preprocessing that keeps the count: which passes run, in what order, on what share of work."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import NamedTuple

from ie_nerve._native import Control, reduce
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import TUNING, Reduction, Source, split

GROWTH = 4
"""How many more clauses the elimination of a variable may add than it removes."""
HIDDEN_GROWTHS = (4, 32, 128, 512, 2048)
"""The same for a hidden variable, which stands in the way of every engine, stage by stage. The
other passes remove most of what a stage adds, and a projection is often simple in the end."""
SAFE_STAGE = 1
"""After it, hidden variables that go must make up for the literals that come."""
MOST_BLOAT = 4
"""There is no further stage once the formula has grown to so many times its literals."""
LONGEST_RESOLVENT = 12
LONGEST_HIDDEN_RESOLVENT = 60
SHORTEST_DROPPED = 3
"""Implied binary clauses stay, since they propagate cheaply."""

_NOTABLE = 0.01

Pass = Callable[[Control, float], float]


class Size(NamedTuple):
    variables: int
    hidden: int
    literals: int

    def shrinkage_from(self, before: Size) -> float:
        """The share of the variables, hidden variables or literals that went, whichever is most."""
        return max((1 - new / old for old, new in zip(before, self, strict=True) if old), default=0)


class Preprocessor:
    """Shrinks one problem, a little at a time."""

    def __init__(
        self,
        problem: Problem,
        record: bool = False,
        kept: Collection[int] = (),
        reveals: bool = True,
        stage: int = 0,
    ) -> None:
        """No `kept` variable is resolved away. With `reveals`, hidden ones may become shown."""
        self._record = record
        self._cnf = Source.of(problem).simplified(kept, TUNING, record)
        self._original = self._size = Size(*self._cnf.size)
        self._calls = 0
        self.stage = stage
        self.spent = 0.0
        self._passes: list[Pass] = [
            self._resolve_gates,
            self._vivify,
            self._find_backbone,
            self._resolve,
        ]
        if problem.hidden:
            self._passes += [self._reveal] * reveals + [self._remove_blocked]
        self._completed_at: dict[Pass, Size] = {}

    @property
    def shrinkage(self) -> float:
        """The share by which the formula has become smaller. It may be negative."""
        return self._gain_over(self._original)

    @property
    def settled(self) -> bool:
        """Whether every pass of this stage has run to its end on about the present formula."""
        return not self._due()

    @property
    def has_next_stage(self) -> bool:
        has_room = self._size.literals <= MOST_BLOAT * self._original.literals
        return self._size.hidden > 0 and has_room and self.stage + 1 < len(HIDDEN_GROWTHS)

    def begin_next_stage(self) -> None:
        self.stage += 1
        self._completed_at.pop(self._resolve, None)

    def run(self, control: Control, seconds: float) -> float:
        """Runs the passes in turn while `seconds` of work last. Returns this call's shrinkage."""
        before, end = self._size, self.spent + seconds
        while (due := self._due()) and not control.stopped:
            start = self._size
            for position, each in enumerate(due):
                allowed = (end - self.spent) / (1 if position == len(due) - 1 else 2)
                work = each(control, allowed)
                self.spent += min(work, allowed)
                self._size = Size(*self._cnf.size)
                if work < allowed:
                    self._completed_at[each] = self._size
            if self.spent >= end or self._size.shrinkage_from(start) < _NOTABLE:
                break
        return self._gain_over(before)

    def reduction(self) -> Reduction:
        return split(self._cnf, self._record)

    def _gain_over(self, before: Size) -> float:
        size = self._size
        if self.stage <= SAFE_STAGE or size.literals <= before.literals:
            return size.shrinkage_from(before)
        return 1 - (size.hidden + 4) / (before.hidden + 4) * size.literals / before.literals

    def _due(self) -> list[Pass]:
        done = self._completed_at
        return [
            each
            for each in self._passes
            if each not in done or self._size.shrinkage_from(done[each]) >= _NOTABLE
        ]

    def _resolve_gates(self, control: Control, seconds: float) -> float:
        return self._eliminate(control, seconds, 0, 0, 0)

    def _vivify(self, control: Control, seconds: float) -> float:
        self._calls += 1
        return self._cnf.vivify(control, seconds, SHORTEST_DROPPED, self._calls - 1)

    def _find_backbone(self, control: Control, seconds: float) -> float:
        return self._cnf.find_backbone(control, seconds, _conflicts_per_query(seconds))

    def _resolve(self, control: Control, seconds: float) -> float:
        conflicts = _conflicts_per_query(seconds)
        return self._eliminate(control, seconds, conflicts, GROWTH, HIDDEN_GROWTHS[self.stage])

    def _eliminate(
        self, control: Control, seconds: float, conflicts: int, growth: int, hidden_growth: int
    ) -> float:
        return self._cnf.eliminate(
            control,
            seconds,
            conflicts,
            growth,
            hidden_growth,
            LONGEST_RESOLVENT,
            LONGEST_HIDDEN_RESOLVENT,
        )

    def _reveal(self, control: Control, seconds: float) -> float:
        return self._cnf.reveal(control, seconds, _conflicts_per_query(seconds))

    def _remove_blocked(self, control: Control, seconds: float) -> float:
        return self._cnf.remove_blocked(control, seconds)


def with_added_variables(
    problem: Problem, record: bool, control: Control, seconds: float
) -> Reduction | None:
    """After bounded variable addition. None if that takes more work."""
    cnf = Source.of(problem).simplified((), TUNING, record)
    # Elimination would undo a smaller saving.
    work = cnf.add_variables(control, seconds, GROWTH + 1)
    return split(cnf, record) if work < seconds else None


def with_hidden_additions(problem: Problem, control: Control, seconds: float) -> Problem:
    """The same for any literals. The new variables are hidden, and the old keep their numbers."""
    return Problem.from_kernel(reduce.with_hidden_additions(problem, GROWTH + 1, control, seconds))


def backbone_of(source: Source, control: Control, seconds: float) -> set[int]:
    """The literals that so much work shows to hold in all models of the clauses."""
    cnf = source._replace(weights={}).simplified((), TUNING, True)
    cnf.find_backbone(control, seconds, _conflicts_per_query(seconds))
    true = source.variables + 1
    images = enumerate(memoryview(cnf.representatives()).cast("i"))
    return {each if image > 0 else -each for each, image in images if abs(image) == true}


def _conflicts_per_query(seconds: float) -> int:
    return 100 + int(4000 * seconds)
