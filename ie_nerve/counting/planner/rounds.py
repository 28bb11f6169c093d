"""Counts a component in rounds of growing effort, so that an easy one never pays for a hard one.

A round improves the estimates, and runs the cheapest engine if that costs no more than a fixed
multiple of the round. Otherwise the other engines work on, and so does preprocessing. Efforts are
work done, in seconds of a typical core, so on one thread a formula always takes the same path.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ie_nerve._native import Control
from ie_nerve.counting.bounds import before_counting, is_exact, tighter
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines import roster
from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.product import Product, finish
from ie_nerve.counting.planner.shrinking import Shrinking
from ie_nerve.counting.reduce.reduction import reduce_problem

FIRST_EFFORT = 3e-4
EFFORT_PER_LITERAL = 2e-7
"""About what it takes to set a kernel up, below which a round would be all overhead."""
GROWTH = 2
PATIENCE = 12
"""An engine runs once its estimate is at most so many times the round's effort."""
FIRST_PATIENCE = 3
"""Propagation often makes the search far cheaper than any estimate, so it gets a try first."""
OVERRUN = 5
"""An engine is stopped when it has taken so many times its estimate."""
MEMORY_FAILURES = 2
"""After so many an engine is left out. The first may be the fault of the others."""

_LAST_EFFORT = 1e9  # Only reached by rounds in which no engine can work.


class Rounds:
    """The state of one component."""

    def __init__(
        self, problem: Problem, context: Context, effort: float = 0, preprocessed: bool = False
    ) -> None:
        self._problem = problem
        self._context = context
        self._known = before_counting(problem)
        self._estimates: dict[str, float] = {}
        self._overran: set[Engine] = set()
        self._failures: Counter[Engine] = Counter()
        self._shrinking = Shrinking(problem, context, preprocessed)
        self._successor: Product | None = None
        forced = context.engine != "auto"
        kinds = [roster.BY_NAME[context.engine]] if forced else roster.ALL
        self._engines = [kind(problem, context.control) for kind in kinds]
        least = FIRST_EFFORT + EFFORT_PER_LITERAL * problem.literal_count
        count_branch = partial(_count_branch, context.engine)
        self._turn = Turn(max(effort, least), least, True, self._estimates, forced, count_branch)

    @property
    def effort(self) -> float:
        return self._successor.effort if self._successor else self._turn.effort

    @property
    def bytes(self) -> int:
        return (self._successor or self._shrinking).bytes + sum(
            each.bytes for each in self._engines
        )

    @property
    def finished(self) -> bool:
        return self._successor.finished if self._successor else is_exact(self._known)

    def step(self) -> None:
        if self._successor:
            return self._successor.step()
        self._run_cheapest()
        claimed = any(each.claims_threads for each in self._engines)
        for engine in self._able():
            turn = self._turn._replace(has_threads=engine.claims_threads or not claimed)
            with self._memory_may_fail(engine):
                self._learn(engine, engine.work(turn))
        if self._goes_on():
            self._preprocess()
        self._turn = self._turn._replace(effort=GROWTH * self._turn.effort, is_first=False)
        if self._turn.effort > _LAST_EFFORT and self._goes_on():
            raise MemoryError

    def close(self) -> Bounds | None:
        if self._successor:
            return tighter(self._known, self._successor.close())
        for engine in self._engines:
            with self._memory_may_fail(engine):
                if not is_exact(self._known) and (bounds := engine.bounds()):
                    self._known = tighter(self._known, bounds)
                    self._context.journal.credit(engine.name)
            engine.rest()
        return self._known

    def _goes_on(self) -> bool:
        return not is_exact(self._known) and not self._context.at_limit

    def _able(self) -> Iterator[Engine]:
        for engine in self._engines:
            if self._goes_on() and self._failures[engine] < MEMORY_FAILURES:
                yield engine

    @contextmanager
    def _memory_may_fail(self, engine: Engine) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            engine.rest()
            self._shrinking.rest()
            self._failures[engine] += 1
            self._context.journal.note(engine.name, self._problem, "unfinished: out of memory")

    def _run_cheapest(self) -> None:
        turn, offers = self._turn, {}
        for engine in self._able():
            with self._memory_may_fail(engine):
                if engine not in self._overran and (estimate := engine.estimate(turn)) is not None:
                    self._estimates[engine.name] = estimate
                if engine in self._overran or estimate is not None:
                    offers[engine] = self._estimates[engine.name]
        if not offers:
            return
        engine = min(offers, key=offers.__getitem__)
        patience = FIRST_PATIENCE if turn.is_first and not self._problem.is_wide else PATIENCE
        if offers[engine] > patience * engine.patience(turn) * turn.effort:
            return
        for other in self._engines:
            if other is not engine:
                other.rest()
        budget = OVERRUN * offers[engine] + turn.effort
        with self._memory_may_fail(engine):
            self._learn(engine, engine.run(budget))
        self._overran.add(engine)
        self._estimates[engine.name] = OVERRUN * budget

    def _preprocess(self) -> None:
        reduction = self._shrinking.work(self._turn.effort)
        if reduction is None:
            return
        while self._engines:
            self._engines.pop().rest()
        effort, preprocessed = math.sqrt(GROWTH) * self._turn.effort, self._shrinking.finished

        def begin(part: Problem) -> Rounds:
            share = part.literal_count / reduction.parts[-1].literal_count
            return Rounds(part, self._context, share * effort, preprocessed)

        self._successor = Product(reduction, self._context, begin)

    def _learn(self, engine: Engine, finding: Finding | None) -> None:
        if finding is None:
            return
        self._known = tighter(self._known, finding.bounds)
        if not self._goes_on():
            self._context.journal.credit(engine.name)
        verdict = "counted" if is_exact(self._known) else "unfinished"
        summary = f"{verdict}: {finding.details}" if finding.details else verdict
        self._context.journal.note(engine.name, self._problem, summary, self._estimates)


def count_problem(
    problem: Problem, context: Context, most_effort: float = math.inf
) -> Bounds | None:
    """Simplifies, splits and counts a problem, in rounds of up to `most_effort`."""
    product = Product(reduce_problem(problem), context, partial(Rounds, context=context))
    return finish(product, context, most_effort)


def _count_branch(engine: str, branch: Problem, control: Control) -> Bounds | None:
    try:
        return count_problem(branch, Context(control, engine))
    except MemoryError:
        return None
