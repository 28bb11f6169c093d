from collections.abc import Iterable

from ie_nerve._native import Control
from ie_nerve._native.reduce import Netlist

MOST_INPUTS: int

class Simulator:
    def __init__(self, netlist: Netlist, kept: Iterable[int], /) -> None:
        """The netlist has no quantified variable."""

    @property
    def estimate(self) -> float: ...
    def run(self, control: Control, seconds: float, /) -> tuple[list[int] | None, float]:
        """The models in which each kept variable is true, last all of them, and the work spent."""
