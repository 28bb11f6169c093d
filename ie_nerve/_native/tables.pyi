from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.numbers import Value

class Network:
    """Variables with two or more values, clauses, and factors. At first, a problem as it is."""

    def __init__(self, problem: object, /) -> None: ...
    @property
    def variables(self) -> int: ...
    @property
    def factors(self) -> int: ...
    @property
    def conjunctions(self) -> int:
        """The problem's variables that have become entries of factors, and are no values."""

    @property
    def clause_lengths(self) -> list[int]: ...
    def recovered(self, control: Control, seconds: float, /) -> tuple[Network | None, float]:
        """With its groups as variables and its conjunctions as entries, if it has any of note."""

class Plan:
    """An elimination order. It numbers variables and selectors from 1, in that order."""

    @property
    def width(self) -> int: ...
    @property
    def selectors(self) -> int: ...
    @property
    def network(self) -> Network: ...
    def constant(self) -> Value:
        """The factor that every pass leaves out."""

    def weights(self, variable: int, /) -> list[Value]:
        """Of each value, but for those in factors. With two values, the first is false."""

    def cost(self, fixed: list[int], /) -> tuple[float, float]:
        """The seconds and the peak bytes of one pass in which these variables have values."""

    def best_to_fix(self, fixed: list[int], /) -> int | None: ...
    def eliminate(
        self, fixed: list[int], values: Sequence[int], control: Control, seconds: float, /
    ) -> tuple[list[Value] | None, float]:
        """One pass, or None at a limit, and the work spent. MemoryError past the budget.

        The count is the last number. A plan for marginals puts that of each literal before it.
        """

    def circuit(self, control: Control, seconds: float, /) -> tuple[Circuit | None, float]:
        """The same for a pass that records a smooth d-DNNF."""

    def sampler(
        self, fixed: list[int], values: Sequence[int], control: Control, seconds: float, /
    ) -> tuple[Sampler | None, float]:
        """The same for a pass that keeps its tables."""

class Sampler:
    @property
    def bound(self) -> tuple[int, int]:
        """A mantissa and a binary exponent. An attempt gives each model with its weight over it."""

    def draw(self, attempts: int, random: Random, control: Control, /) -> list[int]:
        """A column for each shown variable, and one for the attempts that gave a model."""

def plan(
    network: Network,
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
