import builtins
from collections.abc import Iterable

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random

class Oracle:
    """A SAT solver for many questions. A clause may name new variables."""

    def __init__(self, variables: int, /) -> None: ...
    @property
    def variables(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    def add(self, clause: Iterable[int], /) -> None: ...
    def add_clauses(self, packed: builtins.bytes, numbering: Iterable[int], /) -> None:
        """Their variable v is the v-th literal of the numbering."""

    def solve(
        self, assumed: Iterable[int], control: Control, seconds: float, /
    ) -> tuple[bool | None, float]:
        """Whether a model has these literals, or None at a limit, and the work spent."""

    def core(self) -> list[int]:
        """After False: some of the assumed literals that cannot hold together."""

    def decisions_among(self, literals: Iterable[int], /) -> list[int]:
        """Of some literals of a model, those that propagation does not derive from earlier ones."""

    def model(self, variables: int, /) -> builtins.bytes:
        """After True: a 0 or a 1 for each of so many first variables."""

    def cover(
        self, shown: int, strength: int, tuning: object, random: Random, control: Control, /
    ) -> tuple[int, list[int], int] | None:
        """Models that have each possible tuple of literals of so many first variables.

        Gives their number, their columns, and how many there were at first. None at a limit.
        """
