"""Compiles a CNF into pieces that share no variable. They know nothing of weights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.compiled.answers import Question
from ie_nerve.compiled.conjunction import Conjunction
from ie_nerve.engines.conditioning import RECOUNT
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import reduce_for
from ie_nerve.planner.product import Product
from ie_nerve.reduce.problem import Problem

JOINED_BYTES = 1 << 14
"""Circuits are joined up to this size. An assumption costs a pass over its piece, and each
question some Python for every piece."""

Equals = list[list[int]]
"""For each shown variable of a component, the literals that equal it, by their places."""


class Piece(NamedTuple):
    """Its k-th shown variable is the formula's at `places[k]`, counted from 1.

    A component without a small circuit stays a formula, and each question goes to the planner.
    """

    places: Sequence[int]
    content: Circuit | Formula


def pieces_of(cnf: Formula, control: Control) -> list[Piece]:
    shown, reduction = cnf.shown_variables, reduce_for("ddnnf", cnf, control)
    begin = partial(Component, context=Context(), further=[RECOUNT])
    product = Product(reduction, begin, Question("ddnnf", shown, shown))
    try:
        product.run(control)
    finally:
        product.release()
    if product.is_empty:
        return [Piece(range(1, len(shown) + 1), Circuit(len(shown), False))]
    units, by_part = Conjunction(reduction, shown).equals()
    pieces, waiting, size = [], [], 0
    for part, equals, answer in zip(reduction.parts, by_part, product.answers(), strict=True):
        if answer.circuit is None:
            pieces.append(_as_formula(part, equals))
            continue
        waiting.append((answer.circuit, equals))
        if (size := size + answer.circuit.bytes) >= JOINED_BYTES:
            pieces.append(_joined(units, waiting))
            units, waiting, size = [], [], 0
    return [*pieces, _joined(units, waiting)] if units or waiting else pieces


def _joined(units: list[int], circuits: list[tuple[Circuit, Equals]]) -> Piece:
    literals = (each for _, equals in circuits for some in equals for each in some)
    places = sorted(map(abs, (*units, *literals)))
    own = {sign * place: sign * new for new, place in enumerate(places, 1) for sign in (1, -1)}
    grafts = [(each, [[own[e] for e in some] for some in equals]) for each, equals in circuits]
    return Piece(places, Circuit.join(len(places), map(own.__getitem__, units), grafts))


def _as_formula(part: Problem, equals: Equals) -> Piece:
    """The variables that were merged into others come back, after all of the component's own."""
    places, variables = [max(each) for each in equals], part.variables
    equivalences: list[list[int]] = []
    for variable, some in enumerate(equals, start=1):
        for other in set(some) - {places[variable - 1]}:
            variables += 1
            places.append(abs(other))
            twin = variables if other > 0 else -variables
            equivalences += [-variable, twin], [variable, -twin]
    shown = frozenset((*range(1, part.shown + 1), *range(part.variables + 1, variables + 1)))
    clauses = part.clauses + Clauses.of(equivalences)
    formula = Formula(variables, clauses, part.xors, cardinalities=part.cardinalities)
    return Piece(places, replace(formula, shown=shown) if part.hidden else formula)
