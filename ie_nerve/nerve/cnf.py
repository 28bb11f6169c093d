"""The inclusion-exclusion problem of a CNF (5.2): constraint i is "clause i holds"."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.nerve.ac_algorithm import ac_algorithm
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.upgrades import Parities, collect, faces_of
from ie_nerve.rows.sets import elements
from ie_nerve.rows.term import Term

Census = Mapping[tuple[int, int], int]
"""How many faces there are, by the number of variables that they fix and by their size."""


def require_cnf(formula: Formula) -> None:
    obstacles = {
        "is a DNF": formula.terms is not None,
        "is a circuit": formula.circuit,
        "is not made of clauses": formula.helpers,
        "has XOR constraints": formula.xors,
        "has cardinality constraints": formula.cardinalities,
        "has a multiplier": formula.multiplier != 1,
    }
    for obstacle in filter(obstacles.get, obstacles):
        raise InputError(f"only a CNF has a nerve, and this formula {obstacle}")


def terms_of(formula: Formula) -> list[Term]:
    """The rows T_i of Table 3."""
    return [Term.violating(clause, formula.variables) for clause in formula.clauses]


def conflict_graph(clauses: Iterable[Sequence[int]]) -> Graph:
    """Joins the clauses whose terms clash. A tautology clashes with itself."""
    return Graph.of_clashes([[(abs(each), each < 0) for each in clause] for clause in clauses])


def intersection(terms: Sequence[Term], face: int, variables: int) -> Term:
    """The assignments that violate every clause of `face`. By (22), there are N(face) of them."""
    common = Term(variables)
    for clause in elements(face):
        common &= terms[clause - 1]
    return common


def census(formula: Formula) -> Census:
    """Visits every face of the ac-algorithm's rows. The native kernel must find the same."""
    terms, variables = terms_of(formula), formula.variables
    return Counter(
        (variables - intersection(terms, face, variables).free, face.bit_count())
        for face in faces_of(ac_algorithm(conflict_graph(formula.clauses)))
    )


def spectrum_by_exponent(faces: Census, variables: int) -> dict[int, Parities]:
    """The spectrum (16), with the key k for the value 2^k."""
    return collect((variables - fixed, size, number) for (fixed, size), number in faces.items())


def face_numbers(faces: Census) -> list[int]:
    numbers = [0] * (1 + max(size for _, size in faces))
    for (_, size), number in faces.items():
        numbers[size] += number
    return numbers
