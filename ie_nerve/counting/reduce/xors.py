"""XOR constraints as clauses, after Gaussian elimination has solved what it can."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ie_nerve._native import Control
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula

# The variables of an XOR, and whether an odd number of them is true.
Parity = tuple[set[int], bool]

_LONGEST_PIECE = 4  # An XOR of k variables takes 2^(k-1) clauses.
_LARGEST_MATRIX_BITS = 1 << 29


def without_xors(
    formula: Formula, control: Control, record: bool = False, solve: bool = True
) -> tuple[Formula, Clauses]:
    """A CNF with the same count, and with `record` the solved XORs for the way back.

    Its new variables are functions of the old ones. Without `solve`, those keep their models.
    """
    parities = [_parity(xor) for xor in formula.xors]
    private = _private_variables(formula, parities) if solve else []
    parities, solved = _eliminate(parities, private, control)

    # A solved variable has one value in each model, and so it has when it is fixed.
    clauses = [[variable] for variable, _ in solved]
    variables = formula.variables
    for members, odd in parities:
        rest = sorted(members)
        while len(rest) > _LONGEST_PIECE:
            variables += 1
            clauses.extend(_as_clauses([*rest[1 - _LONGEST_PIECE :], variables], odd=False))
            rest[1 - _LONGEST_PIECE :] = [variables]
        clauses.extend(_as_clauses(rest, odd))
    stack = ([each if odd else -each, *(members - {each})] for each, (members, odd) in solved)
    cnf = replace(
        formula, variables=variables, clauses=formula.clauses + Clauses.of(clauses), xors=Clauses()
    )
    return cnf, Clauses.of(stack if record else ())


def _parity(literals: tuple[int, ...]) -> Parity:
    members: set[int] = set()
    for literal in literals:
        members ^= {abs(literal)}
    return members, sum(literal < 0 for literal in literals) % 2 == 0


def _as_clauses(variables: list[int], odd: bool) -> Iterator[list[int]]:
    for values in product((False, True), repeat=len(variables)):
        if sum(values) % 2 != odd:
            yield [-each if value else each for each, value in zip(variables, values, strict=True)]


def _private_variables(formula: Formula, parities: list[Parity]) -> list[int]:
    """The variables that an XOR may be solved for and then forgotten, hidden ones last."""
    members = set().union(*(variables for variables, _ in parities))
    private = members - set(map(abs, formula.clauses.literals))
    hidden = set() if formula.shown is None else members - formula.shown
    uneven = {each for each, pair in (formula.weights or {}).items() if pair[0] != pair[1]}
    # A shown variable must not come to depend on a hidden one.
    shown = private - hidden - uneven if hidden <= private else set()
    return sorted(shown) + sorted(private & hidden)


def _eliminate(
    parities: list[Parity], private: list[int], control: Control
) -> tuple[list[Parity], list[tuple[int, Parity]]]:
    """Independent XORs without the private variables, and those of them that were solved for."""
    public = set().union(*(variables for variables, _ in parities)).difference(private)
    columns = [0, *sorted(public), *private]  # Bit 0 of a row is its right-hand side.
    if len(columns) * len(parities) > _LARGEST_MATRIX_BITS:
        return parities, []
    column_of = {variable: column for column, variable in enumerate(columns)}

    def as_parity(row: int) -> Parity:
        digits = enumerate(reversed(f"{row >> 1:b}"), start=1)
        return {columns[column] for column, digit in digits if digit == "1"}, bool(row & 1)

    pivots: dict[int, int] = {}
    kept: list[Parity] = []
    for members, odd in parities:
        if control.stopped:
            return parities, []
        row = sum(1 << column_of[variable] for variable in members) + odd
        while row.bit_length() - 1 in pivots:
            row ^= pivots[row.bit_length() - 1]
        if row:
            pivots[row.bit_length() - 1] = row
        if row and row.bit_length() - 1 <= len(public):
            # The XOR as given is usually the shorter one.
            kept.append((members, odd) if members <= public else as_parity(row))
    solved = sorted((column for column in pivots if column > len(public)), reverse=True)
    return kept, [(columns[column], as_parity(pivots[column])) for column in solved]
