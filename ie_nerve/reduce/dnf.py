"""A DNF is counted through its negation, which is a CNF."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ie_nerve._native.reduce import negated
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def as_difference(formula: Formula) -> tuple[Formula, Formula]:
    """Two CNFs: the count of the DNF is that of the first less that of the second."""
    _check(formula)
    terms = formula.terms or Clauses()
    if formula.shown is not None:
        terms = Clauses.of(open_terms(formula))
    negations = Clauses(negated(formula.variables, terms.packed), len(terms))
    everything = replace(formula, terms=None)
    return everything, replace(everything, clauses=formula.clauses + negations)


def difference(lists: Iterable[Sequence[Value]]) -> list[Value]:
    """Counts of a formula, from those of its one CNF, or of the two of `as_difference`."""
    first, *rest = lists
    return [whole - part for whole, part in zip(first, *rest, strict=True)] if rest else list(first)


def open_terms(formula: Formula) -> list[list[int]]:
    """The shown literals of each term that does not contradict itself or the units.

    Some values of the hidden variables satisfy the rest of such a term.
    """
    _check(formula)
    assumed, shown = set(formula.clauses.literals), formula.shown
    return [
        [literal for literal in term if shown is None or abs(literal) in shown]
        for term in map(set, formula.terms or ())
        if not any(-literal in term or -literal in assumed for literal in term)
    ]


def _check(formula: Formula) -> None:
    has_more = formula.xors or formula.cardinalities or formula.circuit
    if has_more or any(len(clause) != 1 for clause in formula.clauses):
        raise ValueError("a DNF can only be combined with unit clauses")
