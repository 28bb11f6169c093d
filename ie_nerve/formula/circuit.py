"""A decision-DNNF as a part of a Formula."""

from __future__ import annotations

from typing import NamedTuple

from ie_nerve._native.compiled import Circuit
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError


class StoredCircuit(NamedTuple):
    """A smooth decision-DNNF, whose variable v is the formula's `variables[v - 1]`."""

    words: bytes
    variables: tuple[int, ...]

    def __repr__(self) -> str:
        return f"<circuit over {len(self.variables)} variables>"

    def restored(self) -> Circuit:
        circuit = Circuit.restored(self.words, len(self.variables))
        is_distinct = len(set(self.variables)) == len(self.variables)
        if circuit is None or not circuit.has_only_decisions or not is_distinct:
            raise InputError("the formula's circuit is no smooth decision-DNNF")
        return circuit

    def as_clauses(self, variables: int) -> tuple[int, Clauses]:
        """The last of their helpers, which come after `variables`, and the clauses."""
        last, packed = self.restored().as_clauses(self.variables, variables)
        return last, Clauses(packed)
