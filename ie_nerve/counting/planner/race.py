"""Some engines read how a formula was written, which preprocessing blurs. They keep the component
as it came, and take turns with its rounds."""

from __future__ import annotations

from functools import partial

from ie_nerve.counting.bounds import before_counting, tighter
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import roster
from ie_nerve.counting.engines.engine import Engine, Turn
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.product import Product, Progress, finish
from ie_nerve.counting.planner.rounds import EFFORT_PER_LITERAL, FIRST_EFFORT, GROWTH, Rounds
from ie_nerve.counting.reduce.reduction import Reduction, reduce_problem

HEAD_START = 4
"""The rounds go first until their effort is so many times their first. Most formulas end there."""
LARGE_EFFORT = 1e-3
"""A component whose first effort is more, and which may be an encoding, is read at once."""
ENCODING_PATIENCE = 4
"""Cardinality constraints become clauses once that takes at most so many times the effort."""


class Race:
    """The state of one component, for `--engine auto`."""

    def __init__(self, problem: Problem, context: Context) -> None:
        self._problem = problem
        self._context = context
        self._rounds: Progress | None = None if problem.cardinalities else Rounds(problem, context)
        self._engines: list[Engine] | None = None
        self._count: Bounds | None = None
        self._least_effort = FIRST_EFFORT + EFFORT_PER_LITERAL * problem.literal_count
        at_once = problem.is_mostly_hidden and self._least_effort > LARGE_EFFORT
        self.effort = (1 if at_once else HEAD_START) * self._least_effort

    @property
    def bytes(self) -> int:
        return self._own_bytes() + (self._rounds.bytes if self._rounds else 0)

    @property
    def next_effort(self) -> float:
        """That of the next step, which may be the rounds'."""
        if self._rounds is None:
            return self.effort
        return self._rounds.effort if self._engines == [] else min(self.effort, self._rounds.effort)

    @property
    def finished(self) -> bool:
        return self._count is not None or (self._rounds is not None and self._rounds.finished)

    def step(self) -> None:
        rounds, control = self._rounds, self._context.control
        if rounds is not None and (rounds.effort < self.effort or self._engines == []):
            self.effort = max(self.effort, rounds.effort)
            held_back = min(self._own_bytes(), control.memory // 2)
            control.memory -= held_back
            try:
                rounds.step()
            finally:
                control.memory += held_back
            return
        self._take_turn()
        self.effort *= GROWTH
        if rounds is None and self._count is None:
            self._encode()

    def close(self) -> Bounds | None:
        for engine in self._engines or ():
            engine.rest()
        known = self._rounds.close() if self._rounds else None
        return self._count or tighter(known, before_counting(self._problem))

    def _own_bytes(self) -> int:
        return sum(each.bytes for each in self._engines or ())

    def _take_turn(self) -> None:
        problem, context = self._problem, self._context
        turn = Turn(
            self.effort, self._least_effort, False, {}, False, lambda *_: None, self._count_within
        )
        try:
            if self._engines is None:
                self._engines = [kind(problem, context.control) for kind in roster.as_written()]
            for engine in self._engines:
                if not context.at_limit and (finding := engine.work(turn)):
                    self._count = finding.bounds
                    verdict = "counted" if self._count else "unfinished"
                    context.journal.note(engine.name, problem, f"{verdict}: {finding.details}")
                    if self._count:
                        return context.journal.credit(engine.name)
        except MemoryError:  # The rounds may still get by.
            self._engines = []

    def _count_within(self, problem: Problem, most_effort: float) -> Bounds | None:
        context = Context(self._context.control, "auto")
        reduction = Reduction(1, [problem]) if problem.cardinalities else reduce_problem(problem)
        return finish(
            Product(reduction, context, partial(Race, context=context)), context, most_effort
        )

    def _encode(self) -> None:
        from ie_nerve.counting.reduce.cardinalities import encoded, encoding_seconds

        if encoding_seconds(self._problem) <= ENCODING_PATIENCE * self.effort:
            reduction = reduce_problem(encoded(self._problem))
            self._rounds = Product(reduction, self._context, partial(Race, context=self._context))
