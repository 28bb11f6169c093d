from ie_nerve._native import Control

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
    def run(self, control: Control, seconds: float, /) -> bool:
        """Goes on for so much work. True once the count is known."""

    def bounds(self) -> tuple[int, int]: ...
    @property
    def progress(self) -> float: ...
    @property
    def bytes(self) -> int: ...
    @property
    def statistics(self) -> dict[str, int]: ...
