"""Linear constraints with unequal coefficients, such as knapsacks, over dense arrays of sums.

A cell of an array costs a hundredth of a node of a BDD. All other factors are conjoined into one
BDD, whose nodes are a further dimension.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ie_nerve._native import Control, sums
from ie_nerve._native.assignments import Random
from ie_nerve.compiled.answers import EMPTY, Answer, Goal, check
from ie_nerve.compiled.rows import lister_of
from ie_nerve.formula.formula import Cardinality

GOALS = ("count", "marginals", "samples", "models")
NODE_SECONDS = 1e-7
_MOST_NODES = 1e30


def is_knapsack(constraint: Cardinality) -> bool:
    return len(set(constraint.coefficients)) > 1


def order_for(
    knapsacks: Iterable[Cardinality], first: Sequence[int], inputs: Iterable[int], shown: int
) -> list[int]:
    """The `first` variables keep their order, unless they are hidden. Those must come last.

    Few sums are open near both ends, so the lightest of the others go there.

    >>> order_for([Cardinality((1, 2, 3, 4, 5), (5, 4, 3, 2, 1), 0, 9)], [3], range(1, 6), 4)
    [3, 2, 1, 4, 5]
    """
    shares: defaultdict[int, float] = defaultdict(float)
    for literals, coefficients, _, _ in knapsacks:
        total = sum(coefficients)
        for literal, coefficient in zip(literals, coefficients, strict=True):
            shares[abs(literal)] += coefficient / total
    rising = sorted(set(inputs).difference(first), key=shares.__getitem__)
    free = [each for each in rising if not shares[each]]
    rising = rising[len(free) :]
    order = [*free, *first, *rising[::2], *rising[1::2][::-1]]
    return sorted(order, key=lambda each: each > shown)


def sweep_seconds(knapsacks: Sequence[Cardinality], levels: int) -> float:
    """About what their BDDs take, which have no node for a sum that does not occur."""
    ranges = (min(most, sum(sizes) - least) + 1 for _, sizes, least, most in knapsacks)
    *_, widest = accumulate(ranges, lambda one, other: min(one * other, int(_MOST_NODES)))
    depth = levels // 2 if len(knapsacks) == 1 else levels
    return NODE_SECONDS * min(levels * widest / 4, 4 << min(depth, 100))


def answer_of(arrays: sums.Arrays, goal: Goal, shown: int) -> Answer:
    """Once they have run."""
    count = arrays.count()
    if goal == "marginals":
        return Answer(count, arrays.marginals())
    if goal == "models":
        return Answer(lister=lister_of(arrays.rows, shown)) if count else EMPTY

    def draw(number: int, random: Random, control: Control) -> list[int]:
        columns = arrays.draw(number, random, control)
        check(control)
        return columns

    return Answer(count, sampler=draw if goal == "samples" and count else None)
