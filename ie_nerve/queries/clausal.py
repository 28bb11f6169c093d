"""A formula of any kind in a SAT solver, for the questions that need models but no count."""

from __future__ import annotations

from ie_nerve._native import Control
from ie_nerve._native.sat import Oracle
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner import policy
from ie_nerve.planner.entry import reduce_for
from ie_nerve.queries.dnf import with_selectors
from ie_nerve.reduce.encoding import encoded
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reconstruction import TRUE


class Clausal:
    """Each shown variable equals its `image`, a literal of the solver's first `width` variables."""

    def __init__(self, formula: Formula, control: Control) -> None:
        shown = formula.shown_variables
        cnf = formula if formula.terms is None else with_selectors(formula, shown)
        factor, parts, reconstruction = reduce_for("models", cnf, control)
        self.width = TRUE + sum(each.shown for each in parts)
        self.images = reconstruction.images(shown) if factor and reconstruction else []
        self.oracle = Oracle(self.width)
        self.oracle.add([TRUE] if factor else [])
        first, hidden = TRUE + 1, self.width + 1
        for part in parts:
            variables, clauses = _as_clauses(part)
            shown_end, hidden_end = first + part.shown, hidden + variables - part.shown
            numbering = *range(first, shown_end), *range(hidden, hidden_end)
            self.oracle.add_clauses(clauses.packed, numbering)
            first, hidden = shown_end, hidden_end


def _as_clauses(part: Problem) -> tuple[int, Clauses]:
    if part.circuit:
        variables, packed = part.circuit.as_clauses(range(1, part.shown + 1), part.shown)
        return variables, Clauses(packed)
    if part.has_constraints:
        part = encoded(part, policy.LISTING_PARTIAL_SUMS)
    return part.variables, part.clauses
