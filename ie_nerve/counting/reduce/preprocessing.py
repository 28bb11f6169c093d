"""Preprocessing that keeps the count: which passes run, in what order, on what share of work."""

from __future__ import annotations

from collections.abc import Callable

from ie_nerve._native import Control
from ie_nerve._native.preprocess import Workpiece
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.reduce.reduction import TUNING, Reduction

GROWTH = 4
"""How many more clauses the elimination of a variable may add than it removes."""
HIDDEN_GROWTH = 32
"""The same for a hidden variable, which stands in the way of every engine."""
LONGEST_RESOLVENT = 12
SHORTEST_DROPPED = 3
"""Implied binary clauses stay, since they propagate cheaply."""

_NOTABLE = 0.01

Size = tuple[int, int, int]
Pass = Callable[[float], float]


class Preprocessor:
    """Shrinks one problem, a little at a time."""

    def __init__(
        self, problem: Problem, control: Control, record: bool = False, keep_shown: bool = False
    ) -> None:
        """With `keep_shown`, no shown variable is resolved away, and no hidden one is shown."""
        self._keep_shown = keep_shown
        self._control = control
        self._piece = Workpiece(problem, TUNING, record)
        self._original = self._size = self._piece.size
        self._calls = 0
        self._passes: list[Pass] = [self._resolve_gates, self._vivify, self._sweep, self._resolve]
        if problem.hidden:
            self._passes += [self._unblock] if keep_shown else [self._reveal, self._unblock]
        self._completed_at: dict[Pass, Size] = {}

    @property
    def shrinkage(self) -> float:
        """The share of the variables, hidden variables or literals that went, whichever is most."""
        return _shrinkage(self._original, self._size)

    @property
    def finished(self) -> bool:
        """Whether every pass has run to its end on about the present formula."""
        return not self._due()

    def run(self, seconds: float) -> float:
        """Runs the passes in turn while `seconds` of work last. Returns this call's shrinkage."""
        before = self._size
        while (due := self._due()) and not self._control.stopped:
            start = self._size
            for position, each in enumerate(due):
                allowed = seconds if position == len(due) - 1 else seconds / 2
                work = each(allowed)
                seconds -= min(work, allowed)
                self._size = self._piece.size
                if work < allowed:
                    self._completed_at[each] = self._size
            if seconds <= 0 or _shrinkage(start, self._size) < _NOTABLE:
                break
        return _shrinkage(before, self._size)

    def reduction(self) -> Reduction:
        return Reduction.from_kernel(self._piece.split())

    def _due(self) -> list[Pass]:
        done = self._completed_at
        return [
            each
            for each in self._passes
            if each not in done or _shrinkage(done[each], self._size) >= _NOTABLE
        ]

    def _resolve_gates(self, seconds: float) -> float:
        return self._piece.eliminate(
            self._control, seconds, 0, 0, 0, LONGEST_RESOLVENT, self._keep_shown
        )

    def _vivify(self, seconds: float) -> float:
        self._calls += 1
        return self._piece.vivify(self._control, seconds, SHORTEST_DROPPED, self._calls - 1)

    def _sweep(self, seconds: float) -> float:
        return self._piece.sweep(self._control, seconds, _conflicts_per_query(seconds))

    def _resolve(self, seconds: float) -> float:
        conflicts = _conflicts_per_query(seconds)
        return self._piece.eliminate(
            self._control,
            seconds,
            conflicts,
            GROWTH,
            HIDDEN_GROWTH,
            LONGEST_RESOLVENT,
            self._keep_shown,
        )

    def _reveal(self, seconds: float) -> float:
        return self._piece.reveal(self._control, seconds, _conflicts_per_query(seconds))

    def _unblock(self, seconds: float) -> float:
        return self._piece.unblock(self._control, seconds)


def _conflicts_per_query(seconds: float) -> int:
    return 100 + int(4000 * seconds)


def _shrinkage(before: Size, after: Size) -> float:
    return max((1 - new / old for old, new in zip(before, after, strict=True) if old), default=0)
