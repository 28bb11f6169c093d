"""A formula with cardinality constraints as one problem that keeps them."""

from __future__ import annotations

from fractions import Fraction

from ie_nerve._native import Control
from ie_nerve.counting.bounds import product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.reduce.cardinalities import normalised
from ie_nerve.counting.reduce.reduction import Reduction
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.counting.reduce.xors import without_xors
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.formula import Formula


def keep_cardinalities(formula: Formula, control: Control) -> tuple[Fraction | Complex, Reduction]:
    """As `reduce_formula`, but the one part is not simplified."""
    if formula.xors:
        formula = without_xors(formula, control)[0]
    scale, weights = whole_weights(formula)
    constraints = [normalised(each) for each in formula.cardinalities]
    clauses = [set(clause) for clause in formula.clauses]
    clauses = [clause for clause in clauses if not any(-each in clause for each in clause)]
    if not all(clauses) or any(each.least > each.most for each in constraints):
        return scale, Reduction(0, [])

    used = {
        abs(literal) for each in (*clauses, *(c.literals for c in constraints)) for literal in each
    }
    hidden = set() if formula.shown is None else used - formula.shown
    variables = [*sorted(used - hidden), *sorted(hidden)]
    image = {sign * old: sign * new for new, old in enumerate(variables, 1) for sign in (1, -1)}
    pairs = tuple(weights.get(each, (1, 1)) for each in variables)
    part = Problem(
        len(variables),
        Clauses.of(map(image.__getitem__, clause) for clause in clauses),
        pairs if any(pair != (1, 1) for pair in pairs) else None,
        len(hidden),
        tuple(
            each._replace(literals=tuple(map(image.__getitem__, each.literals)))
            for each in constraints
        ),
    )
    free = [pair[0] + pair[1] for each, pair in weights.items() if each not in used]
    counted = formula.variables if formula.shown is None else len(formula.shown)
    return scale, Reduction(product_of(free) << counted - len(used - hidden) - len(free), [part])
