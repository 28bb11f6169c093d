"""The fall-back: marginals, samples and sizes from many counts, by the whole planner.

It is slow, but it serves whatever is counted: by an engine that cannot go backwards, or within a
memory that no circuit fits.
"""

from __future__ import annotations

from collections import Counter
from math import inf
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, scatter
from ie_nerve.arithmetic.interpolation import interpolated
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import EMPTY, Answer, Goal, Sampler
from ie_nerve.engines.protocol import Engine, Forecast, Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise, answer_now
from ie_nerve.reduce.problem import Problem

MOST_REMEMBERED = 2048
"""The splits that are kept for later samples. The first to be made are the costliest."""

Branch = tuple[int, ...]


class _Counting(Stepwise):
    _cost = inf
    """The work of the latest count."""

    def _count(self, problem: Problem) -> Paused[Value]:
        before = self._asked
        answer = yield from self._answer_to(Task(problem))
        self._cost = self._asked - before
        return cast(Value, answer.count)


class _Series(_Counting):
    """It knows how many counts are missing."""

    _missing = 0

    def _forecast(self) -> Forecast:
        return Forecast(self._cost * max(1, self._missing))


class MarginalsByCounts(_Series):
    method = "marginals by counts"

    def _steps(self) -> Paused[Answer]:
        problem, self._missing = self.task.problem, len(self.task.kept)
        total = yield from self._count(problem)
        marginals: list[Value | None] = [None] * (2 * problem.shown)
        for variable in sorted(self.task.kept):
            when_true = yield from self._count(problem.assuming([variable]))
            marginals[2 * variable - 2 : 2 * variable] = when_true, total - when_true
            self._missing -= 1
        return Answer(total, marginals)


class SamplesByCounts(_Counting):
    method = "samples by counts"

    def _steps(self) -> Paused[Answer]:
        policy = self._planner.policy
        if not (total := cast(int, (yield from self._count(self.task.problem)))):
            return EMPTY
        yield from self._saving_up(policy.SAMPLE_PRICE * self._cost)
        allowed = policy.BRANCH_PATIENCE * self._cost
        return Answer(total, sampler=SelfReduction(self.task, self._planner, total, allowed).draw)


class SizesByCounts(_Series):
    """The sizes are the coefficients of a polynomial, and each of its values is a count."""

    method = "sizes by counts"

    def _steps(self) -> Paused[Answer]:
        problem, degrees = self.task.problem, self.task.degrees
        self._missing, values = sum(map(max, degrees)) + 1, []
        for point in range(1, self._missing + 1):
            pairs = zip(problem.shown_weights, degrees, strict=True)
            weights = [(a * point**up, b * point**down) for (a, b), (up, down) in pairs]
            weighted = problem._replace(weights=(*weights, *[(1, 1)] * problem.hidden))
            values.append((yield from self._count(weighted)))
            self._missing -= 1
        return Answer(sizes=interpolated(values))


class Recount(_Counting):
    """Ends the search for a circuit, where each further question is cheaper without one."""

    method = "count in place of a circuit"

    def _steps(self) -> Paused[Answer]:
        return Answer((yield from self._count(self.task.problem)))


class SelfReduction:
    """Fixes one variable after the other, in proportion to the counts of its two values, until so
    much `work` finds a sampler for the rest. Samples share the counts for as long as they agree."""

    def __init__(self, task: Task, planner: Planner, total: int, work: float) -> None:
        self._problem, self._planner, self._total, self._work = task.problem, planner, total, work
        occurrences = Counter(map(abs, task.problem.clauses.literals))
        self._order = sorted(range(1, task.problem.shown + 1), key=lambda v: -occurrences[v])
        self._when_true: dict[Branch, int] = {}

    def draw(self, number: int, random: Random, control: Control) -> list[int]:
        columns = [0] * len(self._order)
        branches: list[tuple[Branch, int, int]] = [((), self._total, (1 << number) - 1)]
        while branches:
            branch, total, lanes = branches.pop()
            if len(branch) == len(self._order):
                for literal in branch:
                    columns[abs(literal) - 1] |= lanes if literal > 0 else 0
            elif sampler := self._sampler_of(branch, control):
                drawn = scatter(sampler(lanes.bit_count(), random, control), lanes)
                columns = [old | new for old, new in zip(columns, drawn, strict=True)]
            else:
                variable = self._order[len(branch)]
                when_true = self._split(branch, variable, control)
                (heads,) = random.toss([(when_true, total - when_true)], number)
                sides = (variable, when_true, heads), (-variable, total - when_true, ~heads)
                branches += [
                    ((*branch, v), n, lanes & mask) for v, n, mask in sides if lanes & mask
                ]
        return columns

    def _sampler_of(self, branch: Branch, control: Control) -> Sampler | None:
        if not branch or branch in self._when_true:
            return None
        task = Task(self._problem.assuming(branch), "samples")
        try:
            answer = answer_now(self._planner, task, control, self._work)
        except MemoryError:
            return None
        return answer.sampler if answer else None

    def _split(self, branch: Branch, variable: int, control: Control) -> int:
        """The count of the branch where the variable is true."""
        if (count := self._when_true.get(branch)) is None:
            task = Task(self._problem.assuming((*branch, variable)))
            count = cast(int, cast(Answer, answer_now(self._planner, task, control)).count)
            if len(self._when_true) < MOST_REMEMBERED:
                self._when_true[branch] = count
        return count


_JOBS: dict[Goal, type[Job]] = {
    "marginals": MarginalsByCounts,
    "samples": SamplesByCounts,
    "sizes": SizesByCounts,
}


def _start(task: Task, planner: Planner) -> list[Job]:
    return [_JOBS[task.goal](task, planner)]


ENGINE = Engine("conditioning", tuple(_JOBS), _start, True, True)
RECOUNT = Engine("conditioning", ("ddnnf",), lambda *given: [Recount(*given)], True, True)
