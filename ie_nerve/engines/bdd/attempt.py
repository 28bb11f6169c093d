"""One attempt to build the BDDs of a netlist, which can be run a little at a time.

Each block of the netlist becomes a BDD over its inputs, and those are combined. For any goal but a
count the result is a circuit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from math import inf
from typing import cast

from ie_nerve._native import bdd, sums
from ie_nerve._native.bdd import Bdd, BlockQueue
from ie_nerve._native.compiled import Circuit
from ie_nerve._native.reduce import Netlist
from ie_nerve.compiled.answers import Answer
from ie_nerve.compiled.circuits import answer_of
from ie_nerve.compiled.samplers import reconstructing
from ie_nerve.engines.bdd import partial_sums
from ie_nerve.engines.bdd.combination import LEAST_ORDERING, Combination
from ie_nerve.engines.bdd.tuning import TUNING, Tuning
from ie_nerve.engines.protocol import Planner, Task, describe
from ie_nerve.engines.stepwise import GivenUp, Paused
from ie_nerve.formula.formula import Cardinality
from ie_nerve.reduce.gauss import Parity, members_of


class Attempt(Combination):
    """The netlist is of the task's clauses. `parities` are consistent XORs beside them.

    The `recovered` constraints are those that the netlist has lost.
    """

    method = "bdd"
    is_hopeless = False
    """Whether it has failed for a reason that no other order mends."""

    def __init__(
        self,
        task: Task,
        planner: Planner,
        netlist: Netlist,
        tuning: Tuning = TUNING,
        parities: Sequence[Parity] = (),
        recovered: Sequence[Cardinality] = (),
    ) -> None:
        super().__init__(task, planner, tuning, parities)
        self._netlist, self._recovered = netlist, recovered

    def varied(self, seed: int, sifting_ratio: float) -> Attempt:
        tuning = self._tuning._replace(seed=seed, sifting_ratio=sifting_ratio)
        return Attempt(
            self.task, self._planner, self._netlist, tuning, self._parities, self._recovered
        )

    @property
    def needs_no_order(self) -> bool:
        """Whether it is at work on something that no other order would make quicker."""
        return any(
            isinstance(each, sums.Arrays)
            or (isinstance(each, BlockQueue) and each.is_recovering_counter)
            for each in self._running
        )

    def describe(self) -> str:
        return describe(self.statistics)

    def _steps(self) -> Paused[Answer]:
        queue = yield from self._in_one_go(
            partial(bdd.compile_netlist, self._netlist, self._tuning)
        )
        self._begin_phase(not self._tuning.as_one and bdd.count_blocks(self._netlist) > 2)
        factors = yield from self._built(queue)
        constraints = [*self._problem.cardinalities, *self._recovered]
        self.statistics["recovered sums"] = len(self._recovered)
        self.statistics["factors"] = len(factors) + len(constraints) + len(self._parities)
        inputs = [each for each in self._netlist.inputs if each <= self._problem.shown]
        if any(sum(each.coefficients) >> 62 for each in constraints):
            self.is_hopeless = True
            raise GivenUp
        knapsacks = list(filter(partial_sums.is_knapsack, constraints))
        factors += self._as_bdds(e for e in constraints if not partial_sums.is_knapsack(e))
        answer = (yield from self._by_arrays(knapsacks, factors)) if knapsacks else None
        answer = answer or (yield from self._by_bdds([*factors, *self._as_bdds(knapsacks)], inputs))
        return answer if len(inputs) == self._problem.shown else self._with_gates(answer, inputs)

    def _by_arrays(self, knapsacks: list[Cardinality], factors: list[Bdd]) -> Paused[Answer | None]:
        """None where the BDDs of the knapsacks promise more."""
        goal, problem, tuning = self.task.goal, self._problem, self._tuning
        if goal not in partial_sums.GOALS or self._parities:
            return None
        used = {abs(literal) for each in factors for literal in each.literals}
        first, log_states = self._order(factors, [], used, LEAST_ORDERING) if factors else ([], 0)
        if 2 ** min(log_states, 100) > tuning.largest_guide or len(first) > tuning.most_levels:
            return None
        inputs = {*used, *self._netlist.inputs}
        order = partial_sums.order_for(knapsacks, first, inputs, problem.shown)
        most_seconds = tuning.array_bias * partial_sums.sweep_seconds(knapsacks, len(order))
        kept_bytes = min(tuning.most_kept_bytes, self._lease.memory / 2)
        arrays = sums.arrays(knapsacks, None, order, problem, "count", kept_bytes)
        if arrays.seconds > most_seconds:
            return None
        guide = (
            (yield from self._in_order(factors, [e for e in order if e in used]))
            if factors
            else None
        )
        arrays = sums.arrays(knapsacks, guide, order, problem, goal, kept_bytes)
        if arrays.least_bytes > self._lease.memory - self.bytes:
            return None
        self._begin_phase(False)
        self._most_seconds = arrays.seconds
        try:
            yield from self._to_its_end(arrays)
        finally:
            self._most_seconds = inf
        self.statistics.update(
            {"dense sums": len(knapsacks), "recomputing": int(arrays.recomputes)}
        )
        return partial_sums.answer_of(arrays, goal, problem.shown)

    def _by_bdds(self, factors: list[Bdd], inputs: list[int]) -> Paused[Answer]:
        used = {abs(literal) for each in factors for literal in each.literals}
        used |= members_of(self._parities)
        result, named, twins = yield from self._combined(factors, used)
        free = [each for each in inputs if each not in named]
        if not isinstance(result, Circuit):
            return Answer(result * self._problem.weight_of_free(free))
        result.add_free(free)
        task = self.task._replace(precision=0) if twins else self.task
        answer = answer_of(result, task, self._lease)
        return _restored(answer, twins) if twins else answer

    def _with_gates(self, answer: Answer, inputs: list[int]) -> Answer:
        """The circuit lacks the shown gates. None of them is kept."""
        if answer.sampler:
            stack = self._netlist.gate_stack(self._problem.shown)
            return answer._replace(sampler=reconstructing(answer.sampler, stack, are_xors=False))
        if answer.ranking:
            stack = self._netlist.gate_stack(self._problem.shown)
            return Answer(ranking=answer.ranking.reconstructed(stack, are_xors=False))
        if answer.marginals:
            known = set(inputs)
            places = enumerate(answer.marginals, start=2)
            return answer._replace(marginals=[e if at // 2 in known else None for at, e in places])
        return answer

    def _as_bdds(self, constraints: Iterable[Cardinality]) -> Iterator[Bdd]:
        for constraint in constraints:
            if (factor := sums.as_bdd(constraint, self._tuning.most_partial_sums)) is None:
                self.is_hopeless = True
                raise GivenUp
            yield factor


def _restored(answer: Answer, twins: bdd.Twins) -> Answer:
    """The answer of a circuit in which twins were exchanged, as that of the factors."""
    if sampler := answer.sampler:
        return answer._replace(sampler=lambda n, *rest: twins.restore(sampler(n, *rest), n))
    if answer.marginals is None:
        return answer
    marginals = cast("list[int]", list(answer.marginals))
    for orbit in twins.orbits:
        for places in orbit, [each ^ 1 for each in orbit]:
            mean = sum(marginals[each] for each in places) // len(places)
            for each in places:
                marginals[each] = mean
    return answer._replace(marginals=marginals)
