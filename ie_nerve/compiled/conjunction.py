"""Puts the answers of a reduction's parts together, in terms of the variables that were reduced."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache, partial
from itertools import islice
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.compiled import Circuit
from ie_nerve._native.numbers import product_of_polynomials
from ie_nerve.arithmetic.numbers import Value, as_ball, is_ball, product_of, products_of_the_others
from ie_nerve.compiled.answers import (
    EMPTY,
    Answer,
    Degrees,
    Lister,
    Question,
    Ranking,
    Sampler,
    check,
)
from ie_nerve.reduce.reconstruction import TRUE
from ie_nerve.reduce.reduction import Reduction


class Conjunction:
    """`shown` lists the old variables that the answers are about, in their order."""

    def __init__(self, reduction: Reduction, shown: Sequence[int]) -> None:
        assert reduction.reconstruction is not None
        self._reconstruction = reduction.reconstruction
        self._factor, self._shown = reduction.factor, shown
        self._widths = [part.shown for part in reduction.parts]

    @cached_property
    def images(self) -> list[int]:
        return self._reconstruction.images(self._shown)

    def equals(self) -> tuple[list[int], list[list[list[int]]]]:
        """The true literals, and those that equal each variable of each part, by their places."""
        equals: list[list[int]] = [[] for _ in range(TRUE + 1 + sum(self._widths))]
        for place, image in enumerate(self.images, start=1):
            equals[abs(image)].append(place if image > 0 else -place)
        further = iter(equals[TRUE + 1 :])
        return equals[TRUE], [list(islice(further, width)) for width in self._widths]

    def share_out(self, degrees: Degrees) -> tuple[int, list[Degrees]]:
        """The size that all models have at least, and for each part what its literals add."""
        sums = [[0, 0] for _ in range(TRUE + 1 + sum(self._widths))]
        for image, (when_true, when_false) in zip(self.images, degrees, strict=True):
            sums[abs(image)][image < 0] += when_true
            sums[abs(image)][image > 0] += when_false
        least, further = sums[TRUE][0], iter(sums[TRUE + 1 :])
        least += sum(map(min, sums[TRUE + 1 :]))
        return least, [
            tuple((max(0, a - b), max(0, b - a)) for a, b in islice(further, width))
            for width in self._widths
        ]

    def answer(self, question: Question, parts: Sequence[Answer], control: Control) -> Answer:
        goal, precision = question.goal, question.precision
        if not self._factor or any(each.is_empty for each in parts):
            return EMPTY
        if goal == "samples":
            return Answer(sampler=partial(self._draw, [cast(Sampler, e.sampler) for e in parts]))
        if goal == "models":
            from ie_nerve.compiled.rows import product_rows

            listers = [cast(Lister, each.lister) for each in parts]
            return Answer(lister=partial(product_rows, listers, self._widths, self.images))
        if goal in ("circuit", "ddnnf"):
            return Answer(circuit=self._joined([cast(Circuit, each.circuit) for each in parts]))
        if goal == "best":
            return Answer(ranking=self._ranked(parts, question.number, control))
        if goal == "sizes":
            lowest = [*[0] * self.share_out(question.degrees)[0], self._factor]
            factors = (cast("Sequence[Value]", each.sizes) for each in parts)
            return Answer(sizes=product_of_polynomials([lowest, *factors], precision))
        counts = [as_ball(cast(Value, each.count), precision) for each in parts]
        factor = as_ball(self._factor, precision)
        total = product_of([factor, *counts])
        if goal == "count":
            return Answer(total)
        return Answer(
            total, self._marginals(parts, products_of_the_others(counts, factor), total, control)
        )

    def _marginals(
        self, parts: Sequence[Answer], others: Sequence[Value], total: Value, control: Control
    ) -> list[Value | None]:
        by_literal: list[Value | None] = [None, None, total, 0]
        for part, rest in zip(parts, others, strict=True):
            if rest == 1:
                by_literal += part.marginals or ()
                continue
            if is_ball(rest):
                by_literal += [own and own * rest for own in part.marginals or ()]
                continue
            # The numbers are long, and many occur often.
            times_rest = lru_cache(1024)(partial(_checked_product, control, rest))
            by_literal += (own and times_rest(own) for own in part.marginals or ())
        places = (2 * each if each >= 0 else 1 - 2 * each for each in self.images)
        return [by_literal[place ^ side] for place in places for side in (0, 1)]

    def _draw(
        self, samplers: Sequence[Sampler], number: int, random: Random, control: Control
    ) -> list[int]:
        return self._extended((sampler(number, random, control) for sampler in samplers), number)

    def _ranked(self, parts: Sequence[Answer], number: int, control: Control) -> Ranking:
        from ie_nerve.compiled.rankings import combined

        ratios, columns = combined([cast(Ranking, e.ranking) for e in parts], number, control)
        return Ranking(ratios, self._extended(columns, len(ratios)))

    def _extended(self, parts: Iterable[list[int]], number: int) -> list[int]:
        columns = self._reconstruction.extend(parts, number)
        return [columns[variable - 1] for variable in self._shown]

    def _joined(self, circuits: Sequence[Circuit]) -> Circuit:
        units, by_part = self.equals()
        return Circuit.join(len(self.images), units, list(zip(circuits, by_part, strict=True)))


def _checked_product(control: Control, first: Value, second: Value) -> Value:
    check(control)
    return product_of([first, second])
