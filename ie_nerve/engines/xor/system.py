"""A problem's XORs after Gaussian elimination."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve.compiled.answers import Answer, Sampler
from ie_nerve.compiled.samplers import reconstructing
from ie_nerve.engines.protocol import Handover, Job, Planner, Report
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.gauss import (
    LARGEST_MATRIX_BITS,
    Parity,
    affine_forms,
    members_of,
    solve_for_private,
)
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Source


class System(NamedTuple):
    rest: Problem
    """All but the XORs."""
    parities: list[Parity]
    """The XORs that are left. They do not name the solved variables, and neither does the rest."""
    solved: dict[int, Parity]

    @classmethod
    def of(
        cls, rest: Problem, parities: list[Parity], kept: Collection[int], control: Control
    ) -> System:
        return cls(rest, *solve_for_private(parities, Source.of(rest), kept, control))

    @property
    def is_contradictory(self) -> bool:
        return any(not each.members and each.odd for each in self.parities)

    @property
    def constrained(self) -> set[int]:
        """The variables of the clauses and of the XORs that are left."""
        return members_of(self.parities).union(map(abs, self.rest.clauses.literals)) - {0}

    @property
    def is_affine(self) -> bool:
        """Whether the models are the points of an affine space that satisfy the clauses."""
        size = len(members_of(self.parities)) * len(self.parities)
        all_shown = max(self.constrained, default=0) <= self.rest.shown
        return all_shown and not self.rest.cardinalities and size <= LARGEST_MATRIX_BITS

    def forms(self, with_others: bool) -> dict[int, int]:
        """Each constrained variable as an affine form: a constant in bit 0, plus some parameters.

        `with_others` adds the other shown variables, whose further parameters come after those.
        """
        constrained = sorted(self.constrained)
        forms = affine_forms(self.parities, constrained)
        if not with_others:
            return forms
        parameter = 2 << len(constrained) - len(self.parities)
        for variable in range(1, self.rest.shown + 1):
            if variable not in forms and variable not in self.solved:
                forms[variable], parameter = parameter, 2 * parameter
        for variable, (members, odd) in reversed(self.solved.items()):
            if variable <= self.rest.shown:
                forms[variable] = odd
                for other in members - {variable}:
                    forms[variable] ^= forms[other]
        return forms

    def clauses_over(self, forms: dict[int, int]) -> list[list[int]]:
        """The shortest first."""
        clauses = ([forms[abs(each)] ^ (each < 0) for each in c] for c in self.rest.clauses)
        return sorted(clauses, key=len)

    @property
    def stack(self) -> bytes:
        """The XORs from which the solved variables are reconstructed."""
        shown = (each.literals(v) for v, each in self.solved.items() if v <= self.rest.shown)
        return Clauses.of(shown).packed

    def completing(self, sampler: Sampler) -> Sampler:
        """Gives the solved variables their values."""
        return reconstructing(sampler, self.stack, are_xors=True)


class WithSolved(Job):
    """Puts the solved variables back into the answer of a job that takes them to be true."""

    def __init__(self, job: Job, planner: Planner, system: System) -> None:
        super().__init__(job.task, planner)
        self.method, self.coverage = job.method, job.coverage
        self._job, self._system = job, system

    def advance(self, work: float, lease: Control) -> Report:
        report, system = self._job.advance(work, lease), self._system
        if isinstance(report, Handover):
            return Handover([WithSolved(each, self._planner, system) for each in report.jobs])
        if isinstance(report, Answer) and report.sampler:
            return report._replace(sampler=system.completing(report.sampler))
        if isinstance(report, Answer) and report.ranking:
            return Answer(ranking=report.ranking.reconstructed(system.stack, are_xors=True))
        if isinstance(report, Answer) and report.marginals:
            places = enumerate(report.marginals, start=2)
            known = [None if place // 2 in system.solved else each for place, each in places]
            return report._replace(marginals=known)
        return report

    def release(self) -> None:
        self._job.release()

    def describe(self) -> str:
        return self._job.describe()

    @property
    def bytes(self) -> int:
        return self._job.bytes
