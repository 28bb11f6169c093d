"""Relaxations: some of a problem's constraints, few enough to count and sample exactly.

The fewer models a relaxation has, the more of its samples satisfy the whole problem.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve._native.reduce import find_netlist
from ie_nerve.arithmetic.bounds import weight_of_all
from ie_nerve.compiled.answers import Answer, Goal
from ie_nerve.engines.estimators.cores import Core
from ie_nerve.engines.protocol import Planner, Task
from ie_nerve.engines.rejection import COMPILED_SECONDS, Proposals, can_check, plain_netlist
from ie_nerve.engines.stepwise import answer_now
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.problem import Problem

TRIES = 4
"""The bisection steps of one search."""
LEAST_GAIN = 3
"""A new relaxation starts its trials afresh, so it must have so many times fewer models."""
WORTHWHILE_GAIN = 100
"""Unless its samples are as cheap: those of a circuit cost about so many free ones."""


class Relaxation(NamedTuple):
    total: int
    """The count is this times the chance that a proposal is a hit."""
    proposals: Proposals


class Relaxations:
    """Ever longer beginnings of one order of the core's constraints.

    The first has none. Or it has just the gates of the problem as it was written, if so much work
    finds those, and they leave fewer assignments or spare the SAT calls.
    """

    def __init__(
        self, written: Problem, core: Core, work: float, planner: Planner, control: Control
    ) -> None:
        self._factor, self._problem = core
        self._planner, self._kept = planner, 0
        self._netlist = plain_netlist(core.problem, control)
        total = core.factor * weight_of_all(core.problem.shown_weights)
        self.best = Relaxation(total, Proposals(core.problem, self._netlist))
        if not can_check(written):
            return
        gates = find_netlist(written, written.constrained_variables, "cautious", control, work)[0]
        if gates and gates.gates + gates.least_values:
            own = cast(int, written.weight_of_free(gates.inputs))
            if own < total or (own == total and core.problem.hidden and not gates.quantified):
                self.best = Relaxation(own, Proposals(written, gates))

    def improve(self, work: float, gain: int, control: Control) -> bool:
        """Whether counts of so much work each found one with so many times fewer models."""
        problem, found = self._problem, []
        easy, hard = (
            self._kept,
            len(problem.xors) + len(problem.cardinalities) + len(problem.clauses) + 1,
        )
        for _ in range(TRIES):
            if (middle := (easy + hard) // 2) == easy:
                break
            if answer := self._ask("count", middle, work, control):
                easy = middle
                found.append((middle, self._factor * cast(int, answer.count)))
            else:
                hard = middle
        for kept, total in reversed(found):
            if total * gain > self.best.total:
                break
            answer = self._ask("samples", kept, 2 * work, control)
            if not total or answer:
                sampler = answer.sampler if answer else None
                proposals = Proposals(problem, self._netlist, sampler, COMPILED_SECONDS)
                self._kept, self.best = kept, Relaxation(total, proposals)
                return True
        return False

    def _ask(self, goal: Goal, kept: int, work: float, control: Control) -> Answer | None:
        """XORs and cardinality constraints come first, as each excludes far more than a clause."""
        problem = self._problem
        xors = list(problem.xors)[:kept]
        cardinalities = problem.cardinalities[: kept - len(xors)]
        clauses = Clauses.of(self._clauses[: kept - len(xors) - len(cardinalities)])
        relaxed = problem._replace(
            clauses=clauses, cardinalities=cardinalities, xors=Clauses.of(xors)
        )
        try:  # A sampler that rejects would be no quicker than the trials are.
            return answer_now(self._planner, Task(relaxed, goal), control, work, ("rejection",))
        except MemoryError:
            return None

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
