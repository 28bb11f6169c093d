"""The file of a saved formula: plain data, which is checked as it is read.

It has two sections, the formula and its compiled part. This module knows only the first.
docs/compiled.md has the format.
"""

from __future__ import annotations

import json
import struct
import zlib
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from ie_nerve._native.reader import are_clauses
from ie_nerve.formula import ceilings
from ie_nerve.formula.circuit import StoredCircuit
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Cardinality, Formula, distinct_pairs
from ie_nerve.formula.numerals import ExactWeight, of_parts
from ie_nerve.formula.text import SAVED_MAGIC

VERSION = 1

_VERSION = struct.Struct("<I")
_SECTION = struct.Struct("<QI")  # Its length and its CRC-32.
_LENGTH = struct.Struct("<Q")


def file_of(formula: Formula, compiled: bytes) -> bytes:
    return framed([joined(fields_of(formula)), compiled])


def framed(sections: Iterable[bytes]) -> bytes:
    parts = (part for e in sections for part in (_SECTION.pack(len(e), zlib.crc32(e)), e))
    return b"".join([SAVED_MAGIC, _VERSION.pack(VERSION), *parts])


def parse(content: bytes) -> tuple[Formula, memoryview]:
    """The formula, and the compiled section as it is. Raises InputError."""
    if not content.startswith(SAVED_MAGIC):
        raise InputError("this is no saved formula; read_formula and compile take other files")
    rest, sections = memoryview(content)[len(SAVED_MAGIC) :], []
    (version,) = _VERSION.unpack(_first(rest, _VERSION.size))
    if version > VERSION:
        raise InputError(
            f"the saved formula has format version {version}, which needs a later release"
        )
    rest = rest[_VERSION.size :]
    for _ in range(2):
        length, checksum = _SECTION.unpack(_first(rest, _SECTION.size))
        sections.append(_first(rest[_SECTION.size :], length))
        rest = rest[_SECTION.size + length :]
        if zlib.crc32(sections[-1]) != checksum:
            raise InputError("the saved formula is damaged: a checksum is wrong")
    with as_damage():
        require(version == VERSION and not rest)
        fields = split(sections[0])
        formula = take_formula(fields)
        require(next(fields, None) is None)
    return formula, sections[1]


def joined(fields: Iterable[bytes]) -> bytes:
    return b"".join(part for each in fields for part in (_LENGTH.pack(len(each)), each))


def split(section: memoryview) -> Iterator[bytes]:
    while section:
        (length,) = _LENGTH.unpack(section[: _LENGTH.size])
        require(length <= len(section) - _LENGTH.size)
        yield bytes(section[_LENGTH.size : _LENGTH.size + length])
        section = section[_LENGTH.size + length :]


@contextmanager
def as_damage() -> Iterator[None]:
    """Whatever is not as a release has written it gets the one message."""
    try:
        yield
    except (
        ValueError,
        TypeError,
        LookupError,
        ArithmeticError,
        RecursionError,
        StopIteration,
        struct.error,
    ):
        raise InputError("the saved formula is damaged: its content is malformed") from None


def require(holds: object) -> None:
    if not holds:
        raise ValueError


def packed(numbers: Iterable[int]) -> bytes:
    return array("i", numbers).tobytes()


def unpacked(field: bytes) -> Sequence[int]:
    return array("i", field)


def fields_of(formula: Formula) -> list[bytes]:
    """A JSON object, and then the long lists of numbers."""
    weights, circuit = formula.weights or {}, formula.circuit
    pairs = distinct_pairs(weights)
    places = {key: place for place, key in enumerate(pairs)}
    head = {
        "variables": int(formula.variables),
        "is_dnf": formula.terms is not None,
        "is_projected": formula.shown is not None,
        "is_weighted": formula.weights is not None,
        "is_renumbered": formula.numbers is not None,
        "declares_complex": bool(formula.declares_complex),
        "multiplier": _number_text(formula.multiplier),
        "weights": [list(map(_number_text, each)) for each in pairs.values()],
        "cardinalities": [
            [list(map(int, literals)), list(map(hex, coefficients)), hex(least), hex(most)]
            for literals, coefficients, least, most in formula.cardinalities
        ],
        "names": list(formula.names.items()),
        "opposites": list(formula.opposites.items()),
        "aliases": formula.aliases,
    }
    return [
        json.dumps(head, separators=(",", ":")).encode(),
        formula.clauses.packed,
        formula.xors.packed,
        (formula.terms or Clauses()).packed,
        packed(sorted(formula.shown or ())),
        packed(formula.numbers or ()),
        packed(weights),
        packed(places[id(each)] for each in weights.values()),
        packed(circuit.variables if circuit else ()),
        circuit.words if circuit else b"",
    ]


def take_formula(fields: Iterator[bytes]) -> Formula:
    """Call it within `as_damage`."""
    head = json.loads(next(fields))
    variables = head["variables"]
    require(type(variables) is int and 0 <= variables <= ceilings.VARIABLES)
    clauses, xors, terms = [_clauses(field, variables) for field in _take(fields, 3)]
    shown, numbers, weighted, places, inside = map(unpacked, _take(fields, 5))
    circuit = StoredCircuit(words, tuple(inside)) if (words := next(fields)) else None
    pairs = {place: (_number(a), _number(b)) for place, (a, b) in enumerate(head["weights"])}
    names, opposites, aliases = (
        _names(head[e], variables) for e in ("names", "opposites", "aliases")
    )
    for listed in shown, weighted, inside, dict(names), dict(opposites):
        require(min(listed, default=1) >= 1 and max(listed, default=0) <= variables)
    require(len(numbers) <= variables and list(numbers) == sorted(set(numbers)))
    require(min(numbers, default=1) >= 1 and (circuit is None or circuit.restored()))
    formula = Formula(
        variables,
        clauses,
        xors,
        terms if head["is_dnf"] else None,
        {v: pairs[e] for v, e in zip(weighted, places, strict=True)}
        if head["is_weighted"]
        else None,
        frozenset(shown) if head["is_projected"] else None,
        dict(names),
        tuple(_cardinality(each, variables) for each in head["cardinalities"]),
        _number(head["multiplier"]),
        dict(opposites),
        tuple(numbers) if head["is_renumbered"] else None,
        tuple(aliases),
        bool(head["declares_complex"]),
        circuit,
    )
    own = formula.variables - formula.helpers
    require(not formula.helpers or (formula.shown is not None and max(shown, default=0) <= own))
    require(not formula.helpers or max(weighted, default=0) <= own)
    if formula.terms is not None:
        require(
            not (xors or formula.cardinalities or circuit) and all(len(e) == 1 for e in clauses)
        )
    return formula


def _first(rest: memoryview, size: int) -> memoryview:
    if size > len(rest):
        raise InputError("the saved formula is truncated")
    return rest[:size]


def _take(fields: Iterator[bytes], number: int) -> list[bytes]:
    return [next(fields) for _ in range(number)]


def _clauses(field: bytes, variables: int) -> Clauses:
    require(are_clauses(field, variables))
    return Clauses(field)


def _is_literal(given: object, variables: int) -> bool:
    return type(given) is int and 1 <= abs(given) <= variables


def _names(entries: Any, variables: int) -> list[tuple[int, str]]:
    names = [(literal, name) for literal, name in entries]
    require(all(_is_literal(each, variables) and type(name) is str for each, name in names))
    return names


def _cardinality(entry: Any, variables: int) -> Cardinality:
    literals, coefficients, least, most = entry
    require(len(literals) == len(coefficients) and all(_is_literal(e, variables) for e in literals))
    sizes = tuple(int(each, 16) for each in coefficients)
    return Cardinality(tuple(literals), sizes, int(least, 16), int(most, 16))


def _number_text(number: ExactWeight) -> list[str]:
    """In hexadecimal, which Python converts at any length."""
    parts = (number.real, number.imag) if number.imag else (number.real,)
    return [hex(each) for part in parts for each in (part.numerator, part.denominator)]


def _number(texts: Any) -> ExactWeight:
    whole = [int(each, 16) for each in texts]
    require(len(whole) in (2, 4))
    return of_parts(Fraction(*whole[:2]), Fraction(*whole[2:]))
