"""A reduction as independent pieces, and where each of the old variables went.

The last piece is a cube: the free variables, and one that is true and stands for all the units.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from math import prod
from typing import TypeVar

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.circuits import Circuit
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.reduce.reduction import Reduction
from ie_nerve.queries.endings import NoModelError
from ie_nerve.queries.knowledge import Compiled, Sampler, Weights

_Result = TypeVar("_Result")


def shown_count(problem: Problem) -> int:
    return problem.variables - problem.hidden


def shown_weights(problem: Problem) -> Weights:
    return (problem.weights or ())[: shown_count(problem)]


class Pieces:
    """`shown` lists the old variables that are asked about, and `weights` goes with it.

    The reduction's own weights are not used: it folds some into a factor, which may be 0, and
    marginals would have to divide by that.
    """

    def __init__(self, reduction: Reduction, shown: Sequence[int], weights: Weights) -> None:
        if not reduction.factor:
            raise NoModelError
        assert reduction.way_back is not None
        self._way_back = reduction.way_back
        self._parts = reduction.parts
        self._shown = shown
        self._weights = weights

    @classmethod
    def of_problem(cls, reduction: Reduction, problem: Problem) -> Pieces:
        return cls(reduction, range(1, shown_count(problem) + 1), shown_weights(problem))

    @cached_property
    def images(self) -> list[tuple[int, int]]:
        """For each shown variable, a piece and the literal of it that the variable equals.

        The way back is given the number of each kept variable in place of its values, so it hands
        out that number or its complement. A variable that was resolved away gets any image, which
        does no harm to weights: its own are even.
        """
        sizes = [*map(shown_count, self._parts), len(self._way_back.free)]
        starts = list(accumulate(sizes, initial=1))
        numbers = [range(start, start + size) for start, size in zip(starts, sizes, strict=False)]
        bits = starts[-1].bit_length() + 1
        complement = (1 << bits) - 1
        unit = len(self._parts), sizes[-1] + 1
        images = {0: (unit[0], -unit[1]), complement: unit}
        for piece, each in enumerate(numbers):
            for variable, number in enumerate(each, start=1):
                images[number], images[number ^ complement] = (piece, variable), (piece, -variable)
        values = self._way_back.extend(numbers[:-1], numbers[-1], bits)
        return [images.get(values[variable - 1], unit) for variable in self._shown]

    @cached_property
    def equals(self) -> list[list[list[int]]]:
        """For each variable of each piece, the literals that equal it, by place in `shown`."""
        sizes = *map(shown_count, self._parts), len(self._way_back.free) + 1
        equals: list[list[list[int]]] = [[[] for _ in range(size)] for size in sizes]
        for place, (piece, literal) in enumerate(self.images, start=1):
            equals[piece][abs(literal) - 1].append(place if literal > 0 else -place)
        if not equals[-1][-1]:
            equals[-1].pop()
        return equals

    def drop_hidden(self) -> None:
        """Takes the free variables that no shown one equals out of the cube, and its count."""
        kept = [
            v for v, equals in zip(self._way_back.free, self.equals[-1], strict=False) if equals
        ]
        if len(kept) < len(self._way_back.free):
            self._way_back = self._way_back._replace(free=kept)
            del self.images, self.equals

    def for_each_part(self, work: Callable[[Problem, set[Problem]], _Result]) -> list[_Result]:
        """Works on all pieces but the cube, with their weights, and on equal ones once.

        `work` is also given the parts that are still to come.
        """
        parts = []
        for piece, part in enumerate(self._parts):
            weights = self._weights_of(piece)
            padded = (*weights, *[(1, 1)] * part.hidden) if weights else None
            parts.append(part._replace(weights=padded))
        waiting, results = set(parts), {}
        for part in dict.fromkeys(parts):
            waiting.discard(part)
            results[part] = work(part, waiting)
        return [results[part] for part in parts]

    def cube(self, control: Control) -> Compiled:
        free = len(self._way_back.free)
        circuit = Circuit.cube(free, len(self.equals[-1]) - free)
        return Compiled(circuit, self._weights_of(len(self._parts)), control)

    def joined(self, samplers: Sequence[Sampler]) -> Sampler:
        """A sampler of the shown variables, from one for each piece."""

        def draw(number: int, random: Random, control: Control) -> list[int]:
            *parts, free = (sampler(number, random, control) for sampler in samplers)
            columns = self._way_back.extend(parts, free, number)
            return [columns[variable - 1] for variable in self._shown]

        return draw

    def _weights_of(self, piece: int) -> Weights:
        def weight(literal: int) -> Value:
            return self._weights[abs(literal) - 1][literal < 0]

        pairs = [
            (prod(map(weight, literals)), prod(weight(-each) for each in literals))
            for literals in (self.equals[piece] if self._weights else ())
        ]
        return pairs if any(pair != (1, 1) for pair in pairs) else ()
