"""Bucket elimination of the hidden variables over BDDs, whatever the clauses mean.

Hidden variables tie many shown ones together, which makes dense tables huge, and leaves the search
with components that differ in form but not in meaning. A BDD stores such parts once.
"""

from __future__ import annotations

from math import inf

from ie_nerve._native import Control
from ie_nerve.compiled.answers import GOALS
from ie_nerve.engines.protocol import GIVEN_UP, Engine, Handover, Job, Planner, Task

SIFTING_RATIO = 10
FIRST_SIFTING = 1 << 12
"""Reordering small BDDs is cheap, and keeps the large ones from being built."""


class Opening(Job):
    """It loads the BDDs' modules, which a count that ends in its first turn is spared."""

    method = "open elimination"

    def advance(self, work: float, lease: Control) -> Handover:
        from ie_nerve._native.reduce import find_netlist
        from ie_nerve.engines.bdd.attempt import Attempt
        from ie_nerve.engines.bdd.restarts import Restarts
        from ie_nerve.engines.bdd.tuning import TUNING

        task, planner = self.task, self._planner
        if task.problem.variables > TUNING.most_levels:
            return GIVEN_UP
        if (netlist := find_netlist(task.problem, (), "none", lease, inf)[0]) is None:
            return GIVEN_UP
        tuning = TUNING._replace(as_one=True)
        plain = Attempt(task, planner, netlist, tuning)
        sifting = tuning._replace(
            sifting_ratio=SIFTING_RATIO, first_sifting=FIRST_SIFTING, first_collection=FIRST_SIFTING
        )
        lasting = Attempt(task, planner, netlist, sifting)
        plain.method = lasting.method = "bdd elimination"
        return Handover([Restarts(plain, planner, [0], 1), lasting])


def _start(task: Task, planner: Planner) -> list[Job]:
    return [Opening(task, planner)] if task.problem.hidden else []


ENGINE = Engine("bdd", GOALS, _start)
