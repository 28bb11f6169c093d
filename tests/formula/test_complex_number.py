import operator
import pickle
from fractions import Fraction
from itertools import product

import pytest

from ie_nerve.formula.complex_number import Complex, simplest

# Dividing by any of these is exact in floating point too.
NUMBERS = [Complex(1, 1), Complex(0, -2), Complex(Fraction(-1, 2), Fraction(1, 2)), Complex(4)]


@pytest.mark.parametrize("apply", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_is_that_of_python(apply):
    for one, other in product(NUMBERS, [*NUMBERS, 2, Fraction(-1, 4)]):
        for pair in (one, other), (other, one):
            result, expected = apply(*pair), apply(*map(complex, pair))
            assert isinstance(result, Complex)
            assert result == expected and hash(result) == hash(expected)


def test_powers():
    assert all(z**n == complex(z) ** n for z in NUMBERS for n in range(-3, 8))


def test_prints_both_parts_unless_it_is_real():
    numbers = Complex(Fraction(-3, 5), Fraction(-1, 2)), Complex(0, 1), Complex(7)
    assert list(map(str, numbers)) == ["-3/5-1/2i", "0+1i", "7"]


def test_stays_exact():
    with pytest.raises(TypeError):
        Complex(1, 1) * 0.1
    with pytest.raises(TypeError):
        Complex(0.1, 1)
    assert pickle.loads(pickle.dumps(NUMBERS)) == NUMBERS


def test_simplest():
    numbers = Complex(4), Complex(Fraction(1, 2)), Fraction(6, 2), Complex(0, 1)
    assert [type(simplest(each)) for each in numbers] == [int, Fraction, int, Complex]
