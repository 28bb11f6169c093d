"""Lists of clauses, stored the way the kernels read them."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator


class Clauses:
    """An immutable list of clauses: 32-bit literals in `packed`, each clause closed by a 0.

    >>> list(Clauses.of([[1, -2], []]))
    [(1, -2), ()]
    """

    __slots__ = ("_length", "packed")

    def __init__(self, packed: bytes = b"", length: int | None = None) -> None:
        self.packed = packed
        self._length = length

    @classmethod
    def of(cls, clauses: Iterable[Iterable[int]]) -> Clauses:
        literals = array("i")
        length = 0
        for clause in clauses:
            literals.extend(clause)
            literals.append(0)
            length += 1
        return cls(literals.tobytes(), length)

    @property
    def literals(self) -> memoryview:
        """Every literal in order, the closing zeros included."""
        return memoryview(self.packed).cast("i")

    def __len__(self) -> int:
        if self._length is None:
            self._length = array("i", self.packed).count(0)
        return self._length

    def __bool__(self) -> bool:
        return bool(self.packed)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        clause: list[int] = []
        for literal in self.literals:
            if literal:
                clause.append(literal)
            else:
                yield tuple(clause)
                clause.clear()

    def __add__(self, other: Clauses) -> Clauses:
        return Clauses(self.packed + other.packed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Clauses) and self.packed == other.packed

    def __hash__(self) -> int:
        return hash(self.packed)

    def __repr__(self) -> str:
        return f"<{len(self)} clauses>"
