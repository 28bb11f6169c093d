"""Counting over other variables than a formula declares: so many, or those that occur."""

from __future__ import annotations

from array import array
from dataclasses import replace
from typing import Literal

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula

Variables = int | Literal["used"]


def occurring(formula: Formula) -> set[int]:
    """The variables of the clauses, XORs, terms, cardinality constraints and circuit."""
    literals = {literal for each in formula.cardinalities for literal in each.literals}
    for part in formula.clauses, formula.xors, formula.terms or Clauses():
        literals.update(part.literals)
    literals.update(formula.circuit.variables if formula.circuit else ())
    return set(map(abs, literals)) - {0}


def with_variables(formula: Formula, variables: Variables) -> Formula:
    """A variable that is dropped takes its weights, its name and its place in a projection along.

    >>> sparse = with_variables(Formula(20, Clauses.of([[7, -14]])), "used")
    >>> sparse.variables, list(sparse.clauses), sparse.numbers
    (2, [(1, -2)], (7, 14))
    """
    if formula.numbers is not None:
        if variables != "used":
            raise InputError("the formula is already cut down to the variables that it uses")
        return formula
    if variables != "used" and variables >= formula.variables:
        return replace(formula, variables=int(variables))
    used = sorted(occurring(formula))
    largest = max(used, default=0)
    if variables == "used":
        return _cut(formula, largest) if largest == len(used) else renumbered(formula, used)
    if variables < largest:
        raise InputError(f"variables is {variables}, but the formula has {largest}")
    return _cut(formula, int(variables))


def renumbered(formula: Formula, kept: list[int]) -> Formula:
    """With the `kept` variables, which ascend and include all that occur, as 1, 2, 3 and so on."""
    new = {sign * old: sign * place for place, old in enumerate(kept, 1) for sign in (1, -1)}
    closed = {0: 0, **new}.__getitem__

    def moved(clauses: Clauses) -> Clauses:
        return Clauses(array("i", map(closed, clauses.literals)).tobytes(), len(clauses))

    return replace(
        _with_directives(formula, new),
        variables=len(kept),
        clauses=moved(formula.clauses),
        xors=moved(formula.xors),
        terms=None if formula.terms is None else moved(formula.terms),
        cardinalities=tuple(
            each._replace(literals=tuple(map(closed, each.literals)))
            for each in formula.cardinalities
        ),
        numbers=tuple(kept),
        circuit=formula.circuit
        and formula.circuit._replace(variables=tuple(map(closed, formula.circuit.variables))),
    )


def _cut(formula: Formula, variables: int) -> Formula:
    listed = *(formula.weights or ()), *(formula.shown or ()), *formula.names, *formula.opposites
    same = {each: each for each in (*listed, *dict(formula.aliases)) if abs(each) <= variables}
    return replace(_with_directives(formula, same), variables=variables)


def _with_directives(formula: Formula, new: dict[int, int]) -> Formula:
    weights, shown = formula.weights, formula.shown
    return replace(
        formula,
        weights=None if weights is None else {new[v]: weights[v] for v in weights if v in new},
        shown=None if shown is None else frozenset(new[v] for v in shown if v in new),
        names={new[v]: name for v, name in formula.names.items() if v in new},
        opposites={new[v]: name for v, name in formula.opposites.items() if v in new},
        aliases=tuple((new[each], name) for each, name in formula.aliases if each in new),
    )
