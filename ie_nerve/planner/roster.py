"""The engines, in the order in which they take their turns."""

from __future__ import annotations

from ie_nerve.engines import lookahead, nerve, tables
from ie_nerve.engines.bdd import elimination
from ie_nerve.engines.protocol import Engine
from ie_nerve.engines.search import jobs as search

COUNTING = ("nerve", "tables", "search", "lookahead", "bdd", "exactly_one", "xor", "simulation")
"""The names that `--engine` takes."""
FALLBACKS = ("batches", "conditioning")
"""These ask the planner, which does not ask them back."""

PREPROCESSED = (nerve.ENGINE, tables.ENGINE, search.ENGINE, lookahead.ENGINE, elimination.ENGINE)


def as_written(for_a_count: bool = False) -> list[Engine]:
    """Those that want a component as it was written. An easy count never loads them."""
    from ie_nerve.engines import exactly_one, projecting_lookahead, simulation
    from ie_nerve.engines.bdd import along_gates
    from ie_nerve.engines.xor import solving

    counting = [solving.ENGINE, along_gates.ENGINE, exactly_one.ENGINE, simulation.ENGINE]
    counting.append(projecting_lookahead.ENGINE)
    if for_a_count:
        return counting
    from ie_nerve.engines import batches, cdcl, conditioning, rejection
    from ie_nerve.engines.maxsat import jobs as maxsat

    # A solver may find one model of some XORs by luck, and then never a second.
    first, *others = counting
    without_count = [cdcl.ENGINE, rejection.ENGINE, maxsat.ENGINE]
    return [first, *without_count, *others, batches.ENGINE, conditioning.ENGINE]
