"""`ie_nerve.count`: what `ienerve count` does for one formula."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, get_args

from ie_nerve.api.limits import LimitError, as_limit_errors, limited
from ie_nerve.api.sources import Literals, Mode, Source, Variables, Weight, formula_of
from ie_nerve.arithmetic.rounding import Rounded
from ie_nerve.batches.count_text import count_text
from ie_nerve.formula import ceilings
from ie_nerve.formula.complex_number import Complex, Exact, simplest
from ie_nerve.limits.backstop import backstop
from ie_nerve.nerve.arguments import whole_number
from ie_nerve.planner.entry import count_formula
from ie_nerve.reduce.weights import total_weight

Engine = Literal[
    "auto", "nerve", "tables", "search", "lookahead", "bdd", "exactly_one", "xor", "simulation"
]


def count(
    source: Source,
    *,
    variables: Variables | None = None,
    assume: Literals = (),
    weights: Mapping[Any, Weight] | None = None,
    show: Literals | None = None,
    mode: Mode | None = None,
    digits: int | None = None,
    engine: Engine = "auto",
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    strict: bool = False,
) -> int | Fraction | Complex | Decimal:
    """The exact number of models, or their total weight: an int wherever it is whole.

    Args:
        source: A path, a binary stream, a list of clauses, a PySAT formula or a `Formula`.
        variables: Their number, in place of the source's own, or "used" for those that occur.
        assume: Literals that must hold, or text as for `--assume`, which may use names.
        weights: Weights by literal, or pairs as in a Formula, in place of all of the source's. A
            lone weight w in [0, 1] leaves 1 - w to the other literal, and none means 1 and 1.
        show: The variables to project on, in place of the source's, or text as for `--show`.
        mode: The kind of count, if it is not to follow from the weights and the projection.
        digits: Rounds to a Decimal of so many significant digits, off by at most one unit in the
            last. It ends as soon as bounds prove them. A count that is not real stays a Complex,
            with each part rounded.
        engine: The one engine to use, if the planner is not to choose.
        timeout: Seconds, counted from this call.
        memory: Bytes for caches and tables. The default is half of the free memory.
        jobs: The most threads to use. The default is the cores that the process may use.
        strict: Whether a flaw in a file is an error rather than a warning.

    Raises:
        InputError: The formula, an assumption or a weight is malformed, or the file is unreadable.
        LimitError: The time or the memory ran out. It carries bounds on the count.

    >>> count([[1, 2]], variables=3, assume=[-1])
    2
    >>> count([[1, 2]], weights={1: 0.5, 2: "1/3"})
    Fraction(2, 3)
    >>> count([[1, 2]], weights={1: 0.5, 2: "1/3"}, digits=4)
    Decimal('0.6667')
    """
    if engine not in get_args(Engine):
        raise ValueError(f"engine must be one of {', '.join(get_args(Engine))}, not {engine!r}")
    digits = checked_digits(digits)
    control = limited(timeout, memory, jobs)
    notes: list[str] = []
    formula = None
    try:
        with as_limit_errors(), backstop(control):
            formula = formula_of(
                source,
                variables=variables,
                assume=assume,
                weights=weights,
                show=show,
                mode=mode,
                strict=strict,
                hide_helpers=False,
            )
            outcome = count_formula(formula, engine, control, notes.append, digits)
    except LimitError as limit:  # It struck outside the engines, which have their own bounds.
        if formula and not formula.weights and (total := total_weight(formula)) is not None:
            limit.lower, limit.upper = sorted((0, simplest(total).real))
        raise
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if (found := outcome.found) is None:
        raise LimitError(outcome.status, outcome.lower, outcome.upper)
    return as_decimal(found, digits or 0) if isinstance(found, tuple) else found


def as_decimal(number: Rounded, digits: int) -> Exact | Decimal:
    """One that is not real stays a Complex."""
    return number.value() if number.imag.mantissa else Decimal(count_text(number, digits))


def checked_digits(digits: int | None) -> int | None:
    return None if digits is None else whole_number(digits, "digits", 1, ceilings.DIGITS)
