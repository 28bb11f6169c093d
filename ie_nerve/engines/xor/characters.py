"""[an XOR holds] = (1 + s) / 2, where s is 1 if it holds and -1 if not.

So the count is the mean, over all sums of XORs, of the other clauses' count with s as a weight.
The same goes for each marginal.
"""

from __future__ import annotations

from typing import cast

from ie_nerve.arithmetic.numbers import Value, halved
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise
from ie_nerve.reduce.gauss import Parity, members_of

MOST_XORS = 12
"""Each further one doubles the signed counts."""


class CharactersJob(Stepwise):
    method = "characters"

    def __init__(self, task: Task, planner: Planner, parities: list[Parity]) -> None:
        super().__init__(task, planner)
        self._parities = parities
        self._done = 0

    def _steps(self) -> Paused[Answer]:
        task, xors, character = self.task, self._parities, Parity(set(), False)
        places = [2 * variable - side for variable in sorted(task.kept) for side in (2, 1)]
        sums: list[Value] = [0] * (1 + len(places))
        for self._done in range(1, 2 ** len(xors) + 1):
            answer = yield from self._answer_to(self._signed(character.members))
            own = answer.marginals or [0] * (2 * task.problem.shown)
            terms = cast("list[Value]", [answer.count, *(own[place] for place in places)])
            sums = [a - b if character.odd else a + b for a, b in zip(sums, terms, strict=True)]
            # In Gray-code order, each sum differs from the last by one XOR.
            for members, odd in xors[(self._done & -self._done).bit_length() - 1 :][:1]:
                character = Parity(character.members ^ members, character.odd != odd)
        count, *means = (halved(each, len(xors)) for each in sums)
        if task.goal == "count":
            return Answer(count)
        known = dict(zip(places, means, strict=True))
        return Answer(count, [known.get(place) for place in range(2 * task.problem.shown)])

    def describe(self) -> str:
        return f"{self._done} characters of the XORs"

    def _signed(self, members: set[int]) -> Task:
        if not members:
            return self.task
        problem = self.task.problem
        weights = list(problem.weights or ((1, 1),) * problem.variables)
        for variable in members:
            weights[variable - 1] = -weights[variable - 1][0], weights[variable - 1][1]
        return self.task._replace(problem=problem._replace(weights=tuple(weights)))


def start(task: Task, planner: Planner, parities: list[Parity]) -> list[Job]:
    are_few = (
        len(parities) <= MOST_XORS and max(members_of(parities), default=0) <= task.problem.shown
    )
    applies = are_few and task.goal in ("count", "marginals")
    return [CharactersJob(task, planner, parities)] if applies else []
