"""The Formula value: what a DIMACS file means, whatever its dialect."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Complex

if TYPE_CHECKING:
    from ie_nerve.formula.circuit import StoredCircuit

_UNWEIGHTED = Fraction(1), Fraction(1)
_Pair = TypeVar("_Pair")


def distinct_pairs(weights: Mapping[int, _Pair]) -> dict[int, _Pair]:
    """By their ids. Many variables share one pair, and work on weights is done once for each."""
    return dict(zip(map(id, weights.values()), weights.values(), strict=True))


class Cardinality(NamedTuple):
    """The coefficients of the true literals sum to between `least` and `most`.

    Coefficients are whole numbers, usually all 1. A literal that is listed twice counts twice.
    """

    literals: tuple[int, ...]
    coefficients: tuple[int, ...]
    least: int
    most: int


@dataclass(frozen=True)
class Formula:
    """A Boolean formula over the variables 1 to `variables`, and how to count it.

    A model satisfies every clause, every XOR (an odd number of its literals is true), every
    cardinality constraint, the `circuit` if there is one and, unless `terms` is None, at least one
    term. A DNF has terms, units as clauses, and nothing else.

    `weights` maps a variable to the weights of its positive and its negative literal; a variable
    that is not listed weighs 1 and 1. With `shown`, models that agree on the shown variables
    count once, and only the weights of shown variables matter. The count is multiplied by
    `multiplier`, which a preprocessor leaves for what it has removed.

    `opposites` are the names of negative literals, by variable, and `aliases` the further names of
    any literals. Where the variables have been renumbered, `numbers` has the user's number of each,
    in ascending order. Any variables beyond those are helpers, whose values the others determine.
    A file that `declares_complex` asks for a count in two parts, even if all its weights are real.
    """

    variables: int
    clauses: Clauses = field(default_factory=Clauses)
    xors: Clauses = field(default_factory=Clauses)
    terms: Clauses | None = None
    weights: Mapping[int, tuple[Fraction | Complex, Fraction | Complex]] | None = None
    shown: frozenset[int] | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    cardinalities: tuple[Cardinality, ...] = ()
    multiplier: Fraction | Complex = Fraction(1)
    opposites: Mapping[int, str] = field(default_factory=dict)
    numbers: tuple[int, ...] | None = None
    aliases: tuple[tuple[int, str], ...] = ()
    declares_complex: bool = False
    circuit: StoredCircuit | None = None

    @property
    def mode(self) -> str:
        """The kind of count, in the competition's words: mc, wmc, pmc or pwmc."""
        return ("" if self.shown is None else "p") + ("mc" if self.weights is None else "wmc")

    @property
    def shown_variables(self) -> Sequence[int]:
        """Those that answers are about, in ascending order."""
        return range(1, self.variables + 1) if self.shown is None else sorted(self.shown)

    @property
    def counted_weights(self) -> dict[int, tuple[Fraction | Complex, Fraction | Complex]]:
        """Those that bear on the count: under a projection, the weights of shown variables."""
        weights, shown = self.weights or {}, self.shown
        return dict(weights) if shown is None else {v: weights[v] for v in weights if v in shown}

    @property
    def is_complex(self) -> bool:
        return any(each.imag for each in self._factors() if isinstance(each, Complex))

    @property
    def has_complex_type(self) -> bool:
        return self.declares_complex or self.is_complex

    @property
    def can_cancel(self) -> bool:
        """Whether a weight is negative or complex, so that more models need not give more."""
        return any(each.imag or each.real < 0 for each in self._factors())

    def _factors(self) -> Iterable[Fraction | Complex]:
        return chain([self.multiplier], *distinct_pairs(self.counted_weights).values())

    @property
    def helpers(self) -> int:
        return 0 if self.numbers is None else self.variables - len(self.numbers)

    def original(self, literal: int) -> int:
        """A literal as the user numbers it."""
        if self.numbers is None:
            return literal
        return self.numbers[literal - 1] if literal > 0 else -self.numbers[-literal - 1]

    def own(self, original: int) -> int:
        """The literal that the user numbers so, or 0 if there is none."""
        if self.numbers is None:
            return original if abs(original) <= self.variables else 0
        place = bisect_right(self.numbers, abs(original))
        if not place or self.numbers[place - 1] != abs(original):
            return 0
        return place if original > 0 else -place

    def describe_variables(self) -> str:
        """Why a number is none of the variables."""
        if self.numbers is None:
            return f"the variables are 1 to {self.variables}"
        return "it does not occur in the formula"

    def describe_some(self, variables: Sequence[int]) -> str:
        """For a message.

        >>> Formula(9).describe_some([2]), Formula(9).describe_some([2, 3, 5, 7, 9])
        ('variable 2', '5 variables (2, 3, 5, ...)')
        """
        first = ", ".join(str(self.original(each)) for each in variables[:3])
        if len(variables) == 1:
            return f"variable {first}"
        return f"{len(variables):,} variables ({first}{', ...' * (len(variables) > 3)})"

    def weighted_outside(self, variables: Container[int]) -> list[int]:
        """The other variables that do not weigh 1 and 1, in ascending order."""
        weights = self.weights or {}
        return sorted(
            v for v, pair in weights.items() if v not in variables and pair != _UNWEIGHTED
        )

    def only_names(self) -> Formula:
        """Its variables with their numbers and names, and nothing else."""
        named = Formula(self.variables, names=self.names, opposites=self.opposites)
        return replace(named, numbers=self.numbers, aliases=self.aliases)

    def in_mode(self, mode: str | None) -> Formula:
        """Without the weights or the projection, where the mode has none."""
        formula = self if "w" in (mode or "w") else replace(self, weights=None)
        return formula if "p" in (mode or "p") or self.shown is None else formula.unprojected()

    def unprojected(self) -> Formula:
        """With all variables shown but the helpers."""
        own = range(1, self.variables - self.helpers + 1)
        return replace(self, shown=frozenset(own) if self.helpers else None)

    def assuming(self, literals: Iterable[int]) -> Formula:
        """The formula whose models are those of this one in which all `literals` hold."""
        return replace(self, clauses=self.clauses + Clauses.of([each] for each in literals))
