from fractions import Fraction

import pytest

from ie_nerve.comparing.answers import Answer, judge
from ie_nerve.formula.formula import Formula

THIRD = Fraction(1, 3)


def exact(count):
    return Answer("ok", count)


def floating(value):
    return Answer("ok", Fraction(value), tolerance=1e-9)


@pytest.mark.parametrize(
    ("first", "second", "verdict"),
    [
        (exact(0), exact(0), "agree"),
        (exact(10**400), exact(10**400 + 1), "mismatch"),
        (exact(THIRD), floating(1 / 3), "agree"),
        (exact(THIRD), floating(0.33333333), "mismatch"),
        (exact(THIRD), floating(0.0), "mismatch"),
        (exact(Fraction(1, 10**400)), floating(0.0), "inconclusive"),
        (exact(5), Answer("cap", lower=5), "inconclusive"),
        (exact(4), Answer("cap", lower=5), "mismatch"),
        (exact(9), Answer("timeout", lower=5, upper=8), "mismatch"),
        (exact(0), Answer("unsupported"), "inconclusive"),
        (Answer("timeout"), Answer("timeout"), "inconclusive"),
    ],
)
def test_verdicts(first, second, verdict):
    assert judge(first, second, Formula(1)) == judge(second, first, Formula(1)) == verdict


def test_cancellation_excuses_only_an_error_of_its_own_size():
    formula = Formula(1, weights={1: (THIRD, -THIRD)})
    assert judge(exact(0), floating(1e-17), formula) == "inconclusive"
    assert judge(exact(0), floating(1e-12), formula) == "mismatch"
