"""The way back from a reduction: models of its parts extend to a model of what was reduced.

Whatever a pass takes away goes on one stack, as constraints whose first literal is a witness. They
are gone through from the last to the first, and the witness of each that fails is flipped. A unit
is its own witness, an equivalence is two binary clauses, an eliminated variable leaves the clauses
that define it, and a solved XOR leaves itself.

The shown variables come out right even if the hidden ones are given any values at all. So the
extension maps the projected models of the parts and free variables one to one to those of the
whole, with weights in proportion.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import or_, xor
from typing import NamedTuple

from ie_nerve.formula.clauses import Clauses


class Removed(NamedTuple):
    """A stretch of the stack: clauses, or XORs of which an odd number of literals is true."""

    constraints: Clauses
    are_xors: bool = False


class WayBack(NamedTuple):
    """`numberings[i][v - 1]` is the variable that v stands for in part i.

    `variables` includes the helpers that an encoding added. The `free` ones may take any value.
    """

    variables: int
    numberings: list[Sequence[int]]
    free: Sequence[int]
    stack: tuple[Removed, ...]

    def extend(
        self, parts: Sequence[Sequence[int]], free: Sequence[int], models: int = 1
    ) -> list[int]:
        """The values of all variables, from those of each part's variables and the free ones.

        Bit k of a value belongs to the k-th of so many models, so one pass extends them all.

        >>> equal = Removed(Clauses.of([[2, -3], [-2, 3]]))
        >>> WayBack(3, [[3]], [1], (equal,)).extend([[0b01]], [0b11], models=2)
        [3, 1, 1]
        """
        everyone = (1 << models) - 1
        values = [0] * (self.variables + 1)
        for numbering, given in zip((*self.numberings, self.free), (*parts, free), strict=True):
            for variable, value in zip(numbering, given, strict=False):  # Hidden ones may lack.
                values[variable] = value
        for removed in reversed(self.stack):
            combine = xor if removed.are_xors else or_
            for literals in reversed(list(removed.constraints)):
                truths = (values[each] if each > 0 else ~values[-each] for each in literals)
                values[abs(literals[0])] ^= everyone & ~reduce(combine, truths)
        return values[1:]
