"""A polynomial with whole coefficients, from its values."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ie_nerve._native.numbers import gaussian
from ie_nerve.arithmetic.numbers import Value


def interpolated(values: Sequence[Value]) -> list[Value]:
    """The coefficients, from the constant on. The values are exact, and at 1, 2, 3 and so on.

    >>> interpolated([4, 13, 28])
    [1, 0, 3]
    """
    real, imag = [each.real for each in values], [each.imag for each in values]
    return list(map(gaussian, _by_newton(real), _by_newton(imag) if any(imag) else imag))


def _by_newton(differences: list[int]) -> list[int]:
    """At whole points, the divided differences of such a polynomial are whole too."""
    leading = []
    for distance in range(1, len(differences) + 1):
        leading.append(differences[0])
        differences = [(after - before) // distance for before, after in pairwise(differences)]
    coefficients: list[int] = []
    for point in range(len(leading), 0, -1):
        shifted = zip([leading[point - 1], *coefficients], [*coefficients, 0], strict=True)
        coefficients = [lower - point * own for lower, own in shifted]
    return coefficients
