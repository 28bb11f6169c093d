"""A formula's models as plain clauses."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from ie_nerve._native import Control
from ie_nerve.formula.formula import Formula


def as_clauses(formula: Formula, control: Control) -> Formula:
    """A CNF without weights, for any formula but a DNF.

    Every variable keeps its meaning, and those that are added are functions of them.
    """
    formula = replace(formula, weights=None, multiplier=Fraction(1))
    if formula.cardinalities:
        from ie_nerve.counting.reduce.cardinalities import without_cardinalities

        formula = without_cardinalities(formula)
    if formula.xors:
        from ie_nerve.counting.reduce.xors import without_xors

        formula, _ = without_xors(formula, control, solve=False)
    return formula
