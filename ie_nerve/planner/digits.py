"""What the bounds on an unfinished count prove of its decimal digits."""

from __future__ import annotations

from math import floor, log2, log10

from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.arithmetic.decimals import scientific
from ie_nerve.arithmetic.rounding import Rounded, Rounding
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.planner import policy
from ie_nerve.planner.context import Context
from ie_nerve.planner.watch import Aim

_MOST_SHOWN = 15


class DigitsAim(Aim):
    """The digits that a rounding asks for. The `spare` last ones only if they are cheap.

    It is also met where balls are too short for those digits, and then has no `result`.
    """

    first_effort = policy.DIGITS_EFFORT

    def __init__(self, rounding: Rounding, spare: int, context: Context) -> None:
        self._rounding, self._context = rounding, context
        self._least_digits = rounding.digits - spare
        self.log_gap = -rounding.digits * log2(10)
        self.result: Rounded | None = None
        self.lacks_bits = False

    @property
    def digits(self) -> int:
        return self._rounding.digits

    def is_met(self, known: Bounds) -> bool:
        if self.digits > self._least_digits and self._context.spent > policy.SPARE_DIGITS_WORK:
            self._rounding = self._rounding.with_digits(self._least_digits)
        self.result = self._rounding.proven_between(*known)
        nearest, farthest = sorted(map(abs, known))
        if self.result or not farthest:
            return True
        # A gap of one unit in the last place will do, and that is up to ten times the least.
        if known.lower > 0 or known.upper < 0:
            self.log_gap = -(self.digits - 1 + self._rounding.log10_of(nearest) % 1) * log2(10)
        # A difference inherits the radius of what it is taken from, a few times over.
        noise = whole.upper - whole.lower if (whole := self.whole) else 0
        self.lacks_bits = noise > 0 and log2(8 * noise) > log2(farthest) + self.log_gap
        return self.lacks_bits


def proven_text(scale: Scale, known: Bounds) -> str:
    """The count times a real scale, to as many digits as are proven. Empty if none is.

    >>> proven_text(Scale([], [1000]), Bounds(31413, 31419))
    '3.142e+01'
    """
    if known.lower <= 0 <= known.upper:
        return ""
    agreeing = log10(max(map(abs, known))) - log10(max(known.upper - known.lower, 1))
    rounding = Rounding(scale, _MOST_SHOWN, is_real=True)
    for digits in range(min(floor(agreeing) + 2, _MOST_SHOWN), 0, -1):
        if found := rounding.with_digits(digits).proven_between(*known):
            return scientific(found.real.mantissa, found.real.place, digits)
    return ""
