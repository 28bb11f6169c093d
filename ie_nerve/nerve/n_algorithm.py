"""The n-algorithm (section 2): the sets that contain no generator, as disjoint 012n-rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ie_nerve.rows.n_row import NRow
from ie_nerve.rows.sets import full_set, is_subset


def n_algorithm(length: int, generators: Sequence[int]) -> Iterator[NRow]:
    """Starts from (2, ..., 2), and imposes one generator after the other.

    A row whose 1s contain a pending generator is dropped at once. Every other row keeps at least
    the face made of its 1s, so the time is polynomial in the number of rows.

    >>> [str(row) for row in n_algorithm(4, [0b01110, 0b11000])]  # {1, 2, 3} and {3, 4}
    ['2 2 0 2', 'n n 1 0']
    """
    stack = [] if 0 in generators else [(NRow(length, twos=full_set(length)), 0)]
    while stack:
        row, imposed = stack.pop()
        zeros = row.zeros
        while imposed < len(generators) and generators[imposed] & zeros:
            imposed += 1
        if imposed == len(generators):
            yield row
            continue
        for son in reversed(row.impose(generators[imposed])):
            if son.ones == row.ones or not any(is_subset(each, son.ones) for each in generators):
                stack.append((son, imposed + 1))
