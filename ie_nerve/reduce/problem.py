"""What an engine is given."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve.arithmetic.bounds import Bounds, weight_of_all
from ie_nerve.arithmetic.numbers import Value, is_signed, product_of
from ie_nerve.formula.clauses import Clauses

if TYPE_CHECKING:
    from ie_nerve._native.compiled import Circuit
    from ie_nerve._native.reduce import _Part
    from ie_nerve.formula.formula import Cardinality

WIDE_CLAUSE = 6


class Problem(NamedTuple):
    """A formula over the variables 1 to `variables`, with whole numbers other than 0 as weights.

    No constraint is empty or names a variable twice. `weights[v - 1]` holds the weights of v and
    -v; None means that all are 1. The last `hidden` variables are projected away, and weigh 1.
    Only engines that say so get a problem with cardinality constraints or XORs.
    """

    variables: int
    clauses: Clauses
    weights: tuple[tuple[Value, Value], ...] | None = None
    hidden: int = 0
    cardinalities: tuple[Cardinality, ...] = ()
    """Their coefficients are positive, and their bounds within reach."""
    xors: Clauses = Clauses()
    circuit: Circuit | None = None
    """A problem that has one has nothing else, and needs no engine."""

    @classmethod
    def from_kernel(cls, part: _Part) -> Problem:
        variables, packed, length, weights, hidden = part
        return cls(variables, Clauses(packed, length), weights or None, hidden)

    @property
    def shown(self) -> int:
        """The number of variables that are not hidden."""
        return self.variables - self.hidden

    @property
    def shown_weights(self) -> Sequence[tuple[Value, Value]]:
        return self.weights[: self.shown] if self.weights else ((1, 1),) * self.shown

    @property
    def literal_count(self) -> int:
        """Of the clauses."""
        return len(self.clauses.literals) - len(self.clauses)

    @property
    def has_constraints(self) -> bool:
        """Whether it has any beside its clauses."""
        return bool(self.cardinalities or self.xors)

    @property
    def needs_engine(self) -> bool:
        """Otherwise it is a circuit already, or all its variables are free."""
        return bool(self.clauses) or self.has_constraints

    @property
    def constrained_variables(self) -> set[int]:
        """Those of the cardinality constraints and XORs."""
        scopes = (self.xors.literals, *(each.literals for each in self.cardinalities))
        return {abs(literal) for scope in scopes for literal in scope if literal}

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

    def trivial_bounds(self) -> Bounds | None:
        """From nothing up to the weight of all assignments."""
        if self.has_negative_weight:
            return None
        return Bounds(0, weight_of_all(self.shown_weights) if self.weights else 1 << self.shown)

    def weight_of_free(self, variables: Iterable[int]) -> Value:
        """What the shown ones among some variables add to a count, if nothing constrains them."""
        counted = [each for each in variables if each <= self.shown]
        if (weights := self.weights) is None:
            return 1 << len(counted)
        return product_of(weights[each - 1][0] + weights[each - 1][1] for each in counted)

    def assuming(self, literals: Iterable[int]) -> Problem:
        return self._replace(clauses=self.clauses + Clauses.of([each] for each in literals))
