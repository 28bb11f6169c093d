"""The tables engine: bucket elimination, at a cost that is exponential in the treewidth alone.

Wide clauses get signed selectors, and exactly-one groups may become variables with many values. All
are then summed out one by one over dense tables. Where the tables would not fit, some variables
are fixed to each value in turn. Marginals and samples go back through the same tables.
For the other goals, the entries are the gates of a circuit.
"""

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice, product
from typing import NamedTuple

from ie_nerve._native import Control, tables
from ie_nerve._native.assignments import Random, scatter
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.arithmetic.numbers import Value, bit_length, is_signed, product_of, whole_ends
from ie_nerve.compiled.answers import EMPTY, Answer, Goal, check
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
    recovers_networks: bool = True
    draw_margin: float = 2**-49
    """Doubles settle a draw that is farther from a tie, for each number that they have rounded."""


TUNING = Tuning()
OFFER_TUNING = TUNING._replace(recovers_networks=False)
"""For the many small components that a search offers."""
WIDEST = 36
"""No plan is worth having that needs more variables in one table."""
CACHED_BYTES = 1 << 23
TOLERATED_GROWTH = 1.03
"""Above so many bytes, a further variable is fixed if the estimate grows by at most so much."""

CIRCUIT_PRICES: dict[Goal, float] = {"best": 1, "ddnnf": 2, "sizes": 8}
"""In the work of making the circuit. Where a pass is dear, a smaller circuit is worth a wait."""
MOST_KEPT_SECONDS = 0.25
"""A circuit that takes longer to make answers further questions no sooner than the tables do."""

_LARGEST_TABLES_BYTES = 1 << 31
_MOST_FIXED = 200
_PASS_OVERHEAD = 1e-5
_PASSES_IN_BATCH = 1024
_SETUP_PER_LITERAL = 1e-7
_TRIAL_PER_LITERAL = 3e-7

Values = tuple[int, ...]  # One for each fixed variable.
Mapper = Callable[..., Iterator[tuple[list[Value] | None, float]]]


class _Candidate:
    """A network for the problem, and the search for its best order."""

    def __init__(self, network: tables.Network, trial_work: float) -> None:
        self.network, self.trials = network, OrderTrials(network.clause_lengths)
        self.trial_work = trial_work
        """That of its last trial, or a guess."""


class TablesJob(Job):
    """It keeps the best plan so far."""

    method = "tables"
    coverage = 0.0

    def __init__(self, task: Task, planner: Planner, tuning: Tuning = TUNING) -> None:
        super().__init__(task, planner)
        problem = task.problem
        self._tuning = tuning
        # However wide a plan is, conditioning can carry it out.
        self._widest = problem.variables + len(problem.clauses) if planner.forced else WIDEST
        self._candidates: list[_Candidate] = []
        self._plan: tables.Plan | None = None
        self._one_pass = self._estimate = math.inf
        self.planning_work = 0.0

    def plan(self, work: float, lease: Control) -> Forecast | None:
        """Looks for a better order. None until it has any."""
        spent, purpose = 0.0, (self.task.goal, self.task.precision)
        if work < _SETUP_PER_LITERAL * self.task.problem.literal_count:
            work = 0
        elif not self._candidates:
            spent = self._find_candidates(work, lease)
        while spent < work and not lease.stopped and (candidate := self._worth_a_trial(spent)):
            widest = self._widest if self._plan is None else self._plan.width + 2
            allowed, (longest, seed) = work - spent, candidate.trials.next()
            plan, cost = tables.plan(
                candidate.network, longest, widest, seed, *purpose, self._tuning, lease, allowed
            )
            spent += cost
            if plan is None and cost >= allowed:
                break
            candidate.trial_work = cost
            one_pass = math.inf if plan is None else plan.cost([])[0]
            candidate.trials.report(one_pass)
            if plan is not None and one_pass < self._one_pass:
                self._plan, self._one_pass = plan, one_pass
                self.coverage = plan.network.conjunctions / max(1, self.task.problem.variables)
                self._estimate = self._foreseen(plan, _memory(lease))
        self.planning_work += spent
        return Forecast(self._estimate) if self._plan else None

    def _foreseen(self, plan: tables.Plan, memory: float) -> float:
        if (price := CIRCUIT_PRICES.get(self.task.goal)) is None:
            return _seconds(plan, self._variables_to_fix(plan, memory))
        seconds, peak = plan.cost([])
        is_too_large = self.task.goal == "ddnnf" and seconds > MOST_KEPT_SECONDS
        return (
            math.inf
            if (peak > memory or is_too_large) and not self._planner.forced
            else price * seconds
        )

    def _find_candidates(self, work: float, lease: Control) -> float:
        """Returns the work spent. It leaves none if that was too little."""
        problem, recovered, spent = self.task.problem, None, 0.0
        plain = tables.Network(problem)
        if self._tuning.recovers_networks:
            recovered, spent = plain.recovered(lease, work)
        if recovered:
            self._candidates.append(_Candidate(recovered, 0))
        if recovered or (spent < work and not lease.stopped):
            guess = _TRIAL_PER_LITERAL * problem.literal_count if recovered else 0
            self._candidates.append(_Candidate(plain, guess))
        return spent

    def _worth_a_trial(self, spent: float) -> _Candidate | None:
        """Each gets its first trials in turn, and then the best gets the variations."""
        room = self._planner.policy.ORDERING_SHARE * self._estimate - spent
        candidates = [each for each in self._candidates if each.trial_work < room]
        least_seeded = 3 if self._plan is None else 1
        if fresh := [each for each in candidates if each.trials.seeded < least_seeded]:
            return fresh[0]
        if self._plan is None:
            return candidates[-1] if candidates and self._widest != WIDEST else None
        return next((each for each in candidates if each.network is self._plan.network), None)

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        if (plan := self._plan) is None:
            return Forecast()
        if self.task.goal in CIRCUIT_PRICES:
            from ie_nerve.compiled.circuits import answer_of

            circuit = plan.circuit(lease, work)[0]
            return answer_of(circuit, self.task, lease) if circuit else Forecast()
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
                    return _sampler(plan, fixed, self.task.problem.shown, lease, work)
                return self._sum_of_passes(plan, fixed, lease, work)
            except MemoryError:
                # The entries grew longer than expected, or the lease has shrunk.
                if fixed == fewer:
                    raise
                memory = min(_memory(lease), plan.cost(fixed)[1] / 3)

    def describe(self) -> str:
        if (plan := self._plan) is None:
            return ""
        network = plan.network
        shape = f", {network.factors} factors over {network.variables} variables"
        return f"width {plan.width}, {plan.selectors} selectors{shape * bool(network.factors)}"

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
            if (
                peak <= memory
                and len(plan.weights(variable)) * next_seconds > TOLERATED_GROWTH * seconds
            ):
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
        passes = _passes(plan, fixed)
        done = 0
        with _mapper(plan, fixed, lease) as (mapper, own):

            def one_pass(values: Values) -> tuple[list[Value] | None, float]:
                return plan.eliminate(fixed, values, own, work)

            while batch := list(islice(passes, _PASSES_IN_BATCH)):
                for values, (numbers, cost) in zip(batch, mapper(one_pass, batch), strict=True):
                    work -= cost + _PASS_OVERHEAD
                    if numbers is None or (fixed and (work < 0 or lease.stopped)):
                        total = totals[-1] if totals else 0
                        return Forecast(bounds=self._bounds(plan, total, finished_weight, weights))
                    totals = list(map(operator.add, totals, numbers)) if totals else numbers
                    finished_weight += math.prod(map(operator.getitem, weights, values))
                    done += 1
                    lease.progress = done / math.prod(map(len, weights))
        if (constant := plan.constant()) != 1:
            totals = _multiplied(totals, constant, lease)
        return Answer(totals[-1], totals[:-1] if self.task.goal == "marginals" else None)

    def _bounds(
        self, plan: tables.Plan, total: Value, finished: Value, weights: list[list[Value]]
    ) -> Bounds | None:
        """Finished passes bound the count, unless a selector gives some of them a minus sign."""
        if not finished or any(map(is_signed, chain(*weights))):
            return None
        if (unknown := self.task.problem.trivial_bounds()) is None:
            return None
        lower, upper = whole_ends(total * plan.constant())
        if plan.network.factors:  # They hide how much of the weight the other passes have.
            return Bounds(lower, unknown.upper)
        # With balls, each step rounds the way that keeps the bounds sound.
        least, most = whole_ends(product_of(first + second for first, second in weights))
        return Bounds(lower, upper + unknown.upper // least * (most - whole_ends(finished)[0]))


ENGINE = Engine(
    "tables", ("count", "marginals", "samples", *CIRCUIT_PRICES), lambda *given: [TablesJob(*given)]
)


def _memory(lease: Control) -> float:
    return min(lease.memory, _LARGEST_TABLES_BYTES)


def _pass_count(plan: tables.Plan, fixed: list[int]) -> float:
    return math.prod(float(len(plan.weights(each))) for each in fixed)


def _passes(plan: tables.Plan, fixed: list[int]) -> Iterator[Values]:
    return product(*(range(len(plan.weights(each)))[::-1] for each in fixed))


def _seconds(plan: tables.Plan, fixed: list[int]) -> float:
    return plan.cost(fixed)[0] * _pass_count(plan, fixed)


def _multiplied(numbers: list[Value], constant: Value, lease: Control) -> list[Value]:
    """An exact constant is as long as all the weights, and so is then each marginal."""
    if len(numbers) * bit_length(constant) > 8 * lease.memory:
        raise MemoryError
    return [each * constant for each in numbers]


@contextmanager
def _mapper(
    plan: tables.Plan, fixed: list[int], lease: Control
) -> Iterator[tuple[Mapper, Control]]:
    """Runs passes side by side where they fit. Otherwise the threads share each table."""
    threads = lease.threads
    if (
        threads == 1
        or _pass_count(plan, fixed) < threads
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


def _sampler(
    plan: tables.Plan, fixed: list[int], shown: int, lease: Control, work: float
) -> Answer | Forecast:
    from ie_nerve.compiled.samplers import keeping

    bounds, sampler = {}, None
    for values in _passes(plan, fixed):
        del sampler  # Its tables would take the room of the next.
        sampler, cost = plan.sampler(fixed, values, lease, work)
        work -= cost + _PASS_OVERHEAD
        if sampler is None or lease.stopped:
            return Forecast()
        if (bound := sampler.bound)[0]:
            bounds[values] = bound
    if not bounds:
        return EMPTY
    unit = min(exponent for _, exponent in bounds.values())
    passes = {values: mantissa << own - unit for values, (mantissa, own) in bounds.items()}
    draw = partial(_draw_by_passes, plan, fixed, passes) if fixed else partial(_draw, sampler)

    def candidates(number: int, random: Random, control: Control) -> tuple[list[int], int]:
        *columns, kept = draw(number, random, control)
        return columns, kept

    return Answer(sampler=keeping(candidates, shown, first_batch=1))


def _draw(
    sampler: tables.Sampler | None, number: int, random: Random, control: Control
) -> list[int]:
    columns = sampler.draw(number, random, control) if sampler else []
    check(control)
    return columns


def _draw_by_passes(
    plan: tables.Plan,
    fixed: list[int],
    passes: dict[Values, int],
    number: int,
    random: Random,
    control: Control,
) -> list[int]:
    """Each attempt takes a pass in proportion to its bound, and that pass is made again."""
    columns: list[int] = []
    rest, waiting = sum(passes.values()), (1 << number) - 1
    for values, bound in passes.items():
        rest -= bound
        if lanes := waiting & random.toss([(bound, rest)], number)[0]:
            waiting ^= lanes
            sampler = plan.sampler(fixed, values, control, math.inf)[0]
            own = scatter(_draw(sampler, lanes.bit_count(), random, control), lanes)
            del sampler
            columns = list(map(operator.or_, columns, own)) if columns else own
    return columns
