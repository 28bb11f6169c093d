"""What became of one file."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from ie_nerve.batches.count_text import count_text
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.errors import InputError
from ie_nerve.planner.outcome import Outcome, Step

if TYPE_CHECKING:
    from ie_nerve.arithmetic.rounding import Rounded

Status = Literal["ok", "timeout", "memory", "error"]


@dataclass(frozen=True)
class Result:
    """Numbers are text already: writing out a long one is work, and is done within the limits.

    `notes` are warnings. `satisfiable` is None unless it was asked for and found. With
    `digits`, the numbers are rounded. `is_complex` is about the weights, and `has_complex_type`
    also about what the file declares; the count may be real.
    """

    file: str
    status: Status
    count: str | None = None
    seconds: float = 0.0
    engine: str | None = None
    lower: str | None = None
    upper: str | None = None
    mode: str | None = None
    error: str | None = None
    notes: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    satisfiable: bool | None = None
    digits: int | None = None
    is_complex: bool = False
    has_complex_type: bool = False

    def with_outcome(self, outcome: Outcome) -> Result:
        return replace(
            self,
            status=outcome.status,
            count=_text(outcome.found, outcome.digits),
            engine=outcome.engine,
            lower=_text(outcome.lower, outcome.digits),
            upper=_text(outcome.upper, outcome.digits),
            steps=outcome.steps,
            digits=outcome.digits,
        )

    def with_error(self, error: Exception | str) -> Result:
        """The message always names the file."""
        if not isinstance(error, InputError) or error.file is None:
            error = InputError(str(error), self.file)
        return replace(self, status="error", error=str(error))


def _text(number: Exact | Rounded | None, digits: int | None) -> str | None:
    return None if number is None else count_text(number, digits)
