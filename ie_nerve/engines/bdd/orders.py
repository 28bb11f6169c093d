"""One order of the variables for several BDDs, each of which has its own."""

from collections.abc import Sequence
from itertools import pairwise


def merged(orders: Sequence[Sequence[int]]) -> list[int]:
    """A variable that is new to a later order goes as close as it can to its neighbour there.

    >>> merged([[1, 2, 3, 4], [1, 5, 3, 6], [7, 3, 8]])
    [1, 5, 2, 7, 3, 6, 8, 4]
    """
    places: dict[int, tuple[int, int]] = {}
    for order in orders:
        first = next((at for at, each in enumerate(order) if each in places), None)
        if first is None:
            places |= {each: (len(places) + at, 0) for at, each in enumerate(order)}
            continue
        anchor, distance = places[order[first]]
        distance -= first + 1
        for each in order:
            anchor, distance = places.setdefault(each, (anchor, distance + 1))
    return sorted(places, key=places.__getitem__)


def follows(whole: Sequence[int], orders: Sequence[Sequence[int]]) -> bool:
    """Whether each of the orders is a subsequence of the whole."""
    rank = {variable: place for place, variable in enumerate(whole)}
    return all(rank[one] < rank[other] for order in orders for one, other in pairwise(order))
