"""The tables engine: bucket elimination, at a cost that is exponential in the treewidth alone.

Wide clauses get signed selectors, and variables and selectors are then summed out one by one
over dense tables. Where the tables would not fit, some variables are fixed to each value in turn.
Marginals and samples go back through the same tables.
"""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice, product
from typing import NamedTuple, cast

from ie_nerve._native import Control, tables
from ie_nerve._native.assignments import Random, scatter
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.arithmetic.numbers import Value, is_signed, product_of, whole_ends
from ie_nerve.compiled.answers import EMPTY, Answer, check
from ie_nerve.engines.orders import OrderTrials
from ie_nerve.engines.protocol import Engine, Forecast, Job, Planner, Task


class Tuning(NamedTuple):
    """The kernel's choices of strategy. None changes a count."""

    partners_tried: int = 24
    """For the smallest table of a bucket. Trying all would be quadratic at a hub."""
    segment_bits: float = 128
    """A long decomposition is cut wherever its numbers have grown by about so much."""
    least_segments: float = 32
    """With fewer, the numbers are too short to pay for tables that span two cuts."""


TUNING = Tuning()
WIDEST = 36
"""No plan is worth having that needs more variables in one table."""
CACHED_BYTES = 1 << 23
TOLERATED_GROWTH = 1.03
"""Above so many bytes, a further variable is fixed if the estimate grows by at most so much."""

_LARGEST_TABLES_BYTES = 1 << 31
_MOST_FIXED = 200
_PASS_OVERHEAD = 1e-5
_PASSES_IN_BATCH = 1024
_SETUP_PER_LITERAL = 1e-7

Sides = tuple[int, ...]  # For each fixed variable, 0 if it is true and 1 if it is false.
Mapper = Callable[..., Iterator[tuple[list[Value] | None, float]]]


class TablesJob(Job):
    """It keeps the best plan so far."""

    method = "tables"

    def __init__(self, task: Task, planner: Planner, tuning: Tuning = TUNING) -> None:
        super().__init__(task, planner)
        problem = task.problem
        self._tuning = tuning
        # However wide a plan is, conditioning can carry it out.
        self._widest = problem.variables + len(problem.clauses) if planner.forced else WIDEST
        self._trials: OrderTrials | None = None
        self._plan: tables.Plan | None = None
        self._one_pass = self._estimate = math.inf
        self.planning_work = self._trial_work = 0.0

    def plan(self, work: float, lease: Control) -> Forecast | None:
        """Looks for a better order. None until it has any."""
        task, spent, share = self.task, 0.0, self._planner.policy.ORDERING_SHARE
        if work < _SETUP_PER_LITERAL * task.problem.literal_count:
            work = 0
        while spent < min(work, share * self._estimate - self._trial_work) and not lease.stopped:
            trials = self._trials = self._trials or OrderTrials(task.problem)
            if self._plan is None and trials.seeded > 2 and self._widest == WIDEST:
                break
            widest = self._widest if self._plan is None else self._plan.width + 2
            allowed, (longest, seed) = work - spent, trials.next()
            purpose = task.goal, task.precision
            plan, cost = tables.plan(
                task.problem, longest, widest, seed, *purpose, self._tuning, lease, allowed
            )
            spent += cost
            if plan is None and cost >= allowed:
                break
            self._trial_work = cost
            one_pass = math.inf if plan is None else plan.cost([])[0]
            trials.report(one_pass)
            if plan is not None and one_pass < self._one_pass:
                self._plan, self._one_pass = plan, one_pass
                self._estimate = _seconds(plan, self._variables_to_fix(plan, _memory(lease)))
        self.planning_work += spent
        return Forecast(self._estimate) if self._plan else None

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        if (plan := self._plan) is None:
            return Forecast()
        memory, fixed = _memory(lease), None
        while True:
            fewer, fixed = fixed, self._variables_to_fix(plan, memory)
            if fewer is not None:
                # A failed attempt reports no work, so it is charged its estimate.
                work -= self._estimate
                self._estimate = _seconds(plan, fixed)
                if fixed != fewer and self._estimate > work:
                    return Forecast(self._estimate)
            try:
                if self.task.goal == "samples":
                    return _sampler(plan, fixed, lease, work)
                return self._sum_of_passes(plan, fixed, lease, work)
            except MemoryError:
                # The entries grew longer than expected, or the lease has shrunk.
                if fixed == fewer:
                    raise
                memory = min(_memory(lease), plan.cost(fixed)[1] / 3)

    def describe(self) -> str:
        return f"width {self._plan.width}, {self._plan.selectors} selectors" if self._plan else ""

    def _variables_to_fix(self, plan: tables.Plan, memory: float) -> list[int]:
        """As many as the memory asks for, and more while smaller tables make up for the passes.

        They never do for samples, which repeat a pass for each batch unless it is the only one.
        """
        fixed: list[int] = []
        seconds, peak = plan.cost(fixed)
        enough = memory if self.task.goal == "samples" else min(memory, CACHED_BYTES)
        while peak > enough and len(fixed) < _MOST_FIXED:
            if (variable := plan.best_to_fix(fixed)) is None:
                break
            next_seconds, next_peak = plan.cost([*fixed, variable])
            if peak <= memory and 2 * next_seconds > TOLERATED_GROWTH * seconds:
                break
            fixed.append(variable)
            seconds, peak = next_seconds, next_peak
        return fixed

    def _sum_of_passes(
        self, plan: tables.Plan, fixed: list[int], lease: Control, work: float
    ) -> Answer | Forecast:
        totals: list[Value] = []
        finished_weight: Value = 0
        weights = [plan.weights(variable) for variable in fixed]
        passes = product((0, 1), repeat=len(fixed))
        done = 0
        with _mapper(plan, fixed, lease) as (mapper, own):

            def one_pass(sides: Sides) -> tuple[list[Value] | None, float]:
                return plan.eliminate(_literals(fixed, sides), own, work)

            while batch := list(islice(passes, _PASSES_IN_BATCH)):
                for sides, (numbers, cost) in zip(batch, mapper(one_pass, batch), strict=True):
                    work -= cost + _PASS_OVERHEAD
                    if numbers is None or (fixed and (work < 0 or lease.stopped)):
                        total = totals[-1] if totals else 0
                        return Forecast(bounds=self._bounds(total, finished_weight, weights))
                    totals = list(map(operator.add, totals, numbers)) if totals else numbers
                    finished_weight += math.prod(map(operator.getitem, weights, sides))
                    done += 1
                    lease.progress = done / 2 ** len(fixed)
        return Answer(totals[-1], totals[:-1] if self.task.goal == "marginals" else None)

    def _bounds(
        self, total: Value, finished: Value, weights: list[tuple[Value, Value]]
    ) -> Bounds | None:
        """Finished passes bound the count, unless a selector gives some of them a minus sign."""
        if not finished or any(map(is_signed, chain(*weights))):
            return None
        if (unknown := self.task.problem.trivial_bounds()) is None:
            return None
        # With balls, each step rounds the way that keeps the bounds sound.
        least, most = whole_ends(product_of(first + second for first, second in weights))
        lower, upper = whole_ends(total)
        return Bounds(lower, upper + unknown.upper // least * (most - whole_ends(finished)[0]))


ENGINE = Engine("tables", ("count", "marginals", "samples"), lambda *given: [TablesJob(*given)])


def _memory(lease: Control) -> float:
    return min(lease.memory, _LARGEST_TABLES_BYTES)


def _seconds(plan: tables.Plan, fixed: list[int]) -> float:
    return math.ldexp(plan.cost(fixed)[0], len(fixed))


def _literals(fixed: list[int], sides: Sides) -> list[int]:
    return [-each if side else each for each, side in zip(fixed, sides, strict=True)]


@contextmanager
def _mapper(
    plan: tables.Plan, fixed: list[int], lease: Control
) -> Iterator[tuple[Mapper, Control]]:
    """Runs passes side by side where they fit. Otherwise the threads share each table."""
    threads = lease.threads
    if (
        threads == 1
        or 2 ** len(fixed) < threads
        or 2 * threads * plan.cost(fixed)[1] > _memory(lease)
    ):
        yield map, lease
        return
    from concurrent.futures import ThreadPoolExecutor

    pool, each = ThreadPoolExecutor(threads), lease.lease(1, share=1 / threads)
    try:
        yield pool.map, each
    finally:
        each.stop()
        pool.shutdown(cancel_futures=True)


def _sampler(plan: tables.Plan, fixed: list[int], lease: Control, work: float) -> Answer | Forecast:
    passes, sampler = [], None
    for sides in product((0, 1), repeat=len(fixed)):
        del sampler  # Its tables would take the room of the next.
        sampler, cost = plan.sampler(_literals(fixed, sides), lease, work)
        work -= cost + _PASS_OVERHEAD
        if sampler is None or lease.stopped:
            return Forecast()
        if sampler.count:
            passes.append((_literals(fixed, sides), cast(int, sampler.count)))
    if not passes:
        return EMPTY
    draw = partial(_draw_by_passes, plan, passes) if fixed else partial(_draw, sampler)
    return Answer(sum(count for _, count in passes), sampler=draw)


def _draw(
    sampler: tables.Sampler | None, number: int, random: Random, control: Control
) -> list[int]:
    columns = sampler.draw(number, random, control) if sampler else []
    check(control)
    return columns


def _draw_by_passes(
    plan: tables.Plan,
    passes: Sequence[tuple[list[int], int]],
    number: int,
    random: Random,
    control: Control,
) -> list[int]:
    """Each sample takes a pass in proportion to its count, and that pass is made again."""
    columns: list[int] = []
    rest, waiting = sum(count for _, count in passes), (1 << number) - 1
    for literals, count in passes:
        rest -= count
        if lanes := waiting & random.toss([(count, rest)], number)[0]:
            waiting ^= lanes
            drawn = _draw(
                plan.sampler(literals, control, math.inf)[0], lanes.bit_count(), random, control
            )
            own = scatter(drawn, lanes)
            columns = list(map(operator.or_, columns, own)) if columns else own
    return columns
