"""BDDs that follow the gates and one-sided definitions of a formula as it was written."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from ie_nerve._native import bdd
from ie_nerve._native.reduce import find_netlist
from ie_nerve.engines.bdd.attempt import Attempt
from ie_nerve.engines.bdd.restarts import Restarts
from ie_nerve.engines.bdd.tuning import TUNING
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Handover, Job, Planner, Task
from ie_nerve.engines.search.jobs import GOALS
from ie_nerve.engines.stepwise import Paused, Stepwise
from ie_nerve.reduce.gauss import Parity, members_of

LEAST_GATES = 0.25
"""With a smaller part of the variables as gates, the formula is not taken for a circuit."""
SIFTING_RATIOS = (0, 3)
"""Every other restart reorders as it goes."""


class GateFinder(Stepwise):
    """`parities` are consistent XORs that hold beside the task's problem."""

    method = "find gates"

    def __init__(self, task: Task, planner: Planner, parities: Sequence[Parity] = ()) -> None:
        super().__init__(task, planner)
        self._parities = parities

    def _steps(self) -> Paused[Handover]:
        task, problem, forced = self.task, self.task.problem, self._planner.forced
        pinned = members_of(self._parities) | problem.constrained_variables | task.kept
        find = partial(find_netlist, problem, pinned)
        netlist = yield from self._in_one_go(partial(find, "cautious"))
        netlists = [netlist]
        if 2 * netlist.quantified > problem.variables:
            netlist = yield from self._in_one_go(partial(find, "trusting"))
            # Its claims may turn out false, and a forced engine has nobody else to go on.
            netlists = [netlist, *netlists] if forced else [netlist]

        helpers = netlist.least_values + netlist.quantified if netlist.least_values else 0
        is_encoding = bool(problem.cardinalities) or (
            2 * helpers > problem.variables and 2 * netlist.least_values > netlist.quantified
        )
        is_circuit = netlist.gates + netlist.least_values > LEAST_GATES * problem.variables
        # Hidden variables that fall into several blocks go one block at a time, gates or not.
        has_blocks = (
            problem.is_mostly_hidden and not self._parities and bdd.count_blocks(netlist) > 1
        )
        if not (is_encoding or has_blocks or is_circuit or self._parities or forced):
            return GIVEN_UP
        kind = "an encoding" if is_encoding else "blocks" if has_blocks else "a circuit"
        jobs: list[Job] = []
        for each in netlists:
            lasting = Attempt(task, self._planner, each, TUNING, self._parities)
            lasting.method = f"bdd of {kind}"
            lasting.coverage = self.coverage
            jobs += lasting, Restarts(lasting, self._planner, SIFTING_RATIOS, 1)
        return Handover(jobs)


def _start(task: Task, planner: Planner) -> list[Job]:
    """Native XORs are left to the XOR engine, which comes here once it has solved what it can."""
    return [] if task.problem.xors else [GateFinder(task, planner)]


ENGINE = Engine("bdd", GOALS, _start, as_written=True, takes_constraints=True)
