"""Kernels that take `seconds` also return the work spent, and None if it was too little."""

from collections.abc import Sequence
from enum import Enum

from ie_nerve._native import Control
from ie_nerve.counting.numbers import Value

class Function:
    """A finished diagram over some of a problem's variables."""

    @property
    def literals(self) -> list[int]:
        """By level."""

    @property
    def symmetric(self) -> bool:
        """Whether it only depends on how many of its literals are true."""

    @property
    def size(self) -> int: ...
    def weigh(self, problem: object, control: Control, /) -> tuple[Value | None, float]:
        """The count over its own variables."""

def of_parity(literals: Sequence[int], /) -> Function:
    """An odd number of the literals is true. None may repeat a variable."""

def of_sum(
    literals: Sequence[int], coefficients: Sequence[int], least: int, most: int, most_nodes: int, /
) -> Function | None: ...

class Reading(Enum):
    plain = ...
    cautious = ...
    trusting = ...

class FalseClaim(Exception):
    """A trusting reading was wrong."""

class Circuit:
    @property
    def gates(self) -> int: ...
    @property
    def least_values(self) -> int: ...
    @property
    def quantified(self) -> int: ...
    @property
    def constraints(self) -> int: ...
    @property
    def outer(self) -> list[int]:
        """The variables that are left: the pinned ones, and shown ones that are no gates."""

def read_circuit(
    problem: object, pinned: list[int], reading: Reading, control: Control, seconds: float, /
) -> tuple[Circuit | None, float]: ...

class Compilation:
    @property
    def is_counting(self) -> bool: ...
    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[bool, float]:
        """Goes on, and tells whether it has finished. MemoryError rather than pass the bytes."""

    @property
    def factors(self) -> list[Function]: ...
    @property
    def bytes(self) -> int: ...
    @property
    def progress(self) -> float: ...
    @property
    def statistics(self) -> dict[str, int]: ...

def compile_circuit(
    circuit: Circuit, tuning: object, control: Control, seconds: float, /
) -> tuple[Compilation | None, float]:
    """Also None, with work to spare, if a block has too many levels."""

def conjoin(
    factors: list[Function], order: list[int], shown: int, tuning: object, /
) -> Compilation:
    """One factor for all, that starts in this order. The variables above `shown` are quantified."""

class Sweep:
    def run(
        self, control: Control, seconds: float, most_bytes: int, /
    ) -> tuple[Value | None, float]: ...
    @property
    def bytes(self) -> int: ...
    @property
    def progress(self) -> float: ...

def sweep(factors: list[Function], order: list[int], problem: object, /) -> Sweep:
    """Counts over the variables of `order`, which the factors that are not symmetric follow."""

def sweep_order(
    factors: list[Function],
    variables: int,
    given: list[int],
    seed: int,
    most_tried: int,
    control: Control,
    seconds: float,
    /,
) -> tuple[list[int], float, float]:
    """The given order or a better one, the binary logarithm of its states, and the work."""
