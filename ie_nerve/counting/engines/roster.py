"""The engines, in the order in which they take their turns."""

from __future__ import annotations

from ie_nerve.counting.engines.elimination_engine import EliminationEngine
from ie_nerve.counting.engines.engine import Engine
from ie_nerve.counting.engines.lookahead_engine import LookaheadEngine
from ie_nerve.counting.engines.nerve_engine import NerveEngine
from ie_nerve.counting.engines.search_engine import SearchEngine
from ie_nerve.counting.engines.tables_engine import TablesEngine

ALL: tuple[type[Engine], ...] = (
    NerveEngine,
    TablesEngine,
    SearchEngine,
    LookaheadEngine,
    EliminationEngine,
)

BY_NAME: dict[str, type[Engine]] = {
    each.name: each for each in (NerveEngine, TablesEngine, SearchEngine)
}
"""Those that `--engine` can ask for."""


def as_written() -> tuple[type[Engine], ...]:
    """Those that work on a component as it was written. Easy counts never load them."""
    from ie_nerve.counting.engines.choices_engine import ChoicesEngine
    from ie_nerve.counting.engines.circuit_engine import CircuitEngine
    from ie_nerve.counting.engines.parities_engine import ParitiesEngine

    return ParitiesEngine, CircuitEngine, ChoicesEngine
