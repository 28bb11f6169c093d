"""The `tables` engine: inclusion-exclusion along a tree decomposition.

Wide clauses get signed selectors, and variables and selectors are then summed out one by one
over dense tables. Where the tables would not fit, some variables are fixed to each value in turn.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice, product
from typing import NamedTuple

from ie_nerve._native import Control, tables
from ie_nerve.counting.bounds import before_counting, exactly, product_of
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.engines.orders import OrderTrials
from ie_nerve.counting.numbers import Value, is_signed, whole_ends


class Tuning(NamedTuple):
    """The kernel's choices of strategy. None changes a count."""

    partners_tried: int = 24
    """For the smallest table of a bucket. Trying all would be quadratic at a hub."""
    segment_bits: float = 256
    """A long decomposition is cut wherever its numbers have grown by about so much."""
    least_segments: float = 16
    """With fewer, the numbers are too short to pay for tables that span two cuts."""


TUNING = Tuning()
WIDEST = 36
"""No plan is worth having that needs more variables in one table."""
CACHED_BYTES = 1 << 23
TOLERATED_GROWTH = 1.03
"""Above so many bytes, a further variable is fixed if the estimate grows by at most so much."""

IN_REACH = 1200
"""In efforts. A plan beyond it gets little work: a better order seldom gains a hundredfold."""
RIVAL_SHARE = 1 / 30
"""Planning takes at most this share of another engine's estimate."""

_LARGEST_TABLES_BYTES = 1 << 31
_MOST_FIXED = 200
_PASS_OVERHEAD = 1e-5
_PASSES_IN_BATCH = 1024
_SETUP_PER_LITERAL = 1e-7

Sides = tuple[int, ...]  # For each fixed variable, 0 if it is true and 1 if it is false.
Mapper = Callable[..., Iterator[tuple[Value | None, float]]]


class TablesEngine(Engine):
    name = "tables"
    _tables: Tables | None = None

    def estimate(self, turn: Turn) -> float | None:
        problem = self._problem
        # However wide a plan is, conditioning can carry it out.
        widest = problem.variables + len(problem.clauses) if turn.forced else WIDEST
        tables = self._tables = self._tables or Tables(problem, self._control, widest)
        in_reach = tables.plan is None or tables.estimate < IN_REACH * turn.effort
        rivals = (each * RIVAL_SHARE for name, each in turn.estimates.items() if name != self.name)
        tables.improve(min([turn.effort if in_reach or turn.forced else turn.effort / 10, *rivals]))
        return None if tables.plan is None else tables.estimate

    def run(self, budget: float) -> Finding:
        tables = self._tables
        return Finding(tables.count(budget), tables.describe()) if tables else Finding(None)


class Tables:
    """The best plan so far for one problem."""

    def __init__(
        self,
        problem: Problem,
        control: Control,
        widest: int = WIDEST,
        most_bytes: int = _LARGEST_TABLES_BYTES,
        tuning: Tuning = TUNING,
    ) -> None:
        self._tuning = tuning
        self._problem = problem
        self._control = control
        self._widest = widest
        self._most_bytes = most_bytes
        self._trials = OrderTrials(problem)
        self.plan: tables.Plan | None = None
        self._one_pass = math.inf
        self.estimate = math.inf
        """The seconds that `count` is expected to take."""

    def improve(self, seconds: float) -> float:
        """Looks for a better order, for at most a share of the best estimate. Returns its work."""
        spent = 0.0
        if seconds < _SETUP_PER_LITERAL * self._problem.literal_count:
            return spent
        while spent < min(seconds, self.estimate / 12) and not self._control.stopped:
            trial = self._trials.next()
            if self.plan is None and self._trials.seeded > 2 and self._widest == WIDEST:
                break
            widest = self._widest if self.plan is None else self.plan.width + 2
            allowed = seconds - spent
            plan, work = tables.plan(
                self._problem,
                trial.longest_plain,
                widest,
                trial.seed,
                self._tuning,
                self._control,
                allowed,
            )
            spent += work
            if plan is None and work >= allowed:
                break
            one_pass = math.inf if plan is None else plan.cost([])[0]
            self._trials.report(one_pass)
            if plan is not None and one_pass < self._one_pass:
                self.plan, self._one_pass = plan, one_pass
                fixed = self._variables_to_fix(plan, self._memory())
                self.estimate = plan.cost(fixed)[0] * 2 ** len(fixed)
        return spent

    def count(self, budget: float = math.inf) -> Bounds | None:
        """The count, or bounds once the control stops or `budget` seconds of work are spent."""
        if self.plan is None:
            return before_counting(self._problem)
        memory, fixed = self._memory(), None
        while True:
            fewer, fixed = fixed, self._variables_to_fix(self.plan, memory)
            if fewer is not None:
                # A failed attempt reports no work, so it is charged its estimate.
                budget -= self.estimate
                self.estimate = self.plan.cost(fixed)[0] * 2 ** len(fixed)
                if fixed != fewer and self.estimate > budget:
                    return before_counting(self._problem)
            try:
                return self._sum_of_passes(self.plan, fixed, budget)
            except MemoryError:
                # The entries grew longer than expected, or the budget has shrunk.
                if fixed == fewer:
                    raise
                memory = min(self._memory(), self.plan.cost(fixed)[1] / 3)

    def describe(self) -> str:
        return f"width {self.plan.width}, {self.plan.selectors} selectors" if self.plan else ""

    def _memory(self) -> float:
        return min(self._control.memory, self._most_bytes)

    @staticmethod
    def _variables_to_fix(plan: tables.Plan, memory: float) -> list[int]:
        """As many as the memory asks for, and more while smaller tables make up for the passes."""
        fixed: list[int] = []
        seconds, peak = plan.cost(fixed)
        while peak > min(memory, CACHED_BYTES) and len(fixed) < _MOST_FIXED:
            if (variable := plan.best_to_fix(fixed)) is None:
                break
            next_seconds, next_peak = plan.cost([*fixed, variable])
            if peak <= memory and 2 * next_seconds > TOLERATED_GROWTH * seconds:
                break
            fixed.append(variable)
            seconds, peak = next_seconds, next_peak
        return fixed

    def _sum_of_passes(self, plan: tables.Plan, fixed: list[int], budget: float) -> Bounds | None:
        total: Value = 0
        finished_weight: Value = 0
        weights = [plan.weights(variable) for variable in fixed]
        passes = product((0, 1), repeat=len(fixed))
        done = 0

        def one_pass(sides: Sides) -> tuple[Value | None, float]:
            literals = [-each if side else each for each, side in zip(fixed, sides, strict=True)]
            return plan.count(literals, self._control, budget)

        with self._mapper(plan, fixed) as mapper:
            while batch := list(islice(passes, _PASSES_IN_BATCH)):
                for sides, (count, work) in zip(batch, mapper(one_pass, batch), strict=True):
                    budget -= work + _PASS_OVERHEAD
                    if count is None or (fixed and (budget < 0 or self._control.stopped)):
                        return self._bounds(total, finished_weight, weights)
                    total += count
                    finished_weight += math.prod(map(operator.getitem, weights, sides))
                    done += 1
                    self._control.progress = done / 2 ** len(fixed)
        return exactly(total)

    @contextmanager
    def _mapper(self, plan: tables.Plan, fixed: list[int]) -> Iterator[Mapper]:
        """Runs passes side by side where they fit. Otherwise the threads share each table."""
        control, threads = self._control, self._control.threads
        if (
            threads == 1
            or 2 ** len(fixed) < threads
            or 2 * threads * plan.cost(fixed)[1] > self._memory()
        ):
            yield map
            return
        from concurrent.futures import ThreadPoolExecutor

        held_back = control.memory - control.memory // threads
        control.threads, control.memory = 1, control.memory - held_back
        pool = ThreadPoolExecutor(threads)
        try:
            yield pool.map
        except KeyboardInterrupt:
            control.stop()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
            control.threads, control.memory = threads, control.memory + held_back

    def _bounds(
        self, total: Value, finished: Value, weights: list[tuple[Value, Value]]
    ) -> Bounds | None:
        """Finished passes bound the count, unless a selector gives some of them a minus sign."""
        unknown = before_counting(self._problem)
        if unknown is None or not finished or any(map(is_signed, chain(*weights))):
            return unknown
        # With balls, each step rounds the way that keeps the bounds sound.
        least, most = whole_ends(product_of(first + second for first, second in weights))
        lower, upper = whole_ends(total)
        unfinished = unknown.ends[1] // least * (most - whole_ends(finished)[0])
        return Bounds(lower, upper + unfinished)
