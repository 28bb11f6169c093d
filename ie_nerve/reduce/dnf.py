"""A DNF is counted through its negation, which is a CNF."""

from __future__ import annotations

from dataclasses import replace

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def as_difference(formula: Formula) -> tuple[Formula, Formula]:
    """Two CNFs: the count of the DNF is that of the first less that of the second."""
    if formula.xors or formula.cardinalities or any(len(clause) != 1 for clause in formula.clauses):
        raise ValueError("a DNF can only be combined with unit clauses")
    assumed = set(formula.clauses.literals)
    shown = formula.shown

    # Some values of the hidden variables satisfy a term, unless it is contradictory.
    negations = (
        [-literal for literal in term if shown is None or abs(literal) in shown]
        for term in map(set, formula.terms or ())
        if not any(-literal in term or -literal in assumed for literal in term)
    )
    everything = replace(formula, terms=None)
    return everything, replace(everything, clauses=formula.clauses + Clauses.of(negations))
