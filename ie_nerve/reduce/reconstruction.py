"""Model reconstruction: models of a reduction's parts extend to a model of what was reduced.

Whatever a pass takes away goes on one stack, as constraints whose first literal is a witness. They
are gone through from the last to the first, and the witness of each that fails is flipped. A unit
is its own witness, an equivalence is two binary clauses, an eliminated variable leaves the clauses
that define it, and a solved XOR leaves itself.

The shown variables come out right even if the hidden ones are given any values at all. So the
extension maps the projected models of the parts one to one to those of the whole, with weights in
proportion.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ie_nerve._native.assignments import reconstruct
from ie_nerve.formula.clauses import Clauses

TRUE = 1
"""The image of a variable that is true in all models."""


class Reconstruction(NamedTuple):
    """`numberings[i][v - 1]` is the variable that the shown variable v of part i stands for."""

    variables: int
    numberings: list[Sequence[int]]
    representatives: Sequence[int]
    """By variable: a literal that equals it, where `variables + 1` is true, or 0 if it has none."""
    clauses: Clauses = Clauses()
    xors: Clauses = Clauses()
    """The stack. The XORs were taken away first."""

    def extend(self, parts: Iterable[Sequence[int]], models: int = 1) -> list[int]:
        """The values of all variables, from those of each part's shown ones.

        Bit k of a value belongs to the k-th of so many models, so one pass extends them all.

        >>> equal = Clauses.of([[2, -3], [-2, 3]])
        >>> Reconstruction(3, [[3], [1]], [0, 1, 3, 3], equal).extend([[0b01], [0b11]], models=2)
        [3, 1, 1]
        """
        values = [0] * self.variables
        for numbering, given in zip(self.numberings, parts, strict=True):
            for variable, value in zip(numbering, given, strict=True):
                values[variable - 1] = value
        for stack, are_xors in (self.clauses, False), (self.xors, True):
            values = reconstruct(values, models, stack.packed, are_xors) if stack else values
        return values

    def images(self, variables: Iterable[int]) -> list[int]:
        """For each shown variable, the literal that it equals, or 0 if it was resolved away.

        Those literals number TRUE first, and then the shown variables of one part after the other.
        """
        places = [0] * (self.variables + 1) + [TRUE]
        old = (variable for numbering in self.numberings for variable in numbering)
        for place, variable in enumerate(old, start=TRUE + 1):
            places[variable] = place
        literals = map(self.representatives.__getitem__, variables)
        return [places[each] if each >= 0 else -places[-each] for each in literals]

    def share_out(self, variables: Iterable[int]) -> list[frozenset[int]]:
        """For each part, its variables that equal one of these."""
        wanted = {abs(self.representatives[each]) for each in variables}
        return [
            frozenset(new for new, old in enumerate(numbering, start=1) if old in wanted)
            for numbering in self.numberings
        ]
