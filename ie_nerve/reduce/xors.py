"""XOR constraints as clauses. Every new variable is a function of the old ones."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.gauss import Parity

_LONGEST_PIECE = 4  # An XOR of k variables takes 2^(k-1) clauses.


def encode_xors(xors: Clauses, variables: int) -> tuple[int, Clauses]:
    """The number of variables with the new ones, which come last, and the clauses."""
    clauses: list[list[int]] = []
    for members, odd in map(Parity.of, xors):
        rest = sorted(members)
        while len(rest) > _LONGEST_PIECE:
            variables += 1
            clauses.extend(as_clauses([*rest[1 - _LONGEST_PIECE :], variables], odd=False))
            rest[1 - _LONGEST_PIECE :] = [variables]
        clauses.extend(as_clauses(rest, odd))
    return variables, Clauses.of(clauses)


def as_clauses(variables: list[int], odd: bool) -> Iterator[list[int]]:
    for values in product((False, True), repeat=len(variables)):
        if sum(values) % 2 != odd:
            yield [-each if value else each for each, value in zip(variables, values, strict=True)]
