"""BDDs that follow the gates and one-sided definitions of a formula as it was written."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Literal

from ie_nerve._native import bdd, sums
from ie_nerve._native.reduce import Netlist, find_netlist
from ie_nerve.compiled.answers import GOALS
from ie_nerve.engines.bdd.attempt import Attempt
from ie_nerve.engines.bdd.restarts import Restarts
from ie_nerve.engines.bdd.tuning import TUNING
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Handover, Job, Planner, Task
from ie_nerve.engines.stepwise import Paused, Stepwise
from ie_nerve.formula.formula import Cardinality
from ie_nerve.reduce.cardinalities import normalised
from ie_nerve.reduce.gauss import Parity, members_of

LEAST_GATES = 0.25
"""With a smaller part of the variables as gates, the formula is not taken for a circuit."""
FEWER_INPUTS = 0.7
"""A netlist with less than this part of the first one's inputs gets attempts of its own."""
SIFTING_RATIOS = (0, 3)
"""Every other restart reorders as it goes."""


class GateFinder(Stepwise):
    """`parities` are consistent XORs that hold beside the task's problem."""

    method = "find gates"

    def __init__(self, task: Task, planner: Planner, parities: Sequence[Parity] = ()) -> None:
        super().__init__(task, planner)
        self._parities = parities

    def _steps(self) -> Paused[Handover]:
        """A circuit's BDDs do not wait for the closer look, which takes several times as long."""
        forced = self._planner.forced
        netlist = yield from self._found("thorough" if forced else "cautious")
        if not (netlist.quantified or forced):
            jobs = self._attempts([netlist], [])
            closer = CloserLook(self.task, self._planner, self._parities, len(netlist.inputs))
            closer.coverage = self.coverage
            return Handover([*jobs, closer] if jobs and netlist.gates else jobs)

        if netlist.quantified and 2 * netlist.least_values > netlist.quantified:
            self.method = "recover counters"
        netlist, recovered = yield from self._without_sums(netlist)
        netlists = [netlist]
        if 2 * netlist.quantified > self.task.problem.variables and not recovered:
            netlist = yield from self._found("trusting")
            # Its claims may turn out false, and a forced engine has nobody else to go on.
            netlists = [netlist, *netlists] if forced else [netlist]
        return Handover(self._attempts(netlists, recovered))

    def _found(self, search: Literal["cautious", "thorough", "trusting"]) -> Paused[Netlist]:
        task, problem = self.task, self.task.problem
        pinned = members_of(self._parities) | problem.constrained_variables | task.kept
        return (yield from self._in_one_go(partial(find_netlist, problem, pinned, search)))

    def _without_sums(self, netlist: Netlist) -> Paused[tuple[Netlist, list[Cardinality]]]:
        recover = partial(sums.recover, netlist, TUNING.least_recovered_inputs)
        found, rest = yield from self._in_one_go(recover)
        return rest or netlist, [normalised(Cardinality(*each)) for each in found]

    def _attempts(self, netlists: list[Netlist], recovered: list[Cardinality]) -> list[Job]:
        task, problem, netlist = self.task, self.task.problem, netlists[0]
        helpers = netlist.least_values + netlist.quantified if netlist.least_values else 0
        is_encoding = bool(problem.cardinalities or recovered) or (
            2 * helpers > problem.variables and 2 * netlist.least_values > netlist.quantified
        )
        is_circuit = netlist.gates + netlist.least_values > LEAST_GATES * problem.variables
        # Hidden variables that fall into several blocks go one block at a time, gates or not.
        has_blocks = (
            problem.is_mostly_hidden and not self._parities and bdd.count_blocks(netlist) > 1
        )
        if not (is_encoding or has_blocks or is_circuit or self._parities or self._planner.forced):
            return []
        kind = "an encoding" if is_encoding else "blocks" if has_blocks else "a circuit"
        jobs: list[Job] = []
        for each in netlists:
            lasting = Attempt(task, self._planner, each, TUNING, self._parities, recovered)
            lasting.method = f"bdd of {kind}"
            lasting.coverage = self.coverage
            jobs += lasting, Restarts(lasting, self._planner, SIFTING_RATIOS, 1)
        return jobs


class CloserLook(GateFinder):
    """Finds the adders of a circuit, and its inputs where the numbering has misled."""

    method = "look closer at gates"

    def __init__(
        self, task: Task, planner: Planner, parities: Sequence[Parity], inputs: int
    ) -> None:
        super().__init__(task, planner, parities)
        self._inputs = inputs

    def _steps(self) -> Paused[Handover]:
        netlist, recovered = yield from self._without_sums((yield from self._found("thorough")))
        is_better = recovered or len(netlist.inputs) < FEWER_INPUTS * self._inputs
        return Handover(self._attempts([netlist], recovered)) if is_better else GIVEN_UP


def _start(task: Task, planner: Planner) -> list[Job]:
    """Native XORs are left to the XOR engine, which comes here once it has solved what it can."""
    return [] if task.problem.xors else [GateFinder(task, planner)]


ENGINE = Engine("bdd", GOALS, _start, as_written=True, takes_constraints=True)
