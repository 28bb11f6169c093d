"""The best models without a circuit: core-guided MaxSAT, by the OLL algorithm.

The lighter literal of a variable *costs* the ratio of its two weights. A SAT solver is asked to
avoid every cost. Where it cannot, it names a *core* of costs of which each model has one. The least
of them is paid, and a totalizer over the core makes it due again for a second, and so on. Costs
are multiplied and divided as fractions, so the order of the models is exact.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import count
from math import log2
from typing import cast

from ie_nerve._native.assignments import columns_of
from ie_nerve._native.sat import Oracle
from ie_nerve.compiled.answers import EMPTY, Answer, Ranking
from ie_nerve.compiled.rows import as_models
from ie_nerve.engines.protocol import NEGLIGIBLE_WORK, Engine, Job, Planner, Task, describe
from ie_nerve.engines.stepwise import Paused, Stepwise

TRIMMING_SECONDS = 2e-4
"""For each try to leave a literal out of a core. Small cores make far smaller totalizers."""
LONGEST_TRIMMED = 100
STRATUM_RATIO = 2
"""Costs whose logarithms are within this factor of the dearest open one are avoided together."""

_SECONDS_PER_LITERAL = 5e-8
_SECONDS_PER_COST = 3e-6
_SECONDS_PER_CALL = 5e-6


class Totalizer:
    """Variables that are true if at least 1, 2, 3 and so on of some literals are."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.size, half = len(literals), len(literals) // 2
        self._outputs = [] if half else list(literals)
        self._halves = [Totalizer(literals[:half]), Totalizer(literals[half:])] if half else []

    def at_least(self, bound: int, oracle: Oracle, fresh: Callable[[], int]) -> int:
        """Its clauses are only added once they are needed."""
        while len(self._outputs) < bound:
            self._outputs.append(output := fresh())
            (left, right), total = self._halves, len(self._outputs)
            for share in range(max(0, total - right.size), min(total, left.size) + 1):
                sides = (left, share), (right, total - share)
                oracle.add([*(-e.at_least(own, oracle, fresh) for e, own in sides if own), output])
        return self._outputs[bound - 1]


class CoreGuidedJob(Stepwise):
    method = "core-guided"
    _oracle: Oracle | None = None
    _cores = 0

    def _steps(self) -> Paused[Answer]:
        problem, variables = self.task.problem, range(1, self.task.problem.variables + 1)
        price = _SECONDS_PER_LITERAL * problem.literal_count + _SECONDS_PER_COST * problem.shown
        yield from self._saving_up(price)
        oracle = self._oracle = Oracle(problem.variables)
        oracle.add_clauses(problem.clauses.packed, variables)
        self._fresh = count(problem.variables + 1).__next__
        self._costs: dict[int, Fraction] = {}
        """By the literal that avoids each."""
        self._logarithms: dict[int, float] = {}
        self._sums: dict[int, tuple[Totalizer, int, Fraction]] = {}
        for variable, pair in enumerate(
            cast("Sequence[tuple[int, int]]", problem.shown_weights), 1
        ):
            self._charge(
                variable if pair[0] > pair[1] else -variable, Fraction(max(pair), min(pair))
            )

        self._paid = Fraction(1)
        paid: list[Fraction] = []
        rows: list[bytes] = []
        while len(rows) < self.task.number and (yield from self._find_cheapest(oracle, bool(rows))):
            paid.append(self._paid)
            rows.append(oracle.model(problem.shown))
            oracle.add([-v if cell else v for v, cell in enumerate(rows[-1], start=1)])
            self._left -= 2 * _SECONDS_PER_LITERAL * problem.shown
        if not rows:
            return EMPTY
        columns = columns_of(b"".join(rows), len(rows), problem.shown)
        return Answer(ranking=Ranking([paid[0] / each for each in paid], columns))

    def _charge(self, literal: int, cost: Fraction) -> None:
        """Multiplies what a model without the literal costs."""
        cost *= self._costs.pop(literal, 1)
        self._logarithms.pop(literal, None)
        if cost != 1:
            self._costs[literal] = cost
            self._logarithms[literal] = log2(cost.numerator) - log2(cost.denominator)
        self._left -= _SECONDS_PER_COST

    def _find_cheapest(self, oracle: Oracle, is_later: bool) -> Paused[bool]:
        """Leaves a model that avoids every open cost in the solver. False if there is none.

        Dear costs are taken first, and totalizers wait until no further core is found without them.
        """
        floor = 0 if is_later else max(self._logarithms.values(), default=0) / STRATUM_RATIO
        while True:
            ranked = sorted(self._logarithms, key=self._logarithms.__getitem__, reverse=True)
            assumed = [each for each in ranked if not floor or self._logarithms[each] >= floor]
            self._left -= 4 * _SECONDS_PER_LITERAL * len(ranked)
            rest, cores = ranked[len(assumed) :], []
            while not (yield from self._solve(oracle, assumed)):
                if not (core := self._trimmed(oracle, oracle.core())):
                    return False
                cores.append((core, least := min(map(self._costs.__getitem__, core))))
                self._paid *= least
                for each in core:
                    self._charge(each, 1 / least)
                assumed = [each for each in assumed if each in self._costs]
            for core, least in cores:
                self._relax(oracle, core, least)
            if not cores and not rest:
                return True
            if not cores:
                floor = max(0, self._logarithms[rest[0]] / STRATUM_RATIO)

    def _solve(self, oracle: Oracle, assumed: list[int]) -> Paused[bool]:
        while True:
            if self._left > NEGLIGIBLE_WORK and not self._lease.stopped:
                verdict, work = oracle.solve(assumed, self._lease, self._left)
                self._left -= work + _SECONDS_PER_CALL + _SECONDS_PER_LITERAL * len(assumed)
                if verdict is not None:
                    return verdict
            if oracle.bytes > self._lease.memory:
                raise MemoryError
            yield

    def _trimmed(self, oracle: Oracle, core: list[int]) -> list[int]:
        """Without the literals that little work shows it not to need. The cheap ones are first."""
        self._cores += 1
        tried = sorted(core, key=self._logarithms.__getitem__)
        for literal in tried if len(core) <= LONGEST_TRIMMED else ():
            if literal in core and len(core) > 1:
                rest = [each for each in core if each != literal]
                verdict, work = oracle.solve(rest, self._lease, TRIMMING_SECONDS)
                self._left -= work + _SECONDS_PER_CALL
                core = oracle.core() if verdict is False else core
        return core

    def _relax(self, oracle: Oracle, core: list[int], least: Fraction) -> None:
        """Makes a second failure in the core due, and the next of each totalizer that is in it."""
        oracle.add([-each for each in core])
        due = [self._sums.pop(each) for each in core if each in self._sums]
        for totalizer, bound, cost in (*due, (Totalizer([-each for each in core]), 2, least)):
            if bound <= totalizer.size:
                literal = -totalizer.at_least(bound, oracle, self._fresh)
                self._sums[literal] = totalizer, bound + 1, cost
                self._charge(literal, cost)
                self._left -= _SECONDS_PER_COST * totalizer.size

    def release(self) -> None:
        super().release()
        self._oracle = None

    def describe(self) -> str:
        return describe({"cores": self._cores})

    @property
    def bytes(self) -> int:
        return self._oracle.bytes if self._oracle else 0


class FirstModelsJob(Stepwise):
    """Without weights, any models are the best."""

    method = "first models"

    def _steps(self) -> Paused[Answer]:
        problem, number = self.task.problem, self.task.number
        everything = frozenset(range(1, problem.shown + 1))
        if not (lister := (yield from self._answer_to(Task(problem, "models", everything))).lister):
            return EMPTY
        rows, cells = 0, bytearray()
        for block in as_models(lister(self._lease), problem.shown, self._lease):
            cells += block.cells
            if (rows := rows + block.rows) >= number:
                break
        rows = min(rows, number)
        columns = columns_of(bytes(cells[: rows * problem.shown]), rows, problem.shown)
        return Answer(ranking=Ranking([Fraction(1)] * rows, columns))


def _start(task: Task, planner: Planner) -> list[Job]:
    if all(first == second for first, second in task.problem.weights or ()):
        return [FirstModelsJob(task, planner)]
    return [] if task.problem.has_constraints else [CoreGuidedJob(task, planner)]


ENGINE = Engine("maxsat", ("best",), _start, as_written=True, takes_constraints=True)
