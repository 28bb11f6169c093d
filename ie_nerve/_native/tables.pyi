from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.arithmetic.numbers import Value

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
    def eliminate(
        self, literals: list[int], control: Control, seconds: float, /
    ) -> tuple[list[Value] | None, float]:
        """One pass, or None at a limit, and the work spent. MemoryError past the budget.

        The count is the last number. A plan for marginals puts that of each literal before it.
        """

    def sampler(
        self, literals: list[int], control: Control, seconds: float, /
    ) -> tuple[Sampler | None, float]:
        """The same for a pass that keeps its tables."""

class Sampler:
    @property
    def count(self) -> Value: ...
    def draw(self, number: int, random: Random, control: Control, /) -> list[int]:
        """A column for each shown variable of the problem."""

def plan(
    problem: object,
    longest_plain: int,
    widest: int,
    seed: int,
    goal: str,
    precision: int,
    tuning: object,
    control: Control,
    seconds: float,
    /,
) -> tuple[Plan | None, float]:
    """A plan of at most the width `widest`, if the work finds one, and the work spent."""
