from ie_nerve._native import Control, _Team
from ie_nerve._native.reduce import _Part
from ie_nerve.arithmetic.numbers import Value

class Decomposition:
    @property
    def width(self) -> int: ...
    @property
    def log_size(self) -> float:
        """The binary logarithm of the assignments of all bags together."""

def decompose(
    problem: object, longest_plain: int, widest: int, seed: int, control: Control, seconds: float, /
) -> tuple[Decomposition, float]:
    """A tree decomposition and the work spent. What the work does not reach is one bag."""

class Counter(_Team):
    def __init__(
        self, problem: object, tree: Decomposition, tuning: object, closeness_weight: float, /
    ) -> None: ...
    def make_offers(self, ticks_per_variable: float, /) -> None:
        """From now on `run` pauses at components that are expected to take so long."""

    def offer(self, seat: int, /) -> tuple[_Part, float] | None:
        """The component that `run` paused at, and its expected seconds. Running on declines it."""

    def accept(self, seat: int, count: Value, seconds: float, /) -> None: ...
    def bounds(self) -> tuple[Value, Value]:
        """While no thread runs."""
