"""A formula as one decision-DNNF."""

from __future__ import annotations

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer, reduce_for


def circuit_of(formula: Formula, control: Control, context: Context | None = None) -> Circuit:
    """Over the shown variables."""
    shown = formula.shown_variables
    if formula.terms is not None:
        from ie_nerve.queries.dnf import with_selectors

        formula = with_selectors(formula, shown)
    reduction = reduce_for("circuit", formula, control)
    found = answer("circuit", reduction, shown, control, context=context)
    return found.circuit or Circuit(len(shown), False)
