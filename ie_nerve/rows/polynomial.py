"""The counting polynomials of section 4, sparse and with exact coefficients."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf

Polynomial = dict[int, int]
"""Coefficients by exponent. Zero coefficients are left out, and no polynomial is ever changed."""


def add(left: Polynomial, right: Polynomial, factor: int = 1) -> Polynomial:
    """left + factor * right."""
    total = dict(left)
    for exponent, coefficient in right.items():
        total[exponent] = total.get(exponent, 0) + factor * coefficient
    return _without_zeros(total)


def _without_zeros(polynomial: Polynomial) -> Polynomial:
    return {exponent: each for exponent, each in polynomial.items() if each}


@dataclass(frozen=True)
class Grading:
    """What a set X adds to a polynomial: sign^|X| * x^val(X), where val(X) sums `value` over X.

    The default counts sets by their size, as in (15). Values are never negative, so the terms
    above x^`degree` can be dropped as soon as they arise. `spend` hears of the work in each
    multiplication beforehand, and may raise.
    """

    value: Callable[[int], int] = lambda element: 1
    sign: int = 1
    degree: float = inf
    spend: Callable[[int], None] = lambda work: None

    def monomial(self, members: tuple[int, ...]) -> Polynomial:
        """The polynomial of one set."""
        exponent = sum(map(self.value, members))
        return {exponent: self.sign ** len(members)} if exponent <= self.degree else {}

    def power_set(self, members: tuple[int, ...]) -> Polynomial:
        """The polynomial of all subsets, by the binomial theorem for elements of equal value.

        >>> Grading().power_set((1, 2, 3))
        {0: 1, 1: 3, 2: 3, 3: 1}
        """
        values = Counter(map(self.value, members))
        return self.product(self._binomial(value, times) for value, times in values.items())

    def product(self, factors: Iterable[Polynomial]) -> Polynomial:
        result = {0: 1}
        for factor in factors:
            self.spend(len(result) * len(factor))
            expanded: Polynomial = {}
            for shift, scale in factor.items():
                for exponent, coefficient in result.items():
                    power = exponent + shift
                    if power <= self.degree:
                        expanded[power] = expanded.get(power, 0) + scale * coefficient
            result = _without_zeros(expanded)
        return result

    def _binomial(self, value: int, times: int) -> Polynomial:
        """(1 + sign * x^value)^times."""
        if value == 0:
            return {0: (1 + self.sign) ** times}
        expanded, coefficient = {}, 1
        for chosen in range(times + 1):
            if chosen * value > self.degree:
                break
            expanded[chosen * value] = coefficient
            coefficient = self.sign * coefficient * (times - chosen) // (chosen + 1)
        return expanded


BY_SIZE = Grading()
