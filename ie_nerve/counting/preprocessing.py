"""Preprocessing that keeps the count: which passes run, in what order, on what share of work."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.preprocess import Workpiece
from ie_nerve.counting.problem import Problem
from ie_nerve.counting.reduction import GATHERED_SIZE, Reduction

GROWTH = 4
LONGEST_RESOLVENT = 12
SHORTEST_DROPPED = 3


class Preprocessed(NamedTuple):
    reduction: Reduction
    shrinkage: float
    """The share of the variables, hidden variables or literals that went, whichever is most."""
    finished: bool
    """Whether every pass ran to its end, so that more work would find little more."""


def preprocess(problem: Problem, control: Control, seconds: float) -> Preprocessed:
    """Runs the passes in turn, while they gain and `seconds` of work last."""
    piece = Workpiece(problem)
    conflicts = 100 + int(2000 * seconds)
    passes: tuple[tuple[float, Callable[[float], float]], ...] = (
        (0.5, lambda work: piece.vivify(control, work, SHORTEST_DROPPED)),
        (0.5, lambda work: piece.eliminate(control, work, 0, 0, LONGEST_RESOLVENT)),
        (0.6, lambda work: piece.sweep(control, work, conflicts)),
        (0.5, lambda work: piece.eliminate(control, work, conflicts, GROWTH, LONGEST_RESOLVENT)),
        (0.5, lambda work: piece.reveal(control, work, conflicts) if piece.size[1] else 0),
    )
    original = piece.size
    while True:
        before = piece.size
        finished = True
        for share, run in passes:
            allowed = share * seconds
            work = run(allowed)
            seconds -= min(work, allowed)
            finished = finished and work < allowed
        if not finished or _shrinkage(before, piece.size) < 0.02:
            break
    reduction = Reduction.from_kernel(piece.split(GATHERED_SIZE))
    return Preprocessed(reduction, _shrinkage(original, piece.size), finished)


def _shrinkage(before: tuple[int, int, int], after: tuple[int, int, int]) -> float:
    return max((1 - new / old for old, new in zip(before, after, strict=True) if old), default=0)
