from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.reduce import Netlist
from ie_nerve.arithmetic.numbers import Value

MOST_INPUTS: int
MOST_IMAGED: int

class Simulator:
    def __init__(
        self,
        netlist: Netlist,
        shown: int,
        makes_image: bool,
        goal: str,
        kept: Sequence[int],
        weights: Sequence[tuple[Value, Value]],
        image_bytes: int,
        tuning: object,
        /,
    ) -> None:
        """The netlist has no quantified variable. Weights are exact, for all shown ones or none.

        Without an image, all inputs are shown, and the weights of gates are ignored.
        """

    @property
    def seconds(self) -> float:
        """The work that it still needs, unless it ends early."""

    @property
    def may_end_early(self) -> bool:
        """Whether its image may well be full long before all inputs have been tried."""

    @property
    def bytes(self) -> int: ...
    @property
    def slices(self) -> int: ...
    @property
    def is_sparse(self) -> bool: ...
    def run(self, control: Control, seconds: float, /) -> tuple[bool, float]:
        """Whether it has finished, and the work. It cannot go on after a stop or an exception."""

    def sums(self) -> list[Value]:
        """The weight of the models in which each kept variable is true, and last that of all."""

    def draw(self, number: int, random: Random, control: Control, /) -> list[int]:
        """A column for each shown variable. Without an image, those of gates are left 0."""
