"""Exact complex numbers, for weights and for the counts that they give."""

from __future__ import annotations

import sys
from dataclasses import dataclass
from fractions import Fraction

from ie_nerve.formula.digits import to_text

if sys.version_info < (3, 11):
    import copyreg

    # Python 3.10 pickles a Fraction as decimal text, which it refuses past 4,300 digits. Weights
    # and counts are often longer, so this does as later versions do.
    copyreg.pickle(Fraction, lambda each: (Fraction, (each.numerator, each.denominator)))


@dataclass(frozen=True, eq=False, init=False)
class Complex:
    """A complex number whose parts are Fractions. It mixes with int and Fraction, and has no order.

    >>> print(Complex(3, 4) * 4, 1 / Complex(3, 4), Complex(0, 1) ** 2)
    12+16i 3/25-4/25i -1
    >>> complex(Complex(Fraction(1, 2), -1))
    (0.5-1j)
    """

    real: Fraction
    imag: Fraction

    def __init__(self, real: int | Fraction, imag: int | Fraction = 0) -> None:
        if not isinstance(real, int | Fraction) or not isinstance(imag, int | Fraction):
            raise TypeError("the parts of a Complex must be int or Fraction")
        object.__setattr__(self, "real", Fraction(real))
        object.__setattr__(self, "imag", Fraction(imag))

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    @property
    def norm(self) -> Fraction:
        """The square of the absolute value. For an amplitude, that is the probability."""
        return self.real**2 + self.imag**2

    def __add__(self, other: Exact) -> Complex:
        if not isinstance(other, Exact):
            return NotImplemented
        return Complex(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Exact) -> Complex:
        if not isinstance(other, Exact):
            return NotImplemented
        return Complex(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Complex:
        return Complex(-self.real, -self.imag)

    def __sub__(self, other: Exact) -> Complex:
        return self + -other

    def __rsub__(self, other: Exact) -> Complex:
        return -self + other

    def __truediv__(self, other: Exact) -> Complex:
        if not isinstance(other, Exact):
            return NotImplemented
        divisor = Complex(other.real, other.imag)
        return self * divisor.conjugate() * (1 / divisor.norm)

    def __rtruediv__(self, other: Exact) -> Complex:
        return other * self.conjugate() / self.norm

    def __pow__(self, exponent: int) -> Complex:
        if not isinstance(exponent, int):
            return NotImplemented
        base, power = self if exponent >= 0 else 1 / self, Complex(1)
        for bit in f"{abs(exponent):b}":
            power *= power * base if bit == "1" else power
        return power

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Exact | float | complex):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        """Python's rule for `complex`, so that equal numbers of all types hash alike."""
        half = 1 << (sys.hash_info.width - 1)
        return (hash(self.real) + sys.hash_info.imag * hash(self.imag) + half) % (2 * half) - half

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)

    def __str__(self) -> str:
        if not self.imag:
            return to_text(self.real)
        return f"{to_text(self.real)}{'+' * (self.imag > 0)}{to_text(self.imag)}i"


Exact = int | Fraction | Complex


def simplest(number: Exact) -> Exact:
    """The same number as an int if it is whole, or else as a Fraction if it is real."""
    if number.imag:
        return number
    real = number.real
    return real.numerator if real.denominator == 1 else real
