"""What an engine is given, and what it answers."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ie_nerve.counting.numbers import Value, identical, is_signed, whole_ends
from ie_nerve.formula.clauses import Clauses

if TYPE_CHECKING:
    from ie_nerve._native.simplify import _Part
    from ie_nerve.formula.formula import Cardinality

WIDE_CLAUSE = 6


class Problem(NamedTuple):
    """A CNF over the variables 1 to `variables`, with whole numbers as weights.

    No clause is empty or names a variable twice. `weights[v - 1]` holds the weights of v and -v;
    None means that all are 1. The last `hidden` variables are projected away, and weigh 1 and 1.
    """

    variables: int
    clauses: Clauses
    weights: tuple[tuple[Value, Value], ...] | None = None
    hidden: int = 0
    cardinalities: tuple[Cardinality, ...] = ()
    """Normalised constraints beside the clauses. Only engines that work as written get any."""

    @classmethod
    def from_kernel(cls, part: _Part) -> Problem:
        variables, packed, length, weights, hidden = part
        return cls(variables, Clauses(packed, length), weights or None, hidden)

    @property
    def literal_count(self) -> int:
        return len(self.clauses.literals) - len(self.clauses)

    @property
    def is_wide(self) -> bool:
        """Whether its clauses are long enough to survive most splits on a variable."""
        return self.literal_count >= WIDE_CLAUSE * len(self.clauses)

    @property
    def is_mostly_hidden(self) -> bool:
        return 2 * self.hidden > self.variables

    @property
    def has_negative_weight(self) -> bool:
        """Complex ones included: with either, what is counted so far bounds nothing."""
        return any(is_signed(first) or is_signed(second) for first, second in self.weights or ())


class Bounds(NamedTuple):
    """lower <= count <= upper, or twice the count. Balls stand for some number that they hold."""

    lower: Value
    upper: Value

    @property
    def exact(self) -> bool:
        """Whether counting is finished. Where the weights are balls, the count may be one."""
        return identical(self.lower, self.upper)

    @property
    def ends(self) -> tuple[int, int]:
        """Whole numbers that enclose a real count."""
        return whole_ends(self.lower)[0], whole_ends(self.upper)[1]
