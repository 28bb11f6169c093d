"""What a whole count is multiplied by. It keeps its factors, since their product may be huge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from ie_nerve.arithmetic.numbers import Value, bit_length, over_denominator, product_of
from ie_nerve.formula.complex_number import Complex, Exact, simplest


class Scale:
    """The product of the numerators over that of the denominators, none of which is 0.

    >>> print(Scale([3], [2, 5]) * 4)
    6/5
    """

    def __init__(
        self, numerators: Sequence[Value] = (), denominators: Sequence[Value] = ()
    ) -> None:
        self.numerators = [each for each in numerators if each != 1]
        self.denominators = [each for each in denominators if each != 1]

    def __bool__(self) -> bool:
        return all(self.numerators)

    def __mul__(self, whole: Value | Exact) -> Exact:
        """Exactly."""
        if isinstance(whole, int) and not (self.numerators or self.denominators):
            return whole
        from ie_nerve.arithmetic.ratios import lowest_terms

        above, further = over_denominator(whole) if isinstance(whole, Exact) else (whole, 1)
        above, below = product_of([above, self.exact[0]]), self.exact[1] * further
        real = lowest_terms(above.real, below)
        return simplest(Complex(real, lowest_terms(above.imag, below)) if above.imag else real)

    def times(self, factor: Exact) -> Scale:
        """With one more factor."""
        above, below = over_denominator(factor)
        return Scale([*self.numerators, above], [*self.denominators, below])

    @cached_property
    def bits(self) -> int:
        """The length of all factors together."""
        factors = Counter(chain(self.numerators, self.denominators))
        return sum(times * bit_length(each) for each, times in factors.items())

    @cached_property
    def exact(self) -> tuple[Value, int]:
        """A numerator, and a denominator above 0. No factor may be a ball."""
        above, below = product_of(self.numerators), product_of(self.denominators)
        if below.imag or below.real < 0:
            conjugate = 2 * below.real - below
            above, below = product_of([above, conjugate]), product_of([below, conjugate])
        return above, below.real

    def as_balls(self, precision: int) -> tuple[Value, Value]:
        """The numerator and the denominator, without an exact product on the way."""
        return product_of(self.numerators, precision), product_of(self.denominators, precision)


class Counts(NamedTuple):
    """Whole numbers, and the scale that each of them lacks."""

    scale: Scale
    wholes: Sequence[Value]

    def exact(self) -> Iterator[Exact]:
        return (self.scale * each if each else 0 for each in self.wholes)
