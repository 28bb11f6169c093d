"""The compiled section of a saved formula: its version, and then the pieces of each form."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import chain

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.formula import saved
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.saved import require
from ie_nerve.queries.compiled.forms import Compiled, Form
from ie_nerve.queries.compiled.pieces import Piece
from ie_nerve.reduce.weights import forced_by_zeros

VERSION = 1
"""A release that meets another compiles the formula again."""
_VERSION_BYTES = 4


def bytes_of(compiled: Compiled) -> bytes:
    forms = dict(compiled.forms)
    outline = [
        {"forced": forced, "cnfs": [[_kind_of(each) for each in cnf] for cnf in form]}
        for forced, form in forms.items()
    ]
    fields = [json.dumps(outline).encode()]
    for places, content in (piece for form in forms.values() for cnf in form for piece in cnf):
        fields.append(saved.packed(places))
        fields += [content.stored()] if isinstance(content, Circuit) else saved.fields_of(content)
    section = VERSION.to_bytes(_VERSION_BYTES, "little") + saved.joined(fields)
    return saved.file_of(compiled.formula, section)


def compiled_of(content: bytes, control: Control) -> Compiled:
    """Raises InputError."""
    formula, section = saved.parse(content)
    if section[:_VERSION_BYTES] != VERSION.to_bytes(_VERSION_BYTES, "little"):
        return Compiled.of(formula, control)
    with saved.as_damage():
        fields, forms = saved.split(section[_VERSION_BYTES:]), {}
        zeros = sorted(forced_by_zeros(formula.counted_weights))
        for entry in json.loads(next(fields)):
            require(sorted(entry["forced"]) in ([], zeros))
            require(len(entry["cnfs"]) == (1 if formula.terms is None else 2))
            forms[tuple(zeros if entry["forced"] else ())] = _take_form(
                entry["cnfs"], fields, formula
            )
        require(forms and next(fields, None) is None)
    return Compiled(formula, forms)


def _kind_of(piece: Piece) -> str:
    return "circuit" if isinstance(piece.content, Circuit) else "formula"


def _take_form(outline: list[list[str]], fields: Iterator[bytes], formula: Formula) -> Form:
    form = [[_take_piece(kind, fields) for kind in kinds] for kinds in outline]
    for pieces in form:
        places = sorted(chain.from_iterable(each.places for each in pieces))
        require(len(places) == len(formula.shown_variables))
        require(places == list(range(1, len(places) + 1)))
    return form


def _take_piece(kind: str, fields: Iterator[bytes]) -> Piece:
    places = saved.unpacked(next(fields))
    if kind == "circuit":
        circuit = Circuit.restored(next(fields), len(places))
        if circuit is None:
            raise ValueError
        return Piece(places, circuit)
    own = saved.take_formula(fields)
    require(kind == "formula" and len(own.shown_variables) == len(places))
    require(own.terms is None and own.circuit is None)
    return Piece(places, own)
