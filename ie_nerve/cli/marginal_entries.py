"""Marginals as text."""

from __future__ import annotations

import decimal
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ie_nerve.batches.count_text import count_text
from ie_nerve.counting.numbers import Value
from ie_nerve.formula.complex_number import Complex, Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.queries.answers import Marginals

SHARE_DIGITS = 6


class Entry(NamedTuple):
    variable: int
    name: str | None
    amount: str
    share: str | None
    chance: int | Fraction | None
    """The exact share, unless negative or complex weights keep it from being a probability."""


def entries_of(marginals: Marginals, formula: Formula, digits: int | None) -> Iterator[Entry]:
    weights = (each for pair in (formula.weights or {}).values() for each in pair)
    are_chances = not any(each.imag or each.real < 0 for each in weights)

    @lru_cache(1024)  # The numbers are long, and most occur many times.
    def texts(whole: Value) -> tuple[str, str | None, int | Fraction | None]:
        count, share = marginals.scaled(whole), marginals.share(whole)
        text = count_text(count, digits)
        if share is None:
            return text, None, None
        return text, share_text(share, digits or SHARE_DIGITS), share.real if are_chances else None

    for variable, whole in zip(marginals.variables, marginals.counts, strict=True):
        yield Entry(formula.original(variable), formula.names.get(variable), *texts(whole))


def share_text(share: Exact, digits: int) -> str:
    """So many significant digits at most. Only what is exactly 0 or 1 is written so.

    >>> [share_text(Fraction(each), 3) for each in ("2/3", "1/4", "1e-400", "0.99999", "1")]
    ['0.667', '0.25', '1e-400', '0.999', '1']
    """
    if isinstance(share, Complex):
        real, imag = share_text(share.real, digits), share_text(share.imag, digits)
        return f"{real}{'+' * (share.imag > 0)}{imag}i"
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
    rounded = context.divide(share.numerator, share.denominator)
    if rounded == 1 and share != 1:
        rounded = context.next_minus(rounded) if share < 1 else context.next_plus(rounded)
    return f"{rounded:g}"
