"""Turns what a caller passes in into a Formula, or says what is wrong with it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, BinaryIO, Protocol, cast

from ie_nerve.formula import ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.weights import parse_weight
from ie_nerve.nerve.arguments import whole_number


class PysatCnf(Protocol):
    nv: int
    clauses: list[list[int]]


Source = str | os.PathLike[str] | BinaryIO | Formula | PysatCnf | Iterable[Iterable[int]]
Weight = int | Fraction | Decimal | float | str


def load(
    source: Source, variables: int | None, mode: str | None = None, strict: bool = False
) -> Formula:
    """The formula of any source. The reader's notes become warnings at the user's own call."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        notes: list[str] = []
        formula = read_formula(cast(Any, source), mode=mode, strict=strict, warn=notes.append)
        for note in notes:
            warnings.warn(note, stacklevel=3)
    elif isinstance(source, Formula):
        formula = _checked(source)
    elif hasattr(source, "nv"):
        clauses = getattr(source, "clauses", None)
        if clauses is None or getattr(source, "atmosts", None):
            raise InputError("soft clauses and cardinality constraints cannot be counted")
        formula = _of_clauses(clauses)
        formula = replace(formula, variables=max(formula.variables, source.nv))
    elif isinstance(source, Iterable) and not isinstance(source, bytes | bytearray | Mapping):
        formula = _of_clauses(source)
    else:
        wanted = "a path, a binary stream, a list of clauses, a PySAT CNF or a Formula"
        raise TypeError(f"the source must be {wanted}, not {type(source).__name__}")
    if variables is None:
        return formula
    variables = whole_number(variables, "variables", 0, ceilings.VARIABLES)
    if variables < formula.variables:
        raise InputError(f"variables is {variables}, but the formula has {formula.variables}")
    return replace(formula, variables=variables)


def literal_of(given: Any, formula: Formula, place: str) -> int:
    literal = whole_number(given, f"a literal in {place}")
    if not 1 <= abs(literal) <= formula.variables:
        raise InputError(f"{place} has {literal}, but the variables are 1 to {formula.variables}")
    return literal


def weights_of(
    given: Mapping[int, Weight], formula: Formula
) -> dict[int, tuple[Fraction, Fraction]]:
    """Weights by variable, from weights by literal. The rules are those of `c p weight`."""
    if not isinstance(given, Mapping):
        raise TypeError(f"weights must map literals to numbers, not be a {type(given).__name__}")
    exact = {literal_of(key, formula, "weights"): _exactly(given[key]) for key in given}
    for literal, weight in list(exact.items()):
        if -literal not in exact:
            if not 0 <= weight <= 1:
                raise InputError(
                    f"literal {-literal} has no weight, and that of {literal} is not in [0, 1]"
                )
            exact[-literal] = 1 - weight
    return {literal: (exact[literal], exact[-literal]) for literal in exact if literal > 0}


def _exactly(weight: Weight) -> Fraction:
    """A float means the decimal that it prints as: 0.1 is 1/10."""
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    if not isinstance(weight, Real | Decimal | str):
        raise TypeError(f"a weight must be a real number, not {weight!r}")
    try:
        return parse_weight(str(weight).strip().encode(), line=0)
    except InputError as error:
        raise InputError(error.cause) from None


def _of_clauses(clauses: Iterable[Any]) -> Formula:
    checked, largest = [], 0
    for number, clause in enumerate(clauses, 1):
        if not isinstance(clause, Iterable) or isinstance(clause, str | bytes):
            raise TypeError(f"clause {number} must be a list of literals, not {clause!r}")
        literals = [
            each if type(each) is int else whole_number(each, f"a literal in clause {number}")
            for each in clause
        ]
        if 0 in literals:
            raise InputError(f"clause {number} has a 0, which only ends a clause in a file")
        largest = max(largest, max(map(abs, literals), default=0))
        if largest > ceilings.VARIABLES:
            raise InputError(
                f"clause {number} is past the limit of {ceilings.VARIABLES:,} variables"
            )
        checked.append(literals)
    return Formula(largest, Clauses.of(checked))


def _checked(formula: Formula) -> Formula:
    """Anyone can build or alter a Formula, and the kernels rely on its variables' range."""
    variables = whole_number(formula.variables, "variables", 0, ceilings.VARIABLES)
    for clauses in formula.clauses, formula.xors, formula.terms or Clauses():
        if not isinstance(clauses, Clauses):
            raise TypeError("a Formula comes from read_formula; pass a list of clauses as it is")
        if max(map(abs, clauses.literals), default=0) > variables:
            raise InputError(f"the formula has a literal above its {variables} variables")
    for variable in *(formula.weights or ()), *(formula.shown or ()):
        whole_number(variable, "a weighted or shown variable", 1, variables)
    return formula
