"""Linear constraints. Their coefficients are positive, and the total of those fits 62 bits."""

from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, Rows
from ie_nerve._native.bdd import Bdd, _Kernel
from ie_nerve._native.reduce import Netlist
from ie_nerve.arithmetic.numbers import Value

_Sum = tuple[tuple[int, ...], tuple[int, ...], int, int]

def as_bdd(constraint: _Sum, most_nodes: int, /) -> Bdd | None: ...
def recover(
    netlist: Netlist, least_inputs: int, control: Control, seconds: float, /
) -> tuple[tuple[list[_Sum], Netlist | None] | None, float]:
    """The sums that adders and modulo counters encode, and if there are any, what else is left."""

class Arrays(_Kernel):
    """Dense arrays of partial sums. All results cover the variables of their order alone."""

    @property
    def seconds(self) -> float:
        """The work of the whole run."""

    @property
    def least_bytes(self) -> float: ...
    @property
    def recomputes(self) -> bool: ...
    def count(self) -> Value: ...
    def marginals(self) -> list[Value]: ...
    def draw(self, number: int, random: Random, control: Control, /) -> list[int]: ...
    def rows(self) -> Rows: ...

def arrays(
    constraints: Sequence[_Sum],
    guide: Bdd | None,
    order: Sequence[int],
    problem: object,
    goal: str,
    most_kept_bytes: float,
    /,
) -> Arrays:
    """The guide is a further constraint that follows the order. Hidden variables come last."""
