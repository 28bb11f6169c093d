"""A SAT solver is asked to avoid every cost, and names a core wherever it cannot.

The models after the first come by Lawler's method: those that are left fall into disjoint sets by
the first variable in which they differ from the last, and each set's best is found when it is due.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple, cast

from ie_nerve._native.assignments import columns_of
from ie_nerve._native.sat import Oracle
from ie_nerve.compiled.answers import EMPTY, Answer, Ranking
from ie_nerve.compiled.rows import as_models
from ie_nerve.engines.maxsat.objective import Objective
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
_BYTES_PER_COST = 150


class _Found(NamedTuple):
    """The best model that an objective allows."""

    objective: Objective
    cells: bytes


class _Rest(NamedTuple):
    """The models that have the first `shared` of a found model's `literals`, but not the next."""

    objective: Objective
    literals: list[int]
    shared: int


class CoreGuidedJob(Stepwise):
    method = "core-guided"
    _oracle: Oracle | None = None
    _cores = _objectives = 0

    def _steps(self) -> Paused[Answer]:
        problem, variables = self.task.problem, range(1, self.task.problem.variables + 1)
        price = _SECONDS_PER_LITERAL * problem.literal_count + _SECONDS_PER_COST * problem.shown
        yield from self._saving_up(price)
        oracle = self._oracle = Oracle(problem.variables)
        oracle.add_clauses(problem.clauses.packed, variables)
        whole = Objective(cast("Sequence[tuple[int, int]]", problem.shown_weights))
        if not (found := (yield from self._in_order(oracle, whole))):
            return EMPTY
        columns = columns_of(b"".join(each.cells for each in found), len(found), problem.shown)
        ratios = [found[0].objective.paid / each.objective.paid for each in found]
        return Answer(ranking=Ranking(ratios, columns))

    def _in_order(self, oracle: Oracle, whole: Objective) -> Paused[list[_Found]]:
        """A set of models waits under a bound on its cost, and behind a model of the same."""
        waiting: list[tuple[Fraction, bool, int, _Found | _Rest]] = []
        ties, found, shown = count(), list[_Found](), self.task.problem.shown

        def offer(objective: Objective) -> Paused[None]:
            if (yield from self._minimise(oracle, objective)):
                self._objectives += 1
                best = _Found(objective, oracle.model(shown))
                heappush(waiting, (objective.paid, False, next(ties), best))

        def postpone(rest: _Rest) -> None:
            if rest.shared >= 0:
                bound = rest.objective.paid * rest.objective.costs.get(
                    rest.literals[rest.shared], 1
                )
                heappush(waiting, (bound, True, next(ties), rest))

        yield from offer(whole)
        while waiting:
            if isinstance(due := heappop(waiting)[-1], _Found):
                found.append(due)
                if len(found) == self.task.number:
                    break
                literals = self._open_literals(due, oracle)
                postpone(_Rest(due.objective, literals, len(literals) - 1))
            else:
                objective, literals, shared = due
                postpone(due._replace(shared=shared - 1))
                self._left -= 8 * _SECONDS_PER_LITERAL * shown
                yield from offer(objective.where([*literals[:shared], -literals[shared]]))
        return found

    def _open_literals(self, found: _Found, oracle: Oracle) -> list[int]:
        """The dearest to lose come first, so the sets that are due soonest are the smallest."""
        costs, fixed = found.objective.costs, found.objective.fixed
        literals = [v if cell else -v for v, cell in enumerate(found.cells, start=1)]
        literals.sort(key=lambda each: costs.get(each, 1), reverse=True)
        self._left -= _SECONDS_PER_COST * len(literals)
        known = set(fixed)
        return [each for each in oracle.decisions_among(fixed + literals) if each not in known]

    def _minimise(self, oracle: Oracle, objective: Objective) -> Paused[bool]:
        """Leaves a model that avoids every open cost in the solver. False if there is no model.

        Dear costs are taken first, and totalizers wait until no further core is found without them.
        """
        logarithms = objective.logarithms
        floor = 0 if objective.fixed else max(logarithms.values(), default=0) / STRATUM_RATIO
        while True:
            ranked = sorted(logarithms, key=logarithms.__getitem__, reverse=True)
            assumed = [each for each in ranked if not floor or logarithms[each] >= floor]
            self._left -= 4 * _SECONDS_PER_LITERAL * len(ranked)
            rest, cores = ranked[len(assumed) :], []
            while not (yield from self._solve(oracle, objective.fixed + assumed)):
                if not (core := self._trimmed_core(oracle, objective)):
                    return False
                cores.append((core, objective.pay(core)))
                self._left -= 4 * _SECONDS_PER_COST * len(core)
                assumed = [each for each in assumed if each in logarithms]
            for core, amount in cores:
                objective.relax(core, amount, oracle)
            if not cores and not rest:
                return True
            if not cores:
                floor = max(0, logarithms[rest[0]] / STRATUM_RATIO)

    def _solve(self, oracle: Oracle, assumed: list[int]) -> Paused[bool]:
        while True:
            if self.bytes > self._lease.memory:
                raise MemoryError
            if self._left > NEGLIGIBLE_WORK and not self._lease.stopped:
                verdict, work = oracle.solve(assumed, self._lease, self._left)
                self._left -= work + _SECONDS_PER_CALL + _SECONDS_PER_LITERAL * len(assumed)
                if verdict is not None:
                    return verdict
            yield

    def _trimmed_core(self, oracle: Oracle, objective: Objective) -> list[int]:
        """Without the costs that little work shows it not to need. The cheapest go first."""
        self._cores += 1
        logarithms, fixed = (
            objective.logarithms,
            [e for e in oracle.core() if e not in objective.costs],
        )
        core = [each for each in oracle.core() if each in logarithms]
        for literal in (
            sorted(core, key=logarithms.__getitem__) if len(core) <= LONGEST_TRIMMED else ()
        ):
            if literal in core and len(core) > 1:
                rest = fixed + [each for each in core if each != literal]
                verdict, work = oracle.solve(rest, self._lease, TRIMMING_SECONDS)
                self._left -= work + _SECONDS_PER_CALL
                if verdict is False:
                    core = [each for each in oracle.core() if each in logarithms]
        return core

    def release(self) -> None:
        super().release()
        self._oracle, self._objectives = None, 0

    def describe(self) -> str:
        return describe({"cores": self._cores})

    @property
    def bytes(self) -> int:
        objectives = _BYTES_PER_COST * self._objectives * self.task.problem.shown
        return self._oracle.bytes + objectives if self._oracle else 0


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
