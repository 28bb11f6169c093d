"""Cardinality constraints as files write them: MiniCard's and PySAT's lines, and those of KNF."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ie_nerve.formula import ceilings
from ie_nerve.formula.digits import from_digits
from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Cardinality
from ie_nerve.formula.header import is_integer, parse_literal

RELATION_STARTS = (b"<", b">", b"=")


def constraint(terms: Iterable[tuple[int, int]], relation: str, bound: int) -> Cardinality:
    """Of (coefficient, literal) terms and "<=", ">=" or "=". No coefficient stays negative.

    >>> constraint([(2, 1), (-3, 4)], ">=", 0)
    Cardinality(literals=(1, -4), coefficients=(2, 3), least=3, most=5)
    """
    literals, coefficients = [], []
    for coefficient, literal in terms:
        if coefficient < 0:
            coefficient, literal, bound = -coefficient, -literal, bound - coefficient
        literals.append(literal)
        coefficients.append(coefficient)
    least = 0 if relation == "<=" else bound
    most = sum(coefficients) if relation == ">=" else bound
    return Cardinality(tuple(literals), tuple(coefficients), least, most)


def check_literals(so_far: int, line: int) -> None:
    if so_far > ceilings.CARDINALITY_LITERALS:
        cause = f"past the limit on literals in constraints ({ceilings.CARDINALITY_LITERALS:,})"
        raise InputError(cause, line=line)


def plain_constraint(literals: Iterable[int], ending: bytes, line: int) -> Cardinality:
    """`1 -2 3 <= 2`, of which `ending` is the part after the literals."""
    return constraint(((1, each) for each in literals), *_ending(ending, line))


def weighted_constraint(text: bytes, line: int) -> Cardinality:
    """`w 2*1 3*-2 <= 4`, without the w."""
    left, *ending = re.split(rb"(?=[<>=])", text, maxsplit=1)
    terms = []
    for word in left.split():
        coefficient, star, literal = word.partition(b"*")
        if not star:
            raise InputError(f"{quote(word)} is not COEFFICIENT*LITERAL", line=line)
        terms.append((_integer(coefficient, line), parse_literal(literal, None, line)))
    return constraint(terms, *_ending(b"".join(ending), line))


def knf_constraint(text: bytes, line: int) -> Cardinality:
    """`k 2 1 -2 3 0`, without the k: at least 2 of the literals."""
    words = text.split()
    if len(words) < 2 or words[-1] != b"0":
        raise InputError("expected 'k BOUND LITERALS 0' on one line", line=line)
    terms = [(1, parse_literal(word, None, line)) for word in words[1:-1]]
    return constraint(terms, ">=", _integer(words[0], line))


def _ending(text: bytes, line: int) -> tuple[str, int]:
    found = re.fullmatch(rb"(<=|>=|=)\s*(\S+)(?:\s+0)?(?:\s+c(?:\s.*)?)?\s*", text)
    if not found:
        cause = f"a constraint ends in '<= N', '>= N' or '= N', not in {quote(text.strip())}"
        raise InputError(cause, line=line)
    return found[1].decode(), _integer(found[2], line)


def _integer(word: bytes, line: int) -> int:
    if not is_integer(word) or len(word) > ceilings.WEIGHT_CHARACTERS:
        raise InputError(f"{quote(word)} is not a whole number", line=line)
    return from_digits(word.lstrip(b"+-").decode()) * (-1 if word.startswith(b"-") else 1)
