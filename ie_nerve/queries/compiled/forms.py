"""A formula with its compiled forms, and their CNFs under its weights or changed ones."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.numbers import over_denominator
from ie_nerve.formula.formula import Formula, distinct_pairs
from ie_nerve.queries.compiled.cnf import CompiledCnf
from ie_nerve.queries.compiled.pieces import Piece, pieces_of
from ie_nerve.queries.compiled.weights import Ratio
from ie_nerve.reduce.dnf import as_difference
from ie_nerve.reduce.weights import forced_by_zeros

Form = list[list[Piece]]
"""The pieces of a CNF, or of the two whose difference is a DNF."""


class Compiled:
    """Its `forms` are by the literals that they take to be true.

    A literal of weight 0 is at first ruled out, since the formula may be far harder without that.
    Only a question that needs it has the formula compiled once more, in full.
    """

    def __init__(self, formula: Formula, forms: dict[tuple[int, ...], Form]) -> None:
        self.formula, self.forms = formula, forms
        self._cnfs: dict[tuple[int, ...], list[CompiledCnf]] = {}

    @classmethod
    def of(cls, formula: Formula, control: Control) -> Compiled:
        forced = tuple(sorted(forced_by_zeros(formula.counted_weights)))
        compiled = cls(formula, {forced: form_of(formula.assuming(forced), control)})
        compiled.cnfs({}, False, control)  # So that the first question costs no more than others.
        return compiled

    def circuit(self, control: Control) -> Circuit | None:
        """The decision-DNNF that is at hand, if it has exactly the formula's models."""
        if () not in self.forms or self.formula.terms is not None:
            return None
        return self.cnfs({}, True, control)[0].decision_circuit(control)

    @cached_property
    def is_complex(self) -> bool:
        return self.formula.is_complex

    @cached_property
    def places(self) -> dict[int, int]:
        """Of the shown variables."""
        return {variable: place for place, variable in enumerate(self.formula.shown_variables, 1)}

    def cnfs(
        self, changes: Mapping[int, Ratio], needs_all: bool, control: Control
    ) -> list[CompiledCnf]:
        """Under changed weights. With `needs_all`, they have the models of weight 0 too."""
        forced = max(self.forms, key=len)
        if needs_all or any(changes[-each][0] for each in forced if -each in changes):
            forced = ()
        if forced not in self.forms:
            self.forms[forced] = form_of(self.formula, control)
        if forced not in self._cnfs:
            # The two CNFs of a DNF must have one scale.
            cnfs = [CompiledCnf(each, self.formula.terms is None) for each in self.forms[forced]]
            self._cnfs[forced] = self._reweighted(cnfs, _ratios_of(self.formula))
        return self._reweighted(self._cnfs[forced], changes)

    def _reweighted(
        self, cnfs: list[CompiledCnf], changes: Mapping[int, Ratio]
    ) -> list[CompiledCnf]:
        if self.formula.shown is not None:
            shown = (each for each in changes if abs(each) in self.places)
            changes = {self.by_place(each): changes[each] for each in shown}
        return [each.reweighted(changes) for each in cnfs] if changes else cnfs

    def by_place(self, literal: int) -> int:
        """A shown literal, as the pieces number it."""
        return self.places[literal] if literal > 0 else -self.places[-literal]


def form_of(formula: Formula, control: Control) -> Form:
    cnfs = (formula,) if formula.terms is None else as_difference(formula)
    return [pieces_of(each, control) for each in cnfs]


def _ratios_of(formula: Formula) -> dict[int, Ratio]:
    weights, ratios = formula.counted_weights, {}
    known = {key: tuple(map(over_denominator, e)) for key, e in distinct_pairs(weights).items()}
    for variable, pair in weights.items():
        ratios[variable], ratios[-variable] = known[id(pair)]
    return ratios
