"""Puts the answers of a reduction's pieces together."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from math import prod

from ie_nerve._native import Control
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.numbers import Value
from ie_nerve.queries.endings import check
from ie_nerve.queries.knowledge import Knowledge, Sampler
from ie_nerve.queries.pieces import Pieces


class Conjunction:
    """No shown variable may have been resolved away. `known` has an entry for each piece."""

    def __init__(self, pieces: Pieces, known: Sequence[Knowledge]) -> None:
        self._pieces = pieces
        self._known = known

    def count(self, assumed: Sequence[int], control: Control) -> Value:
        return prod(each.count(own, control) for each, own in self._shared_out(assumed))

    def marginals(self, assumed: Sequence[int], control: Control) -> tuple[Value, list[Value]]:
        answers = [each.marginals(own, control) for each, own in self._shared_out(assumed)]
        others = _products_of_the_others([total for total, _ in answers])

        @cache  # The numbers are long, and most occur many times.
        def in_the_whole(piece: int, count: Value, negated: bool) -> Value:
            check(control)
            return others[piece] * (answers[piece][0] - count if negated else count)

        return others[0] * answers[0][0], [
            in_the_whole(piece, answers[piece][1][abs(literal) - 1], literal < 0)
            for piece, literal in self._pieces.images
        ]

    def sampler(self, assumed: Sequence[int], control: Control) -> Sampler:
        samplers = [each.sampler(own, control) for each, own in self._shared_out(assumed)]
        return self._pieces.joined(samplers)

    def circuit(self) -> Circuit | None:
        parts = []
        for each, equals in zip(self._known, self._pieces.equals, strict=True):
            if (circuit := each.circuit()) is None:
                return None
            parts.append((circuit, equals))
        return Circuit.join(len(self._pieces.images), parts)

    def _shared_out(self, assumed: Sequence[int]) -> list[tuple[Knowledge, list[int]]]:
        shares: list[tuple[Knowledge, list[int]]] = [(each, []) for each in self._known]
        for literal in assumed:
            piece, image = self._pieces.images[abs(literal) - 1]
            shares[piece][1].append(image if literal > 0 else -image)
        return shares


def _products_of_the_others(factors: Sequence[Value], outside: Value = 1) -> list[Value]:
    """Without division, since a factor may be 0.

    >>> _products_of_the_others([2, 0, 5])
    [0, 10, 0]
    """
    if len(factors) == 1:
        return [outside]
    left, right = factors[: len(factors) // 2], factors[len(factors) // 2 :]
    return [
        *_products_of_the_others(left, outside * prod(right)),
        *_products_of_the_others(right, outside * prod(left)),
    ]
