"""One attempt to build the BDDs of a netlist, which can be run a little at a time.

Each block of the netlist becomes a BDD over its inputs, and those are combined. For any goal but a
count the result is a circuit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import cast

from ie_nerve._native import bdd
from ie_nerve._native.bdd import Bdd, BlockQueue
from ie_nerve._native.compiled import Circuit
from ie_nerve._native.reduce import Netlist
from ie_nerve.compiled.answers import Answer
from ie_nerve.compiled.circuits import answer_of
from ie_nerve.compiled.samplers import reconstructing
from ie_nerve.engines.bdd.combination import Combination
from ie_nerve.engines.bdd.tuning import TUNING, Tuning
from ie_nerve.engines.protocol import Planner, Task, describe
from ie_nerve.engines.stepwise import GivenUp, Paused
from ie_nerve.reduce.gauss import Parity, members_of


class Attempt(Combination):
    """The netlist is of the task's clauses. `parities` are consistent XORs beside them."""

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
    ) -> None:
        super().__init__(task, planner, tuning, parities)
        self._netlist = netlist

    def varied(self, seed: int, sifting_ratio: float) -> Attempt:
        tuning = self._tuning._replace(seed=seed, sifting_ratio=sifting_ratio)
        return Attempt(self.task, self._planner, self._netlist, tuning, self._parities)

    @property
    def is_recovering_counter(self) -> bool:
        """Then no other order would be quicker."""
        queues = (each for each in self._running if isinstance(each, BlockQueue))
        return any(each.is_recovering_counter for each in queues)

    def describe(self) -> str:
        return describe(self.statistics)

    def _steps(self) -> Paused[Answer]:
        queue = yield from self._in_one_go(
            partial(bdd.compile_netlist, self._netlist, self._tuning)
        )
        self._begin_phase(not self._tuning.as_one and bdd.count_blocks(self._netlist) > 2)
        factors = yield from self._built(queue)
        factors += self._cardinalities()
        self.statistics["factors"] = len(factors) + len(self._parities)
        used = {abs(literal) for each in factors for literal in each.literals}
        used |= members_of(self._parities)
        result, named, twins = yield from self._combined(factors, used)
        inputs = [each for each in self._netlist.inputs if each <= self._problem.shown]
        free = [each for each in inputs if each not in named]
        if not isinstance(result, Circuit):
            return Answer(result * self._problem.weight_of_free(free))
        result.add_free(free)
        precision = 0 if twins and self.task.goal == "marginals" else self.task.precision
        answer = answer_of(result, self.task.goal, self._problem, precision, self._lease)
        answer = _restored(answer, twins) if twins else answer
        return answer if len(inputs) == self._problem.shown else self._with_gates(answer, inputs)

    def _with_gates(self, answer: Answer, inputs: list[int]) -> Answer:
        """The circuit lacks the shown gates. None of them is kept."""
        if answer.sampler:
            stack = self._netlist.gate_stack(self._problem.shown)
            return answer._replace(sampler=reconstructing(answer.sampler, stack, are_xors=False))
        if answer.marginals:
            known = set(inputs)
            places = enumerate(answer.marginals, start=2)
            return answer._replace(marginals=[e if at // 2 in known else None for at, e in places])
        return answer

    def _cardinalities(self) -> Iterator[Bdd]:
        for constraint in self._problem.cardinalities:
            fits = not sum(constraint.coefficients) >> 62
            factor = bdd.of_sum(*constraint, self._tuning.most_partial_sums) if fits else None
            if factor is None:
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
        for places in ([2 * each + sign for each in orbit] for sign in (0, 1)):
            mean = sum(marginals[each] for each in places) // len(places)
            for each in places:
                marginals[each] = mean
    return answer._replace(marginals=marginals)
