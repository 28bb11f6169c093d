"""Integer compositions with upper bounds (3.4)."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from ie_nerve.combinatorics.expansion import Expansion
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.valuation import Valuation


def bounded_compositions(total: int, bounds: Sequence[int]) -> Expansion:
    """The ways to write `total` as u_1 + ... + u_h with 0 <= u_i < a_i, for the `bounds` a_i.

    To violate the constraints in X, hand out their a_i first, and what is left freely: (13). The
    zerosets are the X with val(X) > total. Their generators are far too many to list, so the row
    (2, ..., 2) stands in for the nerve, and its polynomial is cut off at x^total.

    >>> bounded_compositions(9, [7, 4, 3, 3, 2, 2]).count()
    125
    """
    if total < 0 or not bounds or min(bounds) < 0:
        raise ValueError("a composition needs a total and one or more bounds, none negative")
    parts = len(bounds)
    return Expansion(
        Graph.of_generators(parts, []),
        Valuation.additive(bounds),
        lambda value: comb(total - value + parts - 1, parts - 1),
        degree=total,
    )
