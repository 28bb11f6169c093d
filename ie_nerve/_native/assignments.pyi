"""A column is an int whose bit k is a variable's value in the k-th of some assignments.

Cells are a byte for each variable of each row: 0, 1, or 2 for either.
"""

from collections.abc import Iterable, Sequence

from ie_nerve._native import Control

_Weights = Iterable[tuple[int, int]]

class Random:
    def __init__(self, seed: int, /) -> None:
        """The seed has at most 64 bits."""

    def toss(self, weights: _Weights, number: int, /) -> list[int]:
        """A column for each pair of weights, whose bits are 1 in proportion to the first."""

class Rejection:
    def __init__(self, packed_clauses: bytes, weights: _Weights, /) -> None:
        """There is a pair of weights for each variable."""

    def draw(
        self, wanted: int, random: Random, control: Control, seconds: float, /
    ) -> tuple[list[int], int]:
        """The columns of the models that so much work finds, and their number."""

class Checker:
    """Tells how many assignments of a problem's shown variables extend to a model."""

    def __init__(self, problem: object, /) -> None: ...
    @property
    def is_idle(self) -> bool: ...
    def load(self, columns: list[int], number: int, /) -> None: ...
    def run(self, control: Control, seconds: float, /) -> tuple[int, int, float]:
        """Decides further ones, in order: those that extend, all of them, and the work spent."""

class Rows:
    def __init__(
        self, variables: int, packed_clauses: bytes, shown: Sequence[int], as_models: bool, /
    ) -> None:
        """Takes any clauses. With `as_models`, no cell is 2."""

    @property
    def finished(self) -> bool: ...
    def take(self, most: int, control: Control, seconds: float, /) -> tuple[int, bytes]:
        """The number of further rows that so much work finds, and their cells."""

def cells_of(columns: list[int], first: int, rows: int, /) -> bytes:
    """Those of so many assignments, from the `first` on."""

class Speller:
    def __init__(self, opening: bytes, words: list[bytes], closing: bytes, /) -> None:
        """There are three words for each variable, for the cells 0, 1 and 2, of up to 15 bytes."""

    def spell(self, rows: int, cells: bytes, /) -> bytes: ...
