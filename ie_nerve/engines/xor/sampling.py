"""Samples beside XORs, by rejection: from the XORs' space, or from the models of the rest."""

from __future__ import annotations

from ie_nerve.compiled.answers import EMPTY, Answer, check
from ie_nerve.compiled.samplers import tossing
from ie_nerve.engines.protocol import Job, Planner, Task
from ie_nerve.engines.rejection import (
    COMPILED_SECONDS,
    Proposals,
    RejectionJob,
    can_check,
    plain_netlist,
)
from ie_nerve.engines.stepwise import Paused
from ie_nerve.engines.xor.characters import MOST_XORS
from ie_nerve.engines.xor.system import System, WithSolved
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.gauss import Parity, members_of, solve_for
from ie_nerve.reduce.problem import Problem

_SECONDS_PER_MEMBER = 3e-11


class _WithXors(RejectionJob):
    def __init__(self, task: Task, planner: Planner, system: System) -> None:
        super().__init__(task, planner)
        self._system = system


class FromBasis(_WithXors):
    """Draws the variables of a basis, and solves the XORs for the others, which weigh evenly."""

    def _proposals(self) -> Paused[Proposals]:
        yield from ()
        rest, parities, _ = self._system
        weights = rest.shown_weights
        even = {each for each in members_of(parities) if weights[each - 1] == (1, 1)}
        inner = System(rest, *solve_for(parities, even, set(), self._lease))
        check(self._lease)
        members = sum(len(each.members) for each in inner.solved.values())
        return Proposals(
            _with_xors(rest, inner.parities),
            plain_netlist(rest, self._lease),
            inner.completing(tossing(weights)),
            _SECONDS_PER_MEMBER * members / max(1, rest.shown),
        )


class FromRest(_WithXors):
    """Each of a few XORs holds in about half of the models of the rest."""

    def _steps(self) -> Paused[Answer]:
        rest, parities, _ = self._system
        self._rest = yield from self._answer_to(self.task._replace(problem=rest))
        if self._rest.is_empty:
            return EMPTY
        return (yield from super()._steps()) if parities else self._rest

    def _proposals(self) -> Paused[Proposals]:
        yield from ()
        rest, parities, _ = self._system
        xors = _with_xors(Problem(rest.shown, Clauses()), parities)
        netlist = plain_netlist(xors, self._lease)
        return Proposals(xors, netlist, self._rest.sampler, COMPILED_SECONDS)


def _with_xors(problem: Problem, parities: list[Parity]) -> Problem:
    return problem._replace(xors=Clauses.of(each.literals(min(each.members)) for each in parities))


def start(task: Task, planner: Planner, system: System) -> list[Job]:
    if task.goal != "samples" or max(members_of(system.parities), default=0) > task.problem.shown:
        return []
    kinds: list[type[_WithXors]] = [FromBasis] if can_check(system.rest) else []
    if len(system.parities) <= MOST_XORS:
        kinds.append(FromRest)
    return [WithSolved(kind(task, planner, system), planner, system) for kind in kinds]
