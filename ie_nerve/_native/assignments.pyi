"""A column is an int whose bit k is a variable's value in the k-th of some assignments.

Cells are a byte for each variable of each row: 0, 1, or 2 for either.
"""

from collections.abc import Iterable, Sequence

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve._native.reduce import Netlist
from ie_nerve.formula.formula import Cardinality

_Weights = Iterable[tuple[int, int]]

class Random:
    def __init__(self, seed: int, /) -> None:
        """The seed has at most 64 bits."""

    def toss(self, weights: _Weights, number: int, /) -> list[int]:
        """A column for each pair of weights, whose bits are 1 in proportion to the first."""

def gather(columns: list[int], lanes: int, /) -> list[int]:
    """The assignments that `lanes` has a bit for, moved together."""

def scatter(columns: list[int], lanes: int, /) -> list[int]:
    """Moves the k-th assignment to the k-th bit that `lanes` has."""

def pick(columns: list[int], lanes: Iterable[int], /) -> list[int]:
    """The assignments with these numbers, which may repeat."""

def columns_of(cells: bytes, rows: int, width: int, /) -> list[int]:
    """The opposite of `cells_of`."""

def reconstruct(columns: list[int], number: int, stack: bytes, are_xors: bool, /) -> list[int]:
    """Goes down a stack of packed clauses or XORs, and flips the first literal of a false one."""

class Checker:
    """Tells which assignments of the shown variables extend to a model."""

    def __init__(
        self, netlist: Netlist, shown: int, xors: bytes, linear: Iterable[Cardinality], /
    ) -> None: ...
    @property
    def is_idle(self) -> bool: ...
    def load(self, columns: list[int], number: int, /) -> None: ...
    def run(self, control: Control, seconds: float, /) -> tuple[int, int, float]:
        """Decides further ones, in order: those that extend, all of them, and the work spent."""

    def verdicts(self) -> tuple[list[int], int]:
        """The columns with the values of the shown gates, and a bit for each that extends."""

class Rows:
    """Disjoint 012-rows."""

    @staticmethod
    def of_circuit(circuit: Circuit, /) -> Rows: ...
    @staticmethod
    def by_solver(problem: object, /) -> Rows: ...
    @property
    def finished(self) -> bool: ...
    def take(self, most: int, control: Control, seconds: float, /) -> tuple[int, bytes]:
        """The number of further rows that so much work finds, and their cells."""

class MappedRows(Rows):
    """Rows over variables that each equal a literal of other rows."""

    def __init__(self, images: Sequence[int], width: int, as_models: bool, /) -> None:
        """With `as_models`, no cell is 2."""

    def load(self, common: bytes, rows: int, cells: bytes, /) -> None:
        """Each of the other rows is `common`, followed by its own cells."""

def cells_of(columns: list[int], first: int, rows: int, /) -> bytes:
    """Those of so many assignments, from the `first` on."""

class Speller:
    def __init__(self, opening: bytes, words: list[bytes], closing: bytes, /) -> None:
        """There are three words for each variable, for the cells 0, 1 and 2, of up to 15 bytes."""

    def spell(self, rows: int, cells: bytes, /) -> bytes: ...
