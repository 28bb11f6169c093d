from collections.abc import Iterable
from typing import Literal

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value

# Variables, packed clauses, their number, weights (empty if all are 1), hidden variables.
_Part = tuple[int, bytes, int, tuple[tuple[Value, Value], ...], int]

class Cnf:
    """Simplified clauses. Each pass returns the work that it spent, and simplifies again."""

    def __init__(
        self,
        variables: int,
        packed_clauses: bytes,
        weights: dict[int, tuple[Value, Value]],
        shown: Iterable[int] | None,
        kept: Iterable[int],
        tuning: object,
        record: bool,
        /,
    ) -> None:
        """Takes any clauses. Only shown variables may have weights."""

    @property
    def unsatisfiable(self) -> bool: ...
    @property
    def size(self) -> tuple[int, int, int]:
        """The variables, the hidden ones among them, and the literals."""

    def stack(self) -> bytes:
        """The clauses for model reconstruction, packed."""

    def representatives(self) -> bytes:
        """The literal that each variable equals, packed. The variable after the last is true."""

    def split(
        self, scopes: bytes, record: bool, /
    ) -> tuple[int, list[Value], list[_Part], list[bytes]]:
        """Doublings, factors, components and their numberings. Each scope stays in one of them."""

    def add_clauses(self, packed: bytes, /) -> None: ...
    def find_backbone(self, control: Control, seconds: float, conflicts: int, /) -> float: ...
    def vivify(self, control: Control, seconds: float, shortest: int, seed: int, /) -> float: ...
    def eliminate(
        self,
        control: Control,
        seconds: float,
        conflicts: int,
        growth: int,
        hidden_growth: int,
        longest_resolvent: int,
        longest_hidden_resolvent: int,
        /,
    ) -> float: ...
    def add_variables(self, control: Control, seconds: float, least_saving: int, /) -> float: ...
    def reveal(self, control: Control, seconds: float, conflicts: int, /) -> float: ...
    def remove_blocked(self, control: Control, seconds: float, /) -> float: ...

class Netlist:
    """A problem as gates, one-sided definitions and the constraints that are left."""

    @property
    def gates(self) -> int: ...
    @property
    def least_values(self) -> int: ...
    @property
    def quantified(self) -> int: ...
    @property
    def inputs(self) -> list[int]:
        """The variables that are left: the pinned ones, and shown ones that are no gates."""

    def gate_stack(self, shown: int, /) -> bytes:
        """The clauses that reconstruct the shown gates, packed."""

def find_netlist(
    problem: object,
    pinned: Iterable[int],
    search: Literal["none", "cautious", "thorough", "trusting"],
    control: Control,
    seconds: float,
    /,
) -> tuple[Netlist | None, float]:
    """None if the work was too little, and the work spent."""

def clause_lengths(variables: int, packed_clauses: bytes, /) -> dict[int, int]:
    """How many clauses there are of each length."""

def with_hidden_additions(
    problem: object, least_saving: int, control: Control, seconds: float, /
) -> _Part:
    """After so much bounded variable addition. The new variables come last, and are hidden."""

def negated(variables: int, packed_clauses: bytes, /) -> bytes:
    """The same lists, with every literal negated."""

def is_satisfiable(problem: object, control: Control, seconds: float, /) -> bool | None:
    """None if the work or the control ends first."""
