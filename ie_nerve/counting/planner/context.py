"""What the components of one formula share."""

from __future__ import annotations

from collections.abc import Callable

from ie_nerve._native import Control
from ie_nerve.counting.planner.journal import Journal


class Context:
    def __init__(
        self, control: Control, engine: str, warn: Callable[[str], None] | None = None
    ) -> None:
        self.control = control
        self.engine = engine
        self.journal = Journal()
        self.out_of_memory = False
        self._warn = warn

    @property
    def at_limit(self) -> bool:
        return self.out_of_memory or self.control.stopped

    def warn_once(self, message: str) -> None:
        """Passes on the first warning only: many components would repeat it."""
        if self._warn is not None:
            self._warn(message)
        self._warn = None
