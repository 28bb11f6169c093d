"""Marginals a batch of variables at a time.

A count is often quick because preprocessing resolves most gates away, and marginals must keep
them. But keeping the cone of one gate costs little more than keeping that gate, and each answer
also tells of all other variables that survive.
"""

from __future__ import annotations

import sys
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import partial
from math import inf

from ie_nerve._native.reduce import Netlist, find_netlist
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Engine, Forecast, Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise
from ie_nerve.formula.clauses import Clauses

Cone = list[int]


class BatchSize:
    """How many variables the next batch keeps, and how much work it is allowed.

    A batch grows while that is cheap. One that takes too long is halved, and a single cone that
    does may also take longer. The work per marginal falls as batches grow, until so many gates
    are kept that preprocessing no longer takes the circuit apart. Then it rises steeply.
    """

    def __init__(self, allowed: float, dear: float) -> None:
        self.variables, self.allowed = 1, allowed
        self._dear = dear
        self._least_price = inf
        self._most_variables = sys.maxsize

    def gave_up(self, batch: Sequence[Cone]) -> None:
        self.variables = max(1, sum(map(len, batch)) // 2)
        if len(batch) == 1:
            self.allowed *= 2

    def answered(self, batch: Sequence[Cone], work: float, marginals: int) -> None:
        kept, price = sum(map(len, batch)), work / marginals
        if len(batch) > 1 and price > self._dear * self._least_price:
            self._most_variables = max(1, kept // 4)
        self._least_price = min(self._least_price, price)
        self.variables = min(kept * (2 if work < self.allowed / 2 else 1), self._most_variables)


class BatchesJob(Stepwise):
    method = "batches"
    _seconds = inf
    _batches = 0

    def _steps(self) -> Paused[Answer]:
        task, problem, before = self.task, self.task.problem, self._asked
        first = yield from self._answer_to(task._replace(kept=frozenset()))
        if first.marginals is None:
            return first
        marginals: list[Value | None] = list(first.marginals)
        missing = {each for each in task.kept if marginals[2 * each - 1] is None}
        if not missing:
            return first
        policy = self._planner.policy
        self._seconds = policy.BATCH_PATIENCE * (self._asked - before)
        size = BatchSize(max(self._seconds, policy.LEAST_BATCH_PATIENCE), policy.DEAR_BATCH)
        find = partial(find_netlist, problem, problem.constrained_variables, "cautious")
        cones = deque(_cones((yield from self._in_one_go(find)), problem.variables))
        wanted, before, self._batches = len(missing), self._asked, 0
        while missing:
            taken: list[Cone] = []
            while cones and sum(map(len, taken)) < size.variables:
                taken += filter(None, [[each for each in cones.popleft() if each in missing]])
            batch, start = [each for cone in taken for each in cone], self._asked
            answer = yield from self._ask(task._replace(kept=frozenset(batch)), size.allowed)
            if answer is None:
                half = len(batch) // 2
                cones.extendleft(
                    reversed(taken if len(taken) > 1 else [batch[:half], batch[half:]])
                )
                size.gave_up(taken)
            elif answer.marginals is None:
                return answer
            else:
                found = {each for each in missing if answer.marginals[2 * each - 1] is not None}
                for each in found:
                    marginals[2 * each - 2 : 2 * each] = answer.marginals[2 * each - 2 : 2 * each]
                missing -= found
                size.answered(taken, self._asked - start, len(found))
                self._batches += 1
            self._seconds = (self._asked - before) * len(missing) / (wanted - len(missing) + 1)
        return Answer(first.count, marginals)

    def _forecast(self) -> Forecast:
        return Forecast(self._seconds)

    def describe(self) -> str:
        return f"{self._batches} batches" if self._batches else ""


def _cones(netlist: Netlist, variables: int) -> Iterator[Cone]:
    """All variables: each output with what it is the first to depend on, and then the rest."""
    operands: dict[int, set[int]] = defaultdict(set)
    for head, *body in Clauses(netlist.gate_stack(variables)):
        operands[abs(head)].update(map(abs, body))
    seen: set[int] = set()
    for root in (*operands, *range(1, variables + 1)):
        cone, waiting = [], [root]
        while waiting:
            if (variable := waiting.pop()) not in seen:
                seen.add(variable)
                cone.append(variable)
                waiting += operands.get(variable, ())
        if cone:
            yield cone


def _start(task: Task, planner: Planner) -> list[Job]:
    """Preprocessing resolves nothing in wide clauses."""
    return [BatchesJob(task, planner)] if planner.forced or not task.problem.is_wide else []


ENGINE = Engine("batches", ("marginals",), _start, as_written=True, takes_constraints=True)
