"""The best models of independent parts, taken together."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.assignments import pick
from ie_nerve.compiled.answers import Ranking, check


class _Choice(NamedTuple):
    """The part at `place` takes its model of this `rank`, and all later ones their first."""

    place: int
    rank: int
    earlier: _Choice | None


def combined(
    parts: Sequence[Ranking], number: int, control: Control
) -> tuple[list[Fraction], list[list[int]]]:
    """The ratios of up to so many combinations, and each part's columns in them.

    >>> halves = Ranking([Fraction(1), Fraction(1, 2)], [0b01])
    >>> thirds = Ranking([Fraction(1), Fraction(1, 3)], [0b10])
    >>> ratios, columns = combined([thirds, halves], 3, Control())
    >>> print(*ratios, columns)
    1 1/2 1/3 [[4], [5]]
    """
    order = [index for index, each in enumerate(parts) if len(each.ratios) > 1]
    order.sort(key=lambda index: parts[index].ratios[1], reverse=True)
    ratios, ranks = [Fraction(1)], [[0] for _ in parts]
    if len(order) == 1:
        ratios = list(parts[order[0]].ratios[:number])
        ranks[order[0]] = list(range(len(ratios)))
    else:
        choices = _choices([parts[index].ratios for index in order])
        for lane, (ratio, choice) in zip(range(1, number), choices, strict=False):
            check(control)
            ratios.append(ratio)
            while choice:
                own = ranks[order[choice.place]]
                own += [*[0] * (lane - len(own)), choice.rank]
                choice = choice.earlier
    pairs = zip(parts, ranks, strict=True)
    return ratios, [pick(e.columns, own + [0] * (len(ratios) - len(own))) for e, own in pairs]


def _choices(parts: Sequence[Sequence[Fraction]]) -> Iterator[tuple[Fraction, _Choice | None]]:
    """All but the first combination, heaviest first. The parts' second models descend.

    Each has one predecessor, which is no lighter: its last part takes the model before, or hands
    its second model to the part before, or goes back to its first.
    """
    waiting: list[tuple[Fraction, int, Fraction, _Choice]] = []
    ties = count()

    def offer(before: Fraction, choice: _Choice) -> None:
        if choice.place < len(parts) and choice.rank < len(parts[choice.place]):
            heappush(
                waiting, (-before * parts[choice.place][choice.rank], next(ties), before, choice)
            )

    offer(Fraction(1), _Choice(0, 1, None))
    while waiting:
        negated, _, before, choice = heappop(waiting)
        yield -negated, choice
        offer(before, choice._replace(rank=choice.rank + 1))
        offer(-negated, _Choice(choice.place + 1, 1, choice))
        if choice.rank == 1:
            offer(before, choice._replace(place=choice.place + 1))
