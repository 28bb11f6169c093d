"""A formula with its compiled forms, and their CNFs under its weights or changed ones."""

from __future__ import annotations

from functools import cached_property

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.formula.formula import Formula, distinct_pairs
from ie_nerve.formula.weights import Weights
from ie_nerve.queries.compiled.cnf import CompiledCnf
from ie_nerve.queries.compiled.pieces import Piece, pieces_of
from ie_nerve.queries.compiled.weights import whole_pair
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
        forced = tuple(forced_by_zeros(formula.counted_weights))
        return cls(formula, {forced: form_of(formula.assuming(forced), control)})

    def circuit(self, control: Control) -> Circuit | None:
        """The decision-DNNF that is at hand, if it has exactly the formula's models."""
        if () not in self.forms or self.formula.terms is not None:
            return None
        return self.cnfs({}, True, control)[0].decision_circuit(control)

    @cached_property
    def places(self) -> dict[int, int]:
        """Of the shown variables."""
        return {variable: place for place, variable in enumerate(self.formula.shown_variables, 1)}

    def cnfs(self, changes: Weights, needs_all: bool, control: Control) -> list[CompiledCnf]:
        """Under changed weights. With `needs_all`, they have the models of weight 0 too."""
        forced = max(self.forms, key=len)
        if needs_all or any(changes[abs(e)][e > 0] for e in forced if abs(e) in changes):
            forced = ()
        if forced not in self.forms:
            self.forms[forced] = form_of(self.formula, control)
        if forced not in self._cnfs:
            cnfs = list(map(CompiledCnf, self.forms[forced]))
            self._cnfs[forced] = self._reweighted(cnfs, self.formula.counted_weights)
        return self._reweighted(self._cnfs[forced], changes)

    def _reweighted(self, cnfs: list[CompiledCnf], changes: Weights) -> list[CompiledCnf]:
        if not changes:
            return cnfs
        whole = {key: whole_pair(*pair) for key, pair in distinct_pairs(changes).items()}
        if len(cnfs) > 1:  # The two must have one scale.
            whole = {key: pair.without_places() for key, pair in whole.items()}
        places = self.places
        pairs = {places[v]: whole[id(pair)] for v, pair in changes.items() if v in places}
        return [each.reweighted(pairs) for each in cnfs]


def form_of(formula: Formula, control: Control) -> Form:
    cnfs = (formula,) if formula.terms is None else as_difference(formula)
    return [pieces_of(each, control) for each in cnfs]
