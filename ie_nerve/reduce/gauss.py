"""Gaussian elimination over GF(2). A row is a Python int, whose bit 0 is the right side."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control

if TYPE_CHECKING:
    from ie_nerve.reduce.reduction import Source

LARGEST_MATRIX_BITS = 1 << 29


class Parity(NamedTuple):
    """An odd, or else an even, number of the members is true."""

    members: set[int]
    odd: bool

    @classmethod
    def of(cls, literals: Iterable[int]) -> Parity:
        members: set[int] = set()
        odd = True
        for literal in literals:
            members ^= {abs(literal)}
            odd ^= literal < 0
        return cls(members, odd)

    def literals(self, first: int) -> list[int]:
        """An odd number of these is true."""
        return [first if self.odd else -first, *(self.members - {first})]


class Matrix:
    """Turns XORs into rows and back. Later variables get higher bits."""

    def __init__(self, variables: Iterable[int]) -> None:
        self.variables = [0, *variables]
        self._columns = {variable: column for column, variable in enumerate(self.variables)}

    def row(self, parity: Parity) -> int:
        return sum(1 << self._columns[variable] for variable in parity.members) + parity.odd

    def parity(self, row: int) -> Parity:
        return Parity({self.variables[column] for column in bits_of(row & ~1)}, bool(row & 1))

    def echelon(self, parities: Iterable[Parity]) -> dict[int, int]:
        """Rows by their highest bit. A row at bit 0 is a contradiction."""
        pivots: dict[int, int] = {}
        for parity in parities:
            insert(pivots, self.row(parity))
        return pivots


def insert(pivots: dict[int, int], row: int) -> int:
    """Adds what is left of a row once the others are taken off it, and returns that."""
    while row.bit_length() - 1 in pivots:
        row ^= pivots[row.bit_length() - 1]
    if row:
        pivots[row.bit_length() - 1] = row
    return row


def members_of(parities: Iterable[Parity]) -> set[int]:
    return set().union(*(each.members for each in parities))


def solve_for_private(
    parities: list[Parity], rest: Source, kept: Collection[int], control: Control
) -> tuple[list[Parity], dict[int, Parity]]:
    """`solve_for` the variables that are not kept, weigh 1 and 1, and occur only in the XORs.

    The `rest` is the formula beside them. Its own XORs are ignored.
    """
    members = members_of(parities)
    private = members.difference(
        kept,
        map(abs, rest.clauses.literals),
        (abs(literal) for each in rest.cardinalities for literal in each.literals),
        (each for each, pair in rest.weights.items() if pair != (1, 1)),
    )
    hidden = set() if rest.shown is None else members.difference(rest.shown)
    return solve_for(parities, private, hidden, control)


def solve_for(
    parities: list[Parity], private: set[int], hidden: set[int], control: Control
) -> tuple[list[Parity], dict[int, Parity]]:
    """Independent XORs without the private variables, and the XORs of those that were solved for.

    The XOR of a solved variable holds none that was solved before it. A contradiction is left as
    an odd XOR without members.
    If the control stops or the matrix is too large, the XORs that are left may be dependent, and
    hold private variables.
    """
    parities, solved = _join_pieces(parities, private, hidden)
    members = members_of(parities)
    private = private & members
    if not hidden & members <= private:  # A shown variable must not come to depend on a hidden one.
        private &= hidden
    public = members - private
    matrix = Matrix([*sorted(public), *sorted(private - hidden), *sorted(private & hidden)])
    if len(members) * len(parities) > LARGEST_MATRIX_BITS:
        return parities, solved

    pivots: dict[int, int] = {}
    left: list[Parity] = []
    for parity in parities:
        if control.stopped:
            return parities, solved
        row = insert(pivots, matrix.row(parity))
        if row == 1:
            left.append(Parity(set(), True))
        elif row and row.bit_length() - 1 <= len(public):
            # The XOR as given is usually the shorter one.
            left.append(parity if parity.members <= public else matrix.parity(row))
    for column in sorted((each for each in pivots if each > len(public)), reverse=True):
        solved[matrix.variables[column]] = matrix.parity(pivots[column])
    return left, solved


def _join_pieces(
    parities: list[Parity], private: set[int], hidden: set[int]
) -> tuple[list[Parity], dict[int, Parity]]:
    """Solves for the links of chains first, which would make the matrix needlessly large."""
    rows = {index: Parity(set(members), odd) for index, (members, odd) in enumerate(parities)}
    holding: defaultdict[int, set[int]] = defaultdict(set)
    for index, row in rows.items():
        for variable in row.members:
            holding[variable].add(index)
    solved = {}
    for link in sorted(private, key=lambda each: (each not in hidden, each)):
        if len(holding[link]) != 2:
            continue
        short, long = sorted(holding[link], key=lambda index: len(rows[index].members))
        if link in hidden or hidden.isdisjoint(rows[short].members):
            piece = solved[link] = rows.pop(short)
            rows[long].members.symmetric_difference_update(piece.members)
            rows[long] = Parity(rows[long].members, rows[long].odd != piece.odd)
            for variable in piece.members:
                holding[variable] ^= {short, long}
    return list(rows.values()), solved


def affine_forms(parities: list[Parity], variables: list[int]) -> dict[int, int]:
    """Each variable as a constant, in bit 0, plus some parameters. The XORs are consistent."""
    matrix = Matrix(variables)
    pivots = matrix.echelon(parities)
    forms, parameter = [1], 2
    for column in range(1, len(matrix.variables)):
        if column in pivots:
            form = 0
            for other in bits_of(pivots[column] ^ 1 << column):
                form ^= forms[other]
        else:
            form, parameter = parameter, 2 * parameter
        forms.append(form)
    return dict(zip(variables, forms[1:], strict=True))


def shortest_spans(parities: list[Parity], order: list[int]) -> list[Parity]:
    """The same system, in which no two XORs start or end at the same variable of the order.

    A sweep then has the fewest states that the order allows. The XORs are consistent.
    """
    matrix = Matrix(order)
    by_start: dict[int, int] = {}
    for _, row in sorted(matrix.echelon(parities).items()):
        while (start := next(bits_of(row & ~1))) in by_start:
            row ^= by_start[start]
        by_start[start] = row
    return [matrix.parity(row) for row in by_start.values()]


def bits_of(row: int) -> Iterator[int]:
    """The places of its ones, from the lowest."""
    digits = f"{row:b}"[::-1]
    place = -1
    while (place := digits.find("1", place + 1)) >= 0:
        yield place
