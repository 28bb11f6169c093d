"""The engines, in the order in which they take their turns."""

from __future__ import annotations

from ie_nerve.counting.engines.diagrams_engine import DiagramsEngine
from ie_nerve.counting.engines.engine import Engine
from ie_nerve.counting.engines.nerve_engine import NerveEngine
from ie_nerve.counting.engines.search_engine import SearchEngine
from ie_nerve.counting.engines.tables_engine import TablesEngine

ALL: tuple[type[Engine], ...] = NerveEngine, TablesEngine, SearchEngine, DiagramsEngine

BY_NAME: dict[str, type[Engine]] = {
    each.name: each for each in (NerveEngine, TablesEngine, SearchEngine)
}
"""Those that `--engine` can ask for."""
