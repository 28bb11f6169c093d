"""Finds an exact sampler for each component: rejection, a circuit, or counts.

Weights are whole and not negative. Unlike marginals, samples allow all of preprocessing, since the
way back fills in the variables that it resolves away.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import closing
from functools import cached_property
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, Rejection
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.reduce.reduction import Reduction, reduce_problem
from ie_nerve.queries.endings import check
from ie_nerve.queries.knowledge import Compiled, Sampler, Weights
from ie_nerve.queries.pieces import Pieces, shown_weights
from ie_nerve.queries.rounds import Compilation
from ie_nerve.queries.splitting import Splitting

REJECTION_SHARE = 0.5
"""Of a round's effort, for a trial of rejection."""
REJECTION_HITS = 12
"""Once the trials have found so many models, a thousand cost little more than compiling has."""
SPLITTING_PATIENCE = 200
"""Fixing variables by counts takes over once a round's effort is that of so many counts."""
BRANCH_PATIENCE = 4
"""A branch of that is split further unless the effort of so many counts finds it a sampler."""


class TooHardError(Exception):
    """A component was not done with the effort that it was allowed."""


class Allowance(NamedTuple):
    effort: float = math.inf
    """For each component. Beyond it comes TooHardError."""
    rejects: bool = True
    """Whether rejection will do, however many assignments it draws for each sample."""


UNLIMITED = Allowance()


def sampler_of(
    reduction: Reduction, shown: Sequence[int], weights: Weights, control: Control
) -> Sampler:
    """Of the `shown` variables of what was reduced, whose `weights` these are.

    Raises NoModelError.
    """
    return _of_pieces(Pieces(reduction, shown, weights), control, UNLIMITED, False)


def sampler_of_problem(
    problem: Problem, control: Control, allowed: Allowance = UNLIMITED
) -> Sampler:
    """Of its shown variables. The problem need not be simplified or connected."""
    pieces = Pieces.of_problem(reduce_problem(problem, record=True), problem)
    return _of_pieces(pieces, control, allowed, False)


def _of_pieces(pieces: Pieces, control: Control, allowed: Allowance, preprocessed: bool) -> Sampler:
    samplers = pieces.for_each_part(
        lambda part, waiting: _of_component(part, control, allowed, waiting, preprocessed)
    )
    return pieces.joined([*samplers, pieces.cube(control).sampler((), control)])


def _of_component(
    problem: Problem,
    control: Control,
    allowed: Allowance,
    waiting: set[Problem],
    preprocessed: bool,
) -> Sampler:
    trials, most = _Trials(problem), allowed.effort
    found: Circuit | Reduction | None = None
    try:
        with closing(Compilation(problem, control, False, waiting, preprocessed)) as compilation:
            # A small circuit is the quickest sampler, but wide clauses seldom have one.
            found = None if problem.is_wide else compilation.step()
            while found is None:
                effort = compilation.effort
                if allowed.rejects and trials.succeed(REJECTION_SHARE * effort, control):
                    return trials.draw
                if effort > most:
                    raise TooHardError
                each = compilation.count_effort() if most == math.inf else None
                if each is not None and SPLITTING_PATIENCE * each <= effort:
                    return _by_counts(problem, each, control)
                found = compilation.step()
        if isinstance(found, Circuit):
            return Compiled(found, shown_weights(problem), control).sampler((), control)
    except MemoryError:
        if most < math.inf:
            raise TooHardError from None
        return _by_counts(problem, 0, control)
    return _of_pieces(Pieces.of_problem(found, problem), control, allowed, compilation.preprocessed)


def _by_counts(problem: Problem, count_effort: float, control: Control) -> Sampler:
    def sampler_if_easy(branch: Problem, control: Control) -> Sampler | None:
        try:
            return sampler_of_problem(branch, control, Allowance(BRANCH_PATIENCE * count_effort))
        except TooHardError:
            return None

    return Splitting(problem, sampler_if_easy, control).draw


class _Trials:
    """Rejection. The trials have a seed of their own, so the choice says nothing of the samples."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._random = Random(0)
        self._missing = REJECTION_HITS

    @cached_property
    def _rejection(self) -> Rejection:
        weights = self._problem.weights or [(1, 1)] * self._problem.variables
        return Rejection(self._problem.clauses.packed, cast("Sequence[tuple[int, int]]", weights))

    def succeed(self, seconds: float, control: Control) -> bool:
        if not self._problem.hidden:
            self._missing -= self._rejection.draw(self._missing, self._random, control, seconds)[1]
        return not self._missing

    def draw(self, number: int, random: Random, control: Control) -> list[int]:
        columns, _ = self._rejection.draw(number, random, control, math.inf)
        check(control)
        return columns
