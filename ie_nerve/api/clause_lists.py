"""Lists of clauses from a caller, checked."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ie_nerve.formula import ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.nerve.arguments import whole_number


def of_clauses(clauses: Iterable[Any]) -> Formula:
    """Its variables end at the largest one in the clauses."""
    checked = [checked_literals(each, f"clause {number}") for number, each in enumerate(clauses, 1)]
    packed = Clauses.of(checked)
    return Formula(max(map(abs, packed.literals), default=0), packed)


def checked_literals(given: Any, place: str) -> list[int]:
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        raise TypeError(f"{place} must be a list of literals, not {given!r}")
    literals = [
        each if type(each) is int else whole_number(each, f"a literal in {place}") for each in given
    ]
    if 0 in literals:
        raise InputError(f"{place} has a 0, which only ends a clause in a file")
    if max(map(abs, literals), default=0) > ceilings.VARIABLES:
        raise InputError(f"{place} is past the limit of {ceilings.VARIABLES:,} variables")
    return literals
