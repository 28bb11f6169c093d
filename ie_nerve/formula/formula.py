"""The Formula value: what a DIMACS file means, whatever its dialect."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

from ie_nerve.formula.clauses import Clauses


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
    cardinality constraint and, unless `terms` is None, at least one term. A DNF has terms, units
    as clauses, and nothing else.

    `weights` maps a variable to the weights of its positive and its negative literal; a variable
    that is not listed weighs 1 and 1. With `shown`, models that agree on the shown variables
    count once, and only the weights of shown variables matter. The count is multiplied by
    `multiplier`, which a preprocessor leaves for what it has removed.
    """

    variables: int
    clauses: Clauses = field(default_factory=Clauses)
    xors: Clauses = field(default_factory=Clauses)
    terms: Clauses | None = None
    weights: Mapping[int, tuple[Fraction, Fraction]] | None = None
    shown: frozenset[int] | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    cardinalities: tuple[Cardinality, ...] = ()
    multiplier: Fraction = Fraction(1)

    @property
    def mode(self) -> str:
        """The kind of count, in the competition's words: mc, wmc, pmc or pwmc."""
        return ("" if self.shown is None else "p") + ("mc" if self.weights is None else "wmc")

    def assuming(self, literals: Iterable[int]) -> Formula:
        """The formula whose models are those of this one in which all `literals` hold."""
        return replace(self, clauses=self.clauses + Clauses.of([each] for each in literals))
