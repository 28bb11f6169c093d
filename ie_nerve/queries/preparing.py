"""Turns a reduced formula into Knowledge: a circuit for each component that has a small one.

`devotion` is the effort up to which a circuit is sought even if one answer is cheaper without.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import cached_property

from ie_nerve._native import Control
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines import nerve_engine, nerve_marginals
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.reduce.reduction import Reduction, reduce_problem
from ie_nerve.queries import sampling
from ie_nerve.queries.backward_tables import BackwardTables
from ie_nerve.queries.conjunction import Conjunction
from ie_nerve.queries.endings import NoModelError, check
from ie_nerve.queries.knowledge import Compiled, Knowledge, Sampler, Weights
from ie_nerve.queries.pieces import Pieces, shown_count, shown_weights
from ie_nerve.queries.rounds import Compilation, assuming, plain_count

FOR_ONE_ANSWER = 0.01
FOR_MANY_ANSWERS = 0.5
FOR_A_CIRCUIT = math.inf
WIDE_DEVOTION = 0.1
"""The share of that for wide clauses, which seldom have a small circuit."""

PATIENCE = 6
"""A pass of the nerve or the tables takes over at so many times a round's effort, or less."""
WIDE_PATIENCE = 200
COUNTS_PATIENCE = 1
"""A count for each variable takes over once their efforts sum to so many times the round's."""
NERVE_PASSES = 4
"""The nerve finds all marginals in about the time of so many counts."""
LONGEST_LAST_PASS = 3600
"""Where a circuit has outgrown the memory, counts take over unless a pass takes fewer seconds."""

Pass = Callable[[Control], tuple[Value, list[Value]]]
"""Finds a component's count and all its marginals."""


def knowledge_of(
    reduction: Reduction, shown: Sequence[int], weights: Weights, control: Control, devotion: float
) -> Knowledge:
    """The reduction is of a formula without weights, and has kept all shown variables."""
    try:
        return _of_pieces(Pieces(reduction, shown, weights), control, devotion, False)
    except NoModelError:
        return Compiled(Circuit.false(len(shown)), (), control)


def _of_pieces(pieces: Pieces, control: Control, devotion: float, preprocessed: bool) -> Knowledge:
    pieces.drop_hidden()
    known = pieces.for_each_part(
        lambda part, waiting: _of_component(part, control, devotion, waiting, preprocessed)
    )
    return Conjunction(pieces, [*known, pieces.cube(control)])


def _of_component(
    problem: Problem, control: Control, devotion: float, waiting: set[Problem], preprocessed: bool
) -> Knowledge:
    rivals = _Rivals(problem, control)
    least_effort = devotion * (WIDE_DEVOTION if problem.is_wide else 1)
    found: Circuit | Reduction | None = None
    try:
        with closing(Compilation(problem, control, True, waiting, preprocessed)) as compilation:
            while found is None:
                if compilation.effort > least_effort and (winner := rivals.winner(compilation)):
                    return winner
                found = compilation.step()
        if isinstance(found, Circuit):
            return Compiled(found, shown_weights(problem), control)
    except MemoryError:
        if devotion == FOR_A_CIRCUIT:
            raise
        return rivals.last_resort()
    pieces = Pieces.of_problem(found, problem)
    return _of_pieces(pieces, control, devotion, compilation.preprocessed)


class _Rivals:
    """The ways to answer without a circuit."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem = problem
        self._control = control

    def winner(self, compilation: Compilation) -> Uncompiled | None:
        problem, effort = self._problem, compilation.effort
        seconds, cheapest = self._cheapest_pass(effort)
        if seconds <= (WIDE_PATIENCE if problem.is_wide else PATIENCE) * effort:
            return Uncompiled(problem, cheapest)
        each = compilation.count_effort()
        if each is not None and each * shown_count(problem) <= COUNTS_PATIENCE * effort:
            return Uncompiled(problem, None)
        return None

    def last_resort(self) -> Uncompiled:
        seconds, cheapest = self._cheapest_pass(FOR_MANY_ANSWERS)
        return Uncompiled(self._problem, cheapest if seconds < LONGEST_LAST_PASS else None)

    def _cheapest_pass(self, effort: float) -> tuple[float, Pass | None]:
        if self._problem.hidden:
            return math.inf, None
        passes: list[tuple[float, Pass | None]] = [
            (NERVE_PASSES * self._nerve_seconds, self._nerve_marginals)
        ]
        is_real = not any(each.imag for pair in self._problem.weights or () for each in pair)
        if is_real and self._nerve_seconds > PATIENCE * effort:
            passes.append((self._tables.estimate(effort), self._tables.marginals))
        return min(passes, key=lambda each: each[0])

    def _nerve_marginals(self, control: Control) -> tuple[Value, list[Value]]:
        found = nerve_marginals.marginals(self._problem, control)
        check(control)
        assert found is not None
        return found

    @cached_property
    def _nerve_seconds(self) -> float:
        return nerve_engine.estimate(self._problem, self._control)

    @cached_property
    def _tables(self) -> BackwardTables:
        return BackwardTables(self._problem, self._control)


class Uncompiled:
    """A component without a small circuit. Each question about it is worked out afresh."""

    def __init__(self, problem: Problem, one_pass: Pass | None) -> None:
        self._problem = problem
        self._marginals_by = one_pass or self._count_for_each_variable
        self._count: Value | None = None
        self._marginals: list[Value] | None = None

    def count(self, assumed: Sequence[int], control: Control) -> Value:
        if assumed:
            return plain_count(assuming(self._problem, assumed), control)
        if self._count is None:
            self._count = plain_count(self._problem, control)
        return self._count

    def marginals(self, assumed: Sequence[int], control: Control) -> tuple[Value, list[Value]]:
        if assumed:
            problem = assuming(self._problem, assumed)
            reduction = reduce_problem(problem._replace(weights=None), record=True)
            shown = range(1, shown_count(problem) + 1)
            known = knowledge_of(reduction, shown, shown_weights(problem), control, FOR_ONE_ANSWER)
            return known.marginals((), control)
        if self._marginals is None:
            self._count, self._marginals = self._marginals_by(control)
        return self.count((), control), self._marginals

    def sampler(self, assumed: Sequence[int], control: Control) -> Sampler:
        return sampling.sampler_of_problem(assuming(self._problem, assumed), control)

    def circuit(self) -> None:
        return None

    def _count_for_each_variable(self, control: Control) -> tuple[Value, list[Value]]:
        shown = range(1, shown_count(self._problem) + 1)
        return self.count((), control), [self.count([each], control) for each in shown]
