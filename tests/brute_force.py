"""The oracle of the property tests: a count by truth table, with no cleverness to get wrong."""

from functools import reduce
from math import prod
from operator import and_, or_, xor


def models_of(formula):
    """The models of a Formula of up to about 20 variables. Bit v - 1 of each is variable v."""
    rows = 1 << formula.variables
    everything = (1 << rows) - 1
    column = {}
    for variable in range(1, formula.variables + 1):
        run = 1 << (variable - 1)
        column[variable] = int(("1" * run + "0" * run) * (rows // (2 * run)), 2)
        column[-variable] = everything ^ column[variable]

    models = everything
    for clause in formula.clauses:
        models &= reduce(or_, map(column.get, clause), 0)
    for parity in formula.xors:
        models &= reduce(xor, map(column.get, parity), 0)
    if formula.terms is not None:
        terms = (reduce(and_, map(column.get, term), everything) for term in formula.terms)
        models &= reduce(or_, terms, 0)
    found = [row for row, bit in enumerate(reversed(f"{models:b}")) if bit == "1"]
    for literals, coefficients, least, most in formula.cardinalities:
        terms = list(zip(literals, coefficients, strict=True))
        found = [
            row
            for row in found
            if least
            <= sum(size for each, size in terms if row >> abs(each) - 1 & 1 == (each > 0))
            <= most
        ]
    return found


def brute_force(formula):
    """The count of such a Formula, in its own mode."""
    shown = range(1, formula.variables + 1) if formula.shown is None else formula.shown
    mask = sum(1 << (variable - 1) for variable in shown)
    seen = {row & mask for row in models_of(formula)}
    weights = {v: pair for v, pair in (formula.weights or {}).items() if v in shown}
    if not weights:
        return formula.multiplier * len(seen)
    return formula.multiplier * sum(
        prod(pair[not row >> (v - 1) & 1] for v, pair in weights.items()) for row in seen
    )
