from ie_nerve._native import Control
from ie_nerve.counting.numbers import Value

class Plan:
    """An elimination order. It numbers variables and selectors from 1, in that order."""

    @property
    def width(self) -> int: ...
    @property
    def selectors(self) -> int: ...
    def weights(self, variable: int, /) -> tuple[Value, Value]: ...
    def cost(self, fixed: list[int], /) -> tuple[float, float]:
        """The seconds and the peak bytes of one pass in which these variables have values."""

    def best_to_fix(self, fixed: list[int], /) -> int | None: ...
    def count(
        self, literals: list[int], control: Control, seconds: float, /
    ) -> tuple[Value | None, float]:
        """One pass, or None at a limit, and the work spent. MemoryError past the budget."""

def plan(
    problem: object,
    longest_plain: int,
    widest: int,
    seed: int,
    tuning: object,
    control: Control,
    seconds: float,
    /,
) -> tuple[Plan | None, float]:
    """A plan of at most the width `widest`, if the work finds one, and the work spent."""
