"""XOR constraints as clauses, after Gaussian elimination has solved what it can."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ie_nerve._native import Control
from ie_nerve.counting.reduce.parities import Parity, members_of, solve_for
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula

_LONGEST_PIECE = 4  # An XOR of k variables takes 2^(k-1) clauses.


def without_xors(
    formula: Formula, control: Control, record: bool = False, solve: bool = True
) -> tuple[Formula, Clauses]:
    """A CNF with the same count, and with `record` the solved XORs for the way back.

    Its new variables are functions of the old ones. Without `solve`, those keep their models.
    """
    parities = [Parity.of(xor) for xor in formula.xors]
    members = members_of(parities)
    hidden = set() if formula.shown is None else members - formula.shown
    private = set(members) if solve else set()
    private.difference_update(
        map(abs, formula.clauses.literals),
        (abs(literal) for each in formula.cardinalities for literal in each.literals),
        (
            v
            for v, pair in (formula.weights or {}).items()
            if pair[0] != pair[1] and v not in hidden
        ),
    )
    parities, solved = solve_for(parities, private, hidden, control)

    # A solved variable has one value in each model, and so it has when it is fixed.
    clauses = [[variable] for variable in solved]
    variables = formula.variables
    for members, odd in parities:
        rest = sorted(members)
        while len(rest) > _LONGEST_PIECE:
            variables += 1
            clauses.extend(_as_clauses([*rest[1 - _LONGEST_PIECE :], variables], odd=False))
            rest[1 - _LONGEST_PIECE :] = [variables]
        clauses.extend(_as_clauses(rest, odd))
    stack = (parity.literals(variable) for variable, parity in solved.items())
    cnf = replace(
        formula, variables=variables, clauses=formula.clauses + Clauses.of(clauses), xors=Clauses()
    )
    return cnf, Clauses.of(stack if record else ())


def _as_clauses(variables: list[int], odd: bool) -> Iterator[list[int]]:
    for values in product((False, True), repeat=len(variables)):
        if sum(values) % 2 != odd:
            yield [-each if value else each for each, value in zip(variables, values, strict=True)]
