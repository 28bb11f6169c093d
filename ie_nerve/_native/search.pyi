from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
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

class Counter:
    def __init__(
        self, problem: object, tree: Decomposition, tuning: object, closeness_weight: float, /
    ) -> None: ...

    offer_ticks_per_variable: float

    def run(self, control: Control, seconds: float, /) -> tuple[bool, float]:
        """Goes on for so much work, or up to an offer. Whether it is done, and the work spent."""

    def circuit(self) -> Circuit:
        """Over the shown variables, once a search that records has finished."""

    def offer(self) -> tuple[_Part, float] | None:
        """The component that `run` paused at, and its expected seconds. Running on declines it."""

    def accept(self, count: Value, seconds: float, /) -> None: ...
    def lend(self) -> tuple[tuple[int, int], _Part] | None:
        """A ticket, and the outermost branch that is neither begun nor lent."""

    def is_owed(self, ticket: tuple[int, int], /) -> bool: ...
    def repay(self, ticket: tuple[int, int], count: Value, /) -> None: ...
    def bounds(self) -> tuple[Value, Value]: ...
    @property
    def progress(self) -> float: ...
    @property
    def bytes(self) -> int: ...
    @property
    def statistics(self) -> dict[str, int]: ...
