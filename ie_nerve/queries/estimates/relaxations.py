"""Relaxations: some of a problem's clauses, few enough to count and sample exactly.

The fewer models a relaxation has, the more of its samples satisfy the whole problem.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve.counting.bounds import weight_of_all
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.rounds import count_problem
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.endings import NoModelError, check
from ie_nerve.queries.knowledge import Sampler
from ie_nerve.queries.pieces import shown_count, shown_weights
from ie_nerve.queries.sampling import Allowance, TooHardError, sampler_of_problem

TRIES = 4
"""The bisection steps of one search."""
LEAST_GAIN = 3
"""A new relaxation starts its trials afresh, so it must have so many times fewer models."""
WORTHWHILE_GAIN = 100
"""Unless its samples are as cheap: those of a circuit cost about so many free ones."""

_FREE_SECONDS = 2e-10  # For each variable of a sample.
_WEIGHTED_SECONDS = 1e-9
_COMPILED_SECONDS = 2e-8


class Relaxation(NamedTuple):
    total: int
    sampler: Sampler
    seconds_per_sample: float


class Relaxations:
    """Ever longer beginnings of one order of the clauses."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._kept = 0
        weights = shown_weights(problem) or [(1, 1)] * shown_count(problem)
        coins = cast("Sequence[tuple[int, int]]", weights)
        seconds = _WEIGHTED_SECONDS if problem.weights else _FREE_SECONDS
        self.best = Relaxation(
            weight_of_all(coins),
            lambda number, random, _: random.toss(coins, number),
            seconds * problem.variables,
        )

    def improve(self, effort: float, gain: int, control: Control) -> bool:
        """Whether counts of up to that effort found one with so many times fewer models."""
        easy, hard, found = self._kept, len(self._problem.clauses) + 1, []
        for _ in range(TRIES):
            if (middle := (easy + hard) // 2) == easy:
                break
            relaxed = self._problem._replace(clauses=Clauses.of(self._clauses[:middle]))
            bounds = count_problem(relaxed, Context(control, "auto"), effort)
            check(control)
            if bounds and bounds.exact:
                easy = middle
                found.append((middle, relaxed, bounds.ends[0]))
            else:
                hard = middle
        for kept, relaxed, count in reversed(found):
            if not count:
                raise NoModelError
            if count * gain > self.best.total:
                break
            try:
                sampler = sampler_of_problem(relaxed, control, Allowance(effort, rejects=False))
            except TooHardError:
                continue
            self._kept = kept
            self.best = Relaxation(count, sampler, _COMPILED_SECONDS * relaxed.variables)
            return True
        return False

    @cached_property
    def _clauses(self) -> list[Sequence[int]]:
        """Short ones exclude most, and those among neighbours keep the count easy."""
        clauses = list(self._problem.clauses)
        rank = _breadth_first(clauses)

        def cost(clause: Sequence[int]) -> tuple[int, int]:
            ranks = [rank[abs(each)] for each in clause]
            return len(clause), max(ranks) - min(ranks)

        return sorted(clauses, key=cost)


def _breadth_first(clauses: Sequence[Sequence[int]]) -> dict[int, int]:
    """The place of each variable in a breadth-first walk along the clauses."""
    holders = defaultdict(list)
    for index, clause in enumerate(clauses):
        for literal in clause:
            holders[abs(literal)].append(index)
    rank: dict[int, int] = {}
    seen = set()
    for start in holders:
        queue = [] if start in rank else [start]
        rank.setdefault(start, len(rank))
        for variable in queue:
            for index in holders[variable]:
                for other in () if index in seen else map(abs, clauses[index]):
                    if other not in rank:
                        rank[other] = len(rank)
                        queue.append(other)
                seen.add(index)
    return rank
