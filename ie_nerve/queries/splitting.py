"""Samples through plain counts, for whatever the planner counts but nothing else can sample.

One variable after the other is fixed, in proportion to the counts of its two values, until what is
left is easy. Samples go together for as long as they agree, and share those counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.queries.endings import NoModelError
from ie_nerve.queries.knowledge import Sampler
from ie_nerve.queries.pieces import shown_count
from ie_nerve.queries.rounds import assuming, plain_count

MOST_REMEMBERED = 2048
"""The splits that are kept for later samples. The first to be made are the costliest."""

Branch = tuple[int, ...]


class Splitting:
    def __init__(
        self,
        problem: Problem,
        sampler_if_easy: Callable[[Problem, Control], Sampler | None],
        control: Control,
    ) -> None:
        self._problem = problem
        self._sampler_if_easy = sampler_if_easy
        occurrences = Counter(map(abs, problem.clauses.literals))
        self._order = sorted(range(1, shown_count(problem) + 1), key=lambda v: -occurrences[v])
        self._when_true: dict[Branch, int] = {}
        self._total = self._count((), control)
        if not self._total:
            raise NoModelError

    def draw(self, number: int, random: Random, control: Control) -> list[int]:
        columns = [0] * len(self._order)
        branches: list[tuple[Branch, int, list[int]]] = [((), self._total, list(range(number)))]
        while branches:
            branch, total, samples = branches.pop()
            if len(branch) == len(self._order):
                everyone = sum(1 << sample for sample in samples)
                for literal in branch:
                    columns[abs(literal) - 1] |= everyone if literal > 0 else 0
            elif sampler := self._sampler_of(branch, control):
                for index, column in enumerate(sampler(len(samples), random, control)):
                    columns[index] |= sum(1 << each for each in _chosen(samples, column))
            else:
                variable = self._order[len(branch)]
                when_true = self._split(branch, variable, control)
                (heads,) = random.toss([(when_true, total - when_true)], len(samples))
                sides = (variable, when_true, heads), (-variable, total - when_true, ~heads)
                for literal, count, mask in sides:
                    if chosen := _chosen(samples, mask):
                        branches.append(((*branch, literal), count, chosen))
        return columns

    def _sampler_of(self, branch: Branch, control: Control) -> Sampler | None:
        if not branch or branch in self._when_true:
            return None
        return self._sampler_if_easy(assuming(self._problem, branch), control)

    def _split(self, branch: Branch, variable: int, control: Control) -> int:
        """The count of the branch where the variable is true."""
        count = self._when_true.get(branch)
        if count is None:
            count = self._count((*branch, variable), control)
            if len(self._when_true) < MOST_REMEMBERED:
                self._when_true[branch] = count
        return count

    def _count(self, branch: Branch, control: Control) -> int:
        return cast(int, plain_count(assuming(self._problem, branch), control))


def _chosen(samples: list[int], mask: int) -> list[int]:
    return [sample for place, sample in enumerate(samples) if mask >> place & 1]
