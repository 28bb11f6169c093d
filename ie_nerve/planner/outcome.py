"""The result of counting one formula."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from ie_nerve.formula.complex_number import Exact

if TYPE_CHECKING:
    from ie_nerve.arithmetic.rounding import Rounded

Real = int | Fraction


class Step(NamedTuple):
    """One thing the planner did. Estimates are in seconds, by engine."""

    action: str
    variables: int
    clauses: int
    estimates: dict[str, float]
    seconds: float
    result: str


@dataclass(frozen=True, eq=False, repr=False)  # Each generated method costs start-up time.
class Outcome:
    """A count, or what is known of it at a limit.

    `found` is set when the status is "ok", as an int where it is whole. Otherwise `lower` and
    `upper` enclose it, or are None where negative or complex weights leave no sound bound.
    `engine` names the engines that counted, joined by "+".

    With `digits`, each part of the count is a decimal of so many significant digits, off by at
    most one unit in its last place, and the bounds are rounded outwards.
    """

    status: Literal["ok", "timeout", "memory"]
    found: "Exact | Rounded | None"
    lower: Real | None
    upper: Real | None
    engine: str
    steps: tuple[Step, ...] = ()
    digits: int | None = None

    @property
    def count(self) -> Exact | None:
        """What was found, as a number. A rounded one with a huge exponent is long in that form."""
        return self.found.value() if isinstance(self.found, tuple) else self.found

    @property
    def is_zero(self) -> bool:
        found = self.found
        return not any(each.mantissa for each in found) if isinstance(found, tuple) else found == 0


class UnsupportedModeError(ValueError):
    """The engine that was asked for cannot do this kind of count."""
