"""The rejection engine: draws assignments, and keeps the models. It needs no count.

Where the formula is a circuit or an encoding, it draws the inputs alone and computes the rest.
"""

from __future__ import annotations

from functools import partial
from math import inf

from ie_nerve._native import Control
from ie_nerve._native.assignments import Checker, Random
from ie_nerve._native.reduce import Netlist, find_netlist
from ie_nerve.compiled.answers import Answer, Sampler, check
from ie_nerve.compiled.samplers import FIRST_BATCH, keeping, next_batch, tossing
from ie_nerve.engines.protocol import Engine, Job, Planner, Task
from ie_nerve.engines.stepwise import GivenUp, Paused, Stepwise
from ie_nerve.reduce.problem import Problem

# For each variable of a proposal.
_FAIR_SECONDS = 2e-10
_WEIGHTED_SECONDS = 1e-9
COMPILED_SECONDS = 5e-8


class Proposals:
    """Assignments of the shown variables, and whether they extend to a model of the problem.

    The netlist is of its clauses, and overwrites the shown gates. Each proposal takes so many
    `seconds` for each variable. Without `propose`, variables are drawn on their own.
    """

    def __init__(
        self, problem: Problem, netlist: Netlist, propose: Sampler | None = None, seconds: float = 0
    ) -> None:
        self._propose = propose or tossing(problem.shown_weights)
        free_seconds = _WEIGHTED_SECONDS if problem.weights else _FAIR_SECONDS
        self._seconds = (free_seconds + seconds) * problem.shown
        self._checker = Checker(netlist, problem.shown, problem.xors.packed, problem.cardinalities)
        self._width, self._size = problem.shown, FIRST_BATCH

    def trials(self, random: Random, work: float, control: Control) -> tuple[int, int, float]:
        """Goes on for about so much work. Gives the further hits and trials, and the work spent."""
        drawing = 0.0
        if self._checker.is_idle:
            self._checker.load(self._propose(self._size, random, control), self._size)
            drawing, self._size = self._seconds * self._size, next_batch(self._size, self._width)
        hits, trials, checking = self._checker.run(control, max(work, drawing))
        return hits, trials, drawing + checking

    def sampler(self) -> Sampler:
        return keeping(self._candidates, self._width)

    def _candidates(self, size: int, random: Random, control: Control) -> tuple[list[int], int]:
        self._checker.load(self._propose(size, random, control), size)
        self._checker.run(control, inf)
        check(control)
        return self._checker.verdicts()


def can_check(problem: Problem) -> bool:
    """The SAT solver, which finds the hidden variables, knows clauses only."""
    return max(problem.constrained_variables, default=0) <= problem.shown


def plain_netlist(problem: Problem, control: Control) -> Netlist:
    """All shown variables are inputs."""
    netlist = find_netlist(problem, (), "none", control, inf)[0]
    check(control)
    assert netlist is not None
    return netlist


class RejectionJob(Stepwise):
    """It answers once its trials have found some models. They have a seed of their own, so that the
    choice of this sampler says nothing of the samples."""

    method = "rejection"
    _hits = _trials = 0

    def _proposals(self) -> Paused[Proposals]:
        yield from ()
        return Proposals(self.task.problem, plain_netlist(self.task.problem, self._lease))

    def _steps(self) -> Paused[Answer]:
        proposals, random = (yield from self._proposals()), Random(0)
        self._hits = self._trials = 0
        while self._hits < self._planner.policy.REJECTION_HITS:
            while self._left <= 0 or self._lease.stopped:
                yield
            hits, trials, work = proposals.trials(random, min(self._left, 1e-3), self._lease)
            self._hits, self._trials = self._hits + hits, self._trials + trials
            self._left -= work + 1e-6
        return Answer(sampler=proposals.sampler())

    def describe(self) -> str:
        return f"{self._hits} models in {self._trials} trials"


class ThroughGates(RejectionJob):
    def _proposals(self) -> Paused[Proposals]:
        problem = self.task.problem
        find = partial(find_netlist, problem, problem.constrained_variables, "cautious")
        netlist = yield from self._in_one_go(find)
        if not netlist.gates + netlist.least_values:
            raise GivenUp
        return Proposals(problem, netlist)


def _start(task: Task, planner: Planner) -> list[Job]:
    if not can_check(task.problem):
        return []
    kinds = [RejectionJob] if task.problem.is_wide else [ThroughGates, RejectionJob]
    return [kind(task, planner) for kind in kinds]


ENGINE = Engine("rejection", ("samples",), _start, as_written=True, takes_constraints=True)
