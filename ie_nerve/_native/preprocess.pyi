from ie_nerve._native import Control
from ie_nerve._native.simplify import _Reduction

class Workpiece:
    """A problem under preprocessing. Each pass returns the seconds of work that it spent."""

    def __init__(self, problem: object, tuning: object, record: bool, /) -> None: ...
    @property
    def size(self) -> tuple[int, int, int]:
        """The variables in clauses, the hidden ones among them, and the literals."""

    def sweep(self, control: Control, seconds: float, conflicts: int, /) -> float: ...
    def vivify(
        self, control: Control, seconds: float, shortest_dropped: int, seed: int, /
    ) -> float: ...
    def eliminate(
        self,
        control: Control,
        seconds: float,
        conflicts: int,
        growth: int,
        hidden_growth: int,
        longest: int,
        keep_shown: bool,
        /,
    ) -> float: ...
    def reveal(self, control: Control, seconds: float, conflicts: int, /) -> float: ...
    def unblock(self, control: Control, seconds: float, /) -> float: ...
    def split(self) -> _Reduction: ...
