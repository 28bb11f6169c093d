"""Compiles one component in rounds of growing effort, with the planner's count as a yardstick.

Efforts are work done, not time measured, so a formula always takes the same path, and a seed
always gives the same samples.
"""

from __future__ import annotations

from collections.abc import Iterable

from ie_nerve._native import Control, simplify
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.engines.search_engine import SearchEngine
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.planner import rounds
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.shrinking import Shrinking
from ie_nerve.counting.reduce.reduction import Reduction
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.endings import NoModelError, check

HARD_EFFORT = 0.03
"""Most components are compiled with less, and never pay for a look at other ways."""
YARDSTICK_SHARE = 0.125
"""Of a round's effort, for counting. Only a count that is far quicker is of any use."""
SOLVER_SHARE = 0.2
"""Of a round's effort, for the question whether the components that wait have models at all."""


class _RecordingSearch(SearchEngine):
    records = True


class Compilation:
    """`waiting` holds the components that are still to come. It is emptied of those with models."""

    def __init__(
        self,
        problem: Problem,
        control: Control,
        keep_shown: bool,
        waiting: set[Problem],
        preprocessed: bool,
    ) -> None:
        self._problem = problem
        self._control = control
        self._waiting = waiting
        # A search prunes what weighs 0 in sum. The weights only keep their variables from going.
        bare = problem._replace(weights=None)
        self._search = _RecordingSearch(bare, control)
        self._shrinking = Shrinking(
            bare if keep_shown else problem,
            Context(control, "auto"),
            preprocessed,
            record=True,
            keep_shown=keep_shown,
        )
        least = rounds.FIRST_EFFORT + rounds.EFFORT_PER_LITERAL * problem.literal_count
        self._turn = Turn(least, least, True, {}, True, lambda *_: None)
        self._yardstick: rounds.Rounds | None = None
        self._count_effort: float | None = None

    @property
    def effort(self) -> float:
        """That of the next round."""
        return self._turn.effort

    @property
    def preprocessed(self) -> bool:
        return self._shrinking.finished

    def step(self) -> Circuit | Reduction | None:
        """The circuit, a smaller formula to start again on, or nothing yet."""
        finding = self._search.work(self._turn)
        check(self._control)
        if finding and finding.bounds:
            circuit = Circuit.recorded_by(self._search.counter)
            if not circuit.has_model:
                raise NoModelError
            return circuit
        reduction = self._shrinking.work(self.effort)
        if self.effort > HARD_EFFORT:
            self._look_ahead()
        self._turn = self._turn._replace(effort=rounds.GROWTH * self.effort, is_first=False)
        return reduction

    def count_effort(self) -> float | None:
        """The effort at which the planner counts the component, if that is far below ours."""
        if self._count_effort is not None or self.effort < HARD_EFFORT:
            return self._count_effort
        control = self._control
        threads, control.threads = control.threads, 1  # Threads would change the effort.
        try:
            count = self._yardstick or rounds.Rounds(self._problem, Context(control, "auto"))
            self._yardstick = count
            while self._count_effort is None and count.effort < YARDSTICK_SHARE * self.effort:
                effort = count.effort
                count.step()
                check(control)
                if count.finished:
                    self._count_effort, self._yardstick = effort, None
        finally:
            control.threads = threads
        return self._count_effort

    def close(self) -> None:
        """Gives back the memory."""
        self._search.rest()
        self._shrinking.rest()
        self._yardstick = None

    def _look_ahead(self) -> None:
        seconds = SOLVER_SHARE * self.effort / max(1, len(self._waiting))
        for part in list(self._waiting):
            verdict = simplify.is_satisfiable(part, self._control, seconds)
            if verdict is False:
                raise NoModelError
            if verdict:
                self._waiting.remove(part)


def assuming(problem: Problem, literals: Iterable[int]) -> Problem:
    return problem._replace(clauses=problem.clauses + Clauses.of([each] for each in literals))


def plain_count(problem: Problem, control: Control) -> Value:
    bounds = rounds.count_problem(problem, Context(control, "auto"))
    check(control)
    if bounds is None or not bounds.exact:
        raise MemoryError
    return bounds.lower
