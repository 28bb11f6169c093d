"""The XOR engine: finds XORs among the clauses, solves what it can, and hands on the rest.

With few dimensions or few other clauses left, a kernel counts in the XORs' space of solutions.
With few XORs left, each of their sums gives a signed count of the other clauses. In between, and
for weights and hidden variables, BDDs take the XORs as factors. Samples and models come from a
basis of the space.
"""

from __future__ import annotations

from collections.abc import Iterator

from ie_nerve._native import Control, xor
from ie_nerve.compiled.answers import EMPTY, GOALS, VALUED_GOALS, check
from ie_nerve.engines.bdd.along_gates import GateFinder
from ie_nerve.engines.protocol import Engine, Forecast, Handover, Job, Planner, Report, Task
from ie_nerve.engines.xor import affine, characters, listing, sampling
from ie_nerve.engines.xor.system import System, WithSolved
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.gauss import LARGEST_MATRIX_BITS, Parity, members_of

LONGEST = 10
"""Nobody writes a longer XOR as clauses."""
LEAST_COVERAGE = 0.3
"""Of the literals. With fewer in XORs, those are gates of a circuit, and not the difficulty."""
_SECONDS_PER_LITERAL = 1e-6
_LITERALS_PER_MEMBER = 16  # As clauses, a long XOR would have about so many for each variable.


class Solving(Job):
    method = "solve xors"

    def __init__(self, task: Task, planner: Planner) -> None:
        super().__init__(task, planner)
        problem = task.problem
        xors, others = map(Clauses, xor.recover(problem, LONGEST))
        self._xors = problem.xors + xors
        self._rest = problem._replace(clauses=others, xors=Clauses())
        literals = problem.literal_count + _LITERALS_PER_MEMBER * len(problem.xors.literals)
        self.coverage = (literals - self._rest.literal_count) / max(1, literals)
        self._seconds = _SECONDS_PER_LITERAL * self.coverage * literals

    def advance(self, work: float, lease: Control) -> Report:
        if work < self._seconds:
            return Forecast(self._seconds)
        task, planner, parities = self.task, self._planner, list(map(Parity.of, self._xors))
        # These two work with the solved variables as functions of the others, kept or not.
        system = System.of(self._rest, parities, (), lease)
        check(lease)
        if system.is_contradictory:
            return EMPTY
        jobs = [*affine.start(task, planner, system), *listing.start(task, planner, system)]
        if task.kept.intersection(system.solved):
            system = System.of(self._rest, parities, task.kept, lease)
            check(lease)
        jobs += sampling.start(task, planner, system)
        jobs += (WithSolved(each, planner, system) for each in self._jobs_on(system))
        return Handover(jobs)

    def _jobs_on(self, system: System) -> Iterator[Job]:
        """They take the solved variables to be true."""
        task = self.task._replace(problem=system.rest.assuming(system.solved))
        yield from characters.start(task, self._planner, system.parities)
        size = len(members_of(system.parities)) * len(system.parities)
        is_needed = system.parities or task.goal not in VALUED_GOALS
        if is_needed and size <= LARGEST_MATRIX_BITS:  # Beyond that they may not be independent.
            gates = GateFinder(task, self._planner, system.parities)
            gates.coverage = self.coverage
            yield gates


def _start(task: Task, planner: Planner) -> list[Job]:
    job = Solving(task, planner)
    return [job] if planner.forced or task.problem.xors or job.coverage >= LEAST_COVERAGE else []


ENGINE = Engine("xor", GOALS, _start, as_written=True, takes_constraints=True)
