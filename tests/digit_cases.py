"""What the tests of rounded counts share."""

from fractions import Fraction

from ie_nerve.arithmetic.decimals import leading_digits


def assert_proven(result, truth, digits):
    for part, true_part in (result.real, truth.real), (result.imag, truth.imag):
        mantissa, place = leading_digits(part, digits)
        unit = Fraction(10) ** place
        assert mantissa * unit == part
        assert abs(part - true_part) <= (unit if part else 0)


def attempts(outcome):
    return [step.result for step in outcome.steps if step.action == "round"]
