"""Preprocessing that keeps the count: which passes run, in what order, on what share of work."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ie_nerve._native import Control
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import TUNING, Reduction, Source, split

GROWTH = 4
"""How many more clauses the elimination of a variable may add than it removes."""
HIDDEN_GROWTH = 32
"""The same for a hidden variable, which stands in the way of every engine."""
LONGEST_RESOLVENT = 12
SHORTEST_DROPPED = 3
"""Implied binary clauses stay, since they propagate cheaply."""

_NOTABLE = 0.01

Size = tuple[int, int, int]
Pass = Callable[[Control, float], float]


class Preprocessor:
    """Shrinks one problem, a little at a time."""

    def __init__(
        self,
        problem: Problem,
        record: bool = False,
        kept: Collection[int] = (),
        reveals: bool = True,
    ) -> None:
        """No `kept` variable is resolved away. With `reveals`, hidden ones may become shown."""
        self._record = record
        self._cnf = Source.of(problem).simplified(kept, TUNING, record)
        self._original = self._size = self._cnf.size
        self._calls = 0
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
        """The share of the variables, hidden variables or literals that went, whichever is most."""
        return _shrinkage(self._original, self._size)

    @property
    def finished(self) -> bool:
        """Whether every pass has run to its end on about the present formula."""
        return not self._due()

    def run(self, control: Control, seconds: float) -> float:
        """Runs the passes in turn while `seconds` of work last. Returns this call's shrinkage."""
        before = self._size
        while (due := self._due()) and not control.stopped:
            start = self._size
            for position, each in enumerate(due):
                allowed = seconds if position == len(due) - 1 else seconds / 2
                work = each(control, allowed)
                seconds -= min(work, allowed)
                self._size = self._cnf.size
                if work < allowed:
                    self._completed_at[each] = self._size
            if seconds <= 0 or _shrinkage(start, self._size) < _NOTABLE:
                break
        return _shrinkage(before, self._size)

    def reduction(self) -> Reduction:
        return split(self._cnf, self._record)

    def _due(self) -> list[Pass]:
        done = self._completed_at
        return [
            each
            for each in self._passes
            if each not in done or _shrinkage(done[each], self._size) >= _NOTABLE
        ]

    def _resolve_gates(self, control: Control, seconds: float) -> float:
        return self._cnf.eliminate(control, seconds, 0, 0, 0, LONGEST_RESOLVENT)

    def _vivify(self, control: Control, seconds: float) -> float:
        self._calls += 1
        return self._cnf.vivify(control, seconds, SHORTEST_DROPPED, self._calls - 1)

    def _find_backbone(self, control: Control, seconds: float) -> float:
        return self._cnf.find_backbone(control, seconds, _conflicts_per_query(seconds))

    def _resolve(self, control: Control, seconds: float) -> float:
        conflicts = _conflicts_per_query(seconds)
        return self._cnf.eliminate(
            control,
            seconds,
            conflicts,
            GROWTH,
            HIDDEN_GROWTH,
            LONGEST_RESOLVENT,
        )

    def _reveal(self, control: Control, seconds: float) -> float:
        return self._cnf.reveal(control, seconds, _conflicts_per_query(seconds))

    def _remove_blocked(self, control: Control, seconds: float) -> float:
        return self._cnf.remove_blocked(control, seconds)


def backbone_of(source: Source, control: Control, seconds: float) -> set[int]:
    """The literals that so much work shows to hold in all models of the clauses."""
    cnf = source._replace(weights={}).simplified((), TUNING, True)
    cnf.find_backbone(control, seconds, _conflicts_per_query(seconds))
    true = source.variables + 1
    images = enumerate(memoryview(cnf.representatives()).cast("i"))
    return {each if image > 0 else -each for each, image in images if abs(image) == true}


def _conflicts_per_query(seconds: float) -> int:
    return 100 + int(4000 * seconds)


def _shrinkage(before: Size, after: Size) -> float:
    return max((1 - new / old for old, new in zip(before, after, strict=True) if old), default=0)
