from collections.abc import Iterable

from ie_nerve._native import Control
from ie_nerve.counting.numbers import Value

# Variables, packed clauses, their number, weights (empty if all are 1), hidden variables.
_Part = tuple[int, bytes, int, tuple[tuple[Value, Value], ...], int]

# Variables, each part's numbering, the free variables, the stack. Lists are packed like clauses.
_WayBack = tuple[int, list[bytes], bytes, bytes]

# The count is 2^doublings times the factors times the counts of the parts.
_Reduction = tuple[int, list[Value], list[_Part], _WayBack | None]

def simplify(
    variables: int,
    packed_clauses: bytes,
    weights: dict[int, tuple[Value, Value]],
    shown: Iterable[int] | None,
    tuning: object,
    record: bool,
    /,
) -> _Reduction:
    """Takes any clauses. Only shown variables may have weights."""

def clause_lengths(variables: int, packed_clauses: bytes, /) -> dict[int, int]:
    """How many clauses there are of each length."""

def is_satisfiable(problem: object, control: Control, seconds: float, /) -> bool | None:
    """None if the work or the control ends first."""
