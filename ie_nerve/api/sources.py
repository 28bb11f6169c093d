"""Turns what a caller passes in into a Formula, or says what is wrong with it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, BinaryIO, Literal, Protocol, cast

from ie_nerve.api.clause_lists import of_clauses
from ie_nerve.api.literals import Weight, literals_of, weights_of
from ie_nerve.api.pysat_objects import is_expression, of_container
from ie_nerve.formula import ceilings
from ie_nerve.formula.assumptions import among_shown, parse_assumptions, parse_only, parse_shown
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.dimacs import check_options, read_dimacs
from ie_nerve.formula.errors import InputError, Notes
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import hidden_weights
from ie_nerve.formula.variables import Variables, with_variables
from ie_nerve.nerve.arguments import whole_number

__all__ = [
    "Literals",
    "Mode",
    "Source",
    "Variables",
    "Weight",
    "assumptions_of",
    "formula_of",
    "only_of",
]


class PysatCnf(Protocol):
    nv: int


Source = str | os.PathLike[str] | BinaryIO | Formula | PysatCnf | Iterable[Iterable[int]]
Mode = Literal["mc", "wmc", "pmc", "pwmc"]
Literals = Iterable[Any] | str  # Numbers, names or PySAT atoms; or text, as on the command line.


def formula_of(
    source: Source,
    *,
    variables: Variables | None = None,
    assume: Literals = (),
    weights: Mapping[Any, Weight] | None = None,
    show: Literals | None = None,
    mode: Mode | None = None,
    strict: bool = False,
    hide_helpers: bool = True,
) -> Formula:
    """The formula of any source, with the options of `count` applied.

    Call it from the public function itself: notes become warnings at that function's caller.
    `hide_helpers` projects away the variables that encode a PySAT formula's gates. A count is the
    same without that.
    """
    check_options(mode, variables)
    if mode and "p" not in mode:
        show = None
    notes: list[str] = []
    formula, is_declared = _load(source, variables, mode, strict, notes, show is not None)
    if show is not None:
        formula = _showing(formula, show, is_declared)
    if weights is not None:
        given = weights_of(weights, formula)
        if (dropped := formula.weighted_outside(given)) and "w" in (mode or "w"):
            notes.append(
                f"weights replaces all of the source's weights, so those of "
                f"{formula.describe_some(dropped)} are dropped; to keep them, start from "
                "the Formula's weights"
            )
        formula = replace(formula, weights=given)
    if mode:
        formula = formula.in_mode(mode)
    if show is not None and (hidden := hidden_weights(formula, "show")):
        notes.append(hidden)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    if hide_helpers and formula.helpers and formula.shown is None:
        atoms = frozenset(range(1, formula.variables - formula.helpers + 1))
        formula = replace(formula, shown=atoms)
    literals = assumptions_of(assume, formula)
    return formula.assuming(literals) if literals else formula


def assumptions_of(assume: Literals, formula: Formula) -> list[int]:
    if isinstance(assume, str):
        return parse_assumptions(assume, formula)
    return literals_of(assume, formula, "assume")


def only_of(only: Literals | None, formula: Formula) -> Sequence[int]:
    """The variables to report on, in ascending order."""
    if only is None or isinstance(only, str):
        return parse_only(only, formula)
    listed = literals_of(only, formula, "only")
    if min(listed, default=1) < 0:
        raise InputError(f"only lists variables, not {formula.original(min(listed))}")
    return among_shown(listed, formula)


def _load(
    source: Any,
    variables: Variables | None,
    mode: str | None,
    strict: bool,
    notes: list[str],
    shows: bool,
) -> tuple[Formula, bool]:
    """The formula, and whether anyone has said what its variables are."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        return read_dimacs(source, None, mode, variables, strict, notes.append, shows), True
    if is_expression(source):
        from ie_nerve.api.expressions import of_expression

        return of_expression(source, None if variables == "used" else variables), True
    if is_declared := isinstance(source, Formula):
        formula = _checked(source)
    elif hasattr(source, "nv"):
        found = Notes(strict)
        formula = of_container(source, mode, found, shows)
        notes += found.messages("comments")
    elif isinstance(source, Iterable) and not isinstance(source, bytes | bytearray | Mapping):
        formula = of_clauses(source)
        if is_declared := hasattr(source, "number_of_variables"):  # CNFgen's formulas have that.
            declared = cast(Any, source).number_of_variables()
            declared = whole_number(declared, "the number of variables", 0, ceilings.VARIABLES)
            formula = replace(formula, variables=max(formula.variables, declared))
    else:
        wanted = "a path, a binary stream, a list of clauses, a PySAT formula or a Formula"
        raise TypeError(f"the source must be {wanted}, not {type(source).__name__}")
    if variables is None:
        return formula, is_declared
    return with_variables(formula, variables), True


def _showing(formula: Formula, show: Literals, is_declared: bool) -> Formula:
    """Bare clauses do not say where their variables end, so a shown one may lie beyond them."""
    wide = formula if is_declared else replace(formula, variables=ceilings.VARIABLES)
    if isinstance(show, str):
        shown = parse_shown(show, wide)
    else:
        shown = frozenset(literals_of(show, wide, "show"))
    if min(shown, default=1) < 0:
        raise InputError(f"show lists variables, not {formula.original(min(shown))}")
    return replace(formula, variables=max(formula.variables, max(shown, default=0)), shown=shown)


def _checked(formula: Formula) -> Formula:
    """Anyone can build or alter a Formula, and the kernels rely on its variables' range."""
    variables = whole_number(formula.variables, "variables", 0, ceilings.VARIABLES)
    for clauses in formula.clauses, formula.xors, formula.terms or Clauses():
        if not isinstance(clauses, Clauses):
            raise TypeError("a Formula comes from read_formula; pass a list of clauses as it is")
        if max(map(abs, clauses.literals), default=0) > variables:
            raise InputError(f"the formula has a literal above its {variables} variables")
    for variable in formula.circuit.variables if formula.circuit else ():
        whole_number(variable, "a variable of the circuit", 1, variables)
    for variable in *(formula.weights or ()), *(formula.shown or ()):
        whole_number(variable, "a weighted or shown variable", 1, variables)
    for literals, coefficients, least, most in formula.cardinalities:
        if len(literals) != len(coefficients):
            raise InputError("a cardinality constraint needs a coefficient for each literal")
        for number in *literals, *coefficients, least, most:
            whole_number(number, "a number in a cardinality constraint")
        if not all(1 <= abs(literal) <= variables for literal in literals):
            raise InputError(f"the formula has a literal outside its {variables} variables")
    if not isinstance(formula.multiplier, int | Fraction | Complex):
        raise TypeError(f"the multiplier must be an exact number, not {formula.multiplier!r}")
    return formula
