"""012-rows over the variables of a formula: the terms T_i of 5.2."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Term:
    """The bitstrings of a given length with 0 at `zeros` and 1 at `ones`.

    A position in both sets is a clash, and leaves no bitstring. These are plain sets, not bit
    masks, since a short clause may name the millionth variable.

    >>> first, second = Term.violating([1, -2, 3], 6), Term.violating([1, 3, -6], 6)
    >>> print(first & second)
    0 1 0 2 2 1
    >>> (first & second).size
    4
    """

    length: int
    zeros: frozenset[int] = frozenset()
    ones: frozenset[int] = frozenset()

    @classmethod
    def violating(cls, clause: Collection[int], variables: int) -> Term:
        """The assignments that violate `clause`."""
        zeros = frozenset(literal for literal in clause if literal > 0)
        return cls(variables, zeros, frozenset(-literal for literal in clause if literal < 0))

    @property
    def is_empty(self) -> bool:
        return not self.zeros.isdisjoint(self.ones)

    @property
    def free(self) -> int:
        """The number of 2s."""
        return self.length - len(self.zeros | self.ones)

    @property
    def size(self) -> int:
        return 0 if self.is_empty else 1 << self.free

    def __contains__(self, true_variables: Iterable[int]) -> bool:
        support = frozenset(true_variables)
        return self.ones <= support and self.zeros.isdisjoint(support)

    def __and__(self, other: Term) -> Term:
        return Term(self.length, self.zeros | other.zeros, self.ones | other.ones)

    def __str__(self) -> str:
        if self.is_empty:
            return "empty"
        return " ".join(
            "0" if position in self.zeros else "1" if position in self.ones else "2"
            for position in range(1, self.length + 1)
        )
