"""Kernels that take `seconds` also return the work spent, and None if it was too little."""

from collections.abc import Sequence
from typing import Literal

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve._native.reduce import Netlist
from ie_nerve.arithmetic.numbers import Value

class Bdd:
    """A finished BDD over some of a problem's variables."""

    @property
    def literals(self) -> list[int]:
        """By level."""

    @property
    def symmetric(self) -> bool:
        """Whether it only depends on how many of its literals are true."""

    @property
    def size(self) -> int: ...
    def weigh(self, problem: object, control: Control, /) -> Value | None:
        """The count over its own variables, unless the control stops."""

    def circuit(self, variables: int, /) -> Circuit:
        """It names the BDD's own variables, of so many."""

def of_parity(literals: Sequence[int], /) -> Bdd:
    """An odd number of the literals is true. None may repeat a variable."""

class FalseClaim(Exception):
    """A netlist from a trusting search for gates was wrong."""

class _Kernel:
    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[bool, float]:
        """Goes on, and tells whether it has finished. MemoryError rather than pass the bytes."""

    @property
    def bytes(self) -> int: ...
    @property
    def progress(self) -> float: ...

class BlockQueue(_Kernel):
    """Builds one BDD after the other."""

    @property
    def statistics(self) -> dict[str, int]: ...
    @property
    def is_recovering_counter(self) -> bool: ...
    @property
    def factors(self) -> list[Bdd]: ...

def count_blocks(netlist: Netlist, /) -> int: ...
def compile_netlist(
    netlist: Netlist, tuning: object, control: Control, seconds: float, /
) -> tuple[BlockQueue | None, float]:
    """Also None, with work to spare, if a block has too many levels."""

def conjoin(factors: list[Bdd], order: list[int], shown: int, tuning: object, /) -> BlockQueue:
    """One factor for all, that starts in this order. The variables above `shown` are quantified."""

class Sweep(_Kernel):
    def count(self) -> Value: ...
    def circuit(self) -> Circuit: ...
    @property
    def statistics(self) -> dict[str, int]: ...

class Twins:
    """Factors whose variables can change places, and whose states a sweep therefore sorts."""

    @property
    def count(self) -> int: ...
    @property
    def orbits(self) -> list[list[int]]:
        """The sets of literals that are exchanged, by their places among marginals."""

    def restore(self, columns: list[int], number: int, /) -> list[int]:
        """Turns so many models of the sweep's circuit into models of the factors."""

class Tabulation(_Kernel):
    separator: int
    expected_steps: float
    def count(self) -> Value: ...
    def circuit(self) -> Circuit: ...

def tabulate(
    factors: list[Bdd], problem: object, records: bool, widest: int, /
) -> Tabulation | None:
    """None if the factors share more than `widest` variables."""

_Likeness = Literal["none", "identical", "any start"]

def order_across_twins(factors: list[Bdd], problem: object, twins: _Likeness, /) -> list[int]:
    """The variables of a matrix whose columns are twins, row by row. Empty if there is none."""

def sweep(
    factors: list[Bdd], order: list[int], problem: object, records: bool, twins: _Likeness, /
) -> tuple[Sweep, Twins | None]:
    """Over the variables of `order`, which the factors that are not symmetric follow.

    It gives a circuit if it `records`, and otherwise a count.
    """

def sweep_order(
    factors: list[Bdd],
    variables: int,
    given: list[int],
    seed: int,
    most_tried: int,
    control: Control,
    seconds: float,
    /,
) -> tuple[list[int], float, float]:
    """The given order or a better one, the binary logarithm of its states, and the work."""
