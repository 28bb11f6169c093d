"""What weights and counts are inside the engines: ints, Gaussian integers and balls.

They mirror `_native/common/number.hpp`, and mix freely under +, -, * and <<.
"""

from __future__ import annotations

from math import isqrt, lcm
from typing import TypeAlias

from ie_nerve.formula.complex_number import Complex, Exact

_RADIUS_BITS = 40


class Gaussian:
    """An exact complex number with whole parts. Real results of arithmetic are ints."""

    __slots__ = ("imag", "real")

    def __init__(self, real: int, imag: int) -> None:
        self.real, self.imag = real, imag

    def __repr__(self) -> str:
        return f"Gaussian({self.real}, {self.imag})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, int | Gaussian):
            return NotImplemented
        return self.real == other.real and self.imag == other.imag

    def __hash__(self) -> int:
        return hash((self.real, self.imag) if self.imag else self.real)

    def __bool__(self) -> bool:
        return bool(self.real or self.imag)

    def __neg__(self) -> Value:
        return gaussian(-self.real, -self.imag)

    def __lshift__(self, bits: int) -> Value:
        return gaussian(self.real << bits, self.imag << bits)

    def __add__(self, other: Value) -> Value:
        if isinstance(other, Ball):
            return other + self
        return gaussian(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, Ball):
            return other * self
        return gaussian(*_midpoint_product(self, other))

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


class Ball:
    """Some number within radius * 2**exponent of (real + imag * i) * 2**exponent.

    Arithmetic keeps `precision` bits of the midpoint, and gives a ball that holds every result
    that the operands allow. `==` says what is certain: a ball with a radius equals nothing.
    """

    __slots__ = ("exponent", "imag", "precision", "radius", "real")

    def __init__(self, real: int, imag: int, exponent: int, radius: int, precision: int) -> None:
        excess = max(
            max(real.bit_length(), imag.bit_length()) - precision,
            radius.bit_length() - _RADIUS_BITS,
        )
        self.real, self.imag, self.exponent, self.radius = real, imag, exponent, radius
        self.precision = precision
        if excess > 0:
            self.real, self.imag, self.radius = self.in_units(exponent + excess)
            self.exponent += excess

    @classmethod
    def around(cls, value: Value, precision: int) -> Ball:
        if isinstance(value, Ball):
            return value
        return cls(value.real, value.imag, 0, 0, precision)

    def in_units(self, exponent: int) -> tuple[int, int, int]:
        """The real part, the imaginary part and the radius, as multiples of 2**exponent."""
        shift = exponent - self.exponent
        if shift <= 0:
            return self.real << -shift, self.imag << -shift, self.radius << -shift
        real, imag = (_towards_zero(part, shift) for part in (self.real, self.imag))
        lost = (real << shift != self.real) + (imag << shift != self.imag)
        return real, imag, -(-self.radius >> shift) + lost

    def __repr__(self) -> str:
        return f"Ball{_fields(self)}"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, int | Gaussian | Ball):
            return NotImplemented
        return not self - other

    def __hash__(self) -> int:
        return hash(self.real << self.exponent if self.exponent >= 0 else self.real.bit_count())

    def __bool__(self) -> bool:
        """False only for what is certainly 0."""
        return bool(self.real or self.imag or self.radius)

    def __neg__(self) -> Value:
        return Ball(-self.real, -self.imag, self.exponent, self.radius, self.precision)

    def __lshift__(self, bits: int) -> Value:
        return Ball(self.real, self.imag, self.exponent + bits, self.radius, self.precision)

    def __add__(self, other: Value) -> Value:
        if not self or not other:
            return self or other
        other = Ball.around(other, self.precision)
        precision = max(self.precision, other.precision)
        highest, lowest = sorted((self.exponent, other.exponent), reverse=True)
        exponent = max(lowest, highest - 2 * precision)
        real, imag, radius = map(
            sum, zip(self.in_units(exponent), other.in_units(exponent), strict=True)
        )
        return Ball(real, imag, exponent, radius, precision) or 0

    def __mul__(self, other: Value) -> Value:
        other = Ball.around(other, self.precision)
        radius = _modulus(self) * other.radius + (_modulus(other) + other.radius) * self.radius
        exponent, precision = self.exponent + other.exponent, max(self.precision, other.precision)
        return Ball(*_midpoint_product(self, other), exponent, radius, precision) or 0

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


Value: TypeAlias = int | Gaussian | Ball


def gaussian(real: int, imag: int) -> int | Gaussian:
    return Gaussian(real, imag) if imag else real


def over_denominator(number: Exact) -> tuple[Value, int]:
    """A whole numerator, and the least denominator."""
    if not isinstance(number, Complex):
        return number.numerator, number.denominator
    denominator = lcm(number.real.denominator, number.imag.denominator)
    return gaussian(int(number.real * denominator), int(number.imag * denominator)), denominator


def as_exact(value: Value) -> int | Complex:
    if isinstance(value, Ball):
        raise TypeError("a ball is not exact")
    return value if isinstance(value, int) else Complex(value.real, value.imag)


def is_signed(value: Value | Exact) -> bool:
    """Whether it is negative or complex, so that sums with it may cancel."""
    return value.real < 0 or value.imag != 0


def identical(first: Value, second: Value) -> bool:
    """Whether they are equal, or the same ball."""
    if isinstance(first, Ball) and isinstance(second, Ball) and _fields(first) == _fields(second):
        return True
    return first == second


def whole_ends(value: Value) -> tuple[int, int]:
    """The least and the greatest whole number that the real part can be."""
    if not isinstance(value, Ball):
        return value.real, value.real
    lower, upper, exponent = value.real - value.radius, value.real + value.radius, value.exponent
    if exponent >= 0:
        return lower << exponent, upper << exponent
    return -(-lower >> -exponent), upper >> -exponent


def _fields(ball: Ball) -> tuple[int, ...]:
    return ball.real, ball.imag, ball.exponent, ball.radius, ball.precision


def _towards_zero(number: int, shift: int) -> int:
    return number >> shift if number >= 0 else -(-number >> shift)


def _modulus(ball: Ball) -> int:
    """At least that of the midpoint."""
    return isqrt(ball.real**2 + ball.imag**2) + 1 if ball.imag else abs(ball.real)


def _midpoint_product(left: Value, right: Value) -> tuple[int, int]:
    return (
        left.real * right.real - left.imag * right.imag,
        left.real * right.imag + left.imag * right.real,
    )
