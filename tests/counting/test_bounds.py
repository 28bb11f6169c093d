from itertools import product
from math import prod

from ie_nerve.arithmetic.bounds import Bounds, multiplied

INTERVALS = [Bounds(low, high) for low in range(-2, 3) for high in range(low, 3)]


def test_products_of_intervals_are_tight_or_absent():
    for factors in product(INTERVALS, repeat=3):
        values = [prod(corner) for corner in product(*factors)]
        bounds = multiplied(list(factors))
        if bounds is None:
            assert any(low < 0 < high for low, high in factors)
        else:
            assert bounds == (min(values), max(values))


def test_only_zero_settles_a_product_with_an_unknown_factor():
    assert multiplied([None, Bounds(0, 0)]) == (0, 0)
    assert multiplied([None, Bounds(2, 2)]) is None
