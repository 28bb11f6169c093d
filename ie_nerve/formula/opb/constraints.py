"""Stores linear constraints, as clauses where they are no more than that."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from ie_nerve.formula import ceilings
from ie_nerve.formula.cardinalities import check_literals
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Cardinality, Formula


class Constraints:
    """Collects the constraints of one file."""

    def __init__(self) -> None:
        self.count = 0
        self._clauses = array("i")
        self._clause_count = 0
        self._cardinalities: list[Cardinality] = []
        self._cardinality_literals = 0

    def add(self, constraint: Cardinality, line: int) -> None:
        self.count += 1
        if (clause := as_clause(constraint)) is not None:
            self._clauses.extend(clause)
            self._clauses.append(0)
            self._clause_count += 1
            if len(self._clauses) > ceilings.LITERALS:
                raise InputError(f"past the limit on literals ({ceilings.LITERALS:,})", line=line)
        elif constraint.literals:
            self._cardinalities.append(constraint)
            self._cardinality_literals += len(constraint.literals) + 1
            check_literals(self._cardinality_literals, line)

    def formula(self, variables: int, numbers: list[int]) -> Formula:
        """With `numbers` in place of the variables 1, 2, 3 and so on."""
        # A negative literal counts from the end of this list.
        moved = [0, *numbers, *(-number for number in reversed(numbers))].__getitem__
        return Formula(
            variables,
            Clauses(array("i", map(moved, self._clauses)).tobytes(), self._clause_count),
            cardinalities=tuple(
                Cardinality(tuple(map(moved, literals)), coefficients, least, most)
                for literals, coefficients, least, most in self._cardinalities
            ),
        )


def as_clause(constraint: Cardinality) -> Sequence[int] | None:
    """A clause with the same models and variables, if that is plain to see.

    No coefficient may be negative.

    >>> as_clause(Cardinality((1, -2), (2, 3), 2, 5)), as_clause(Cardinality((1, 2), (1, 1), 0, 1))
    ((1, -2), [-1, -2])
    """
    literals, coefficients, least, most = constraint
    if not literals:
        return None if least <= 0 <= most else ()
    excess = sum(coefficients) - most
    if excess <= 0 and least <= 0:  # It always holds, but its variables count as used.
        return -literals[0], *literals
    if excess <= 0 and least <= min(coefficients):
        return literals
    if least <= 0 and excess <= min(coefficients):
        return [-literal for literal in literals]
    return None
