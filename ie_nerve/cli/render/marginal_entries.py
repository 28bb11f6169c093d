"""Marginals as text."""

from __future__ import annotations

import decimal
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ie_nerve.batches.count_text import count_text
from ie_nerve.formula.complex_number import Complex, Exact
from ie_nerve.formula.formula import Formula, distinct_pairs

if TYPE_CHECKING:
    from ie_nerve.queries import rounded_marginals

_Numbers = TypeVar("_Numbers")
_Texts = tuple[str, str | None, int | Fraction | Decimal | None]
_MOST_REMEMBERED = 1024

SHARE_DIGITS = 6


class Entry(NamedTuple):
    variable: int
    name: str | None
    amount: str
    share: str | None
    chance: int | Fraction | Decimal | None
    """The share, unless negative or complex weights keep it from being a probability."""


def exact_entries(
    pairs: Iterable[tuple[Exact, Exact | None]], formula: Formula, variables: Iterable[int]
) -> Iterator[Entry]:
    def texts(pair: tuple[Exact, Exact | None]) -> _Texts:
        count, share = pair
        if share is None:
            return count_text(count), None, None
        return count_text(count), share_text(share, SHARE_DIGITS), share.real

    return _entries(pairs, texts, formula, variables)


def rounded_entries(
    pairs: Iterable[rounded_marginals.Entry],
    formula: Formula,
    variables: Iterable[int],
    digits: int,
) -> Iterator[Entry]:
    def texts(pair: rounded_marginals.Entry) -> _Texts:
        count, share = pair
        if share is None:
            return count_text(count, digits), None, None
        imag = f"{share.imag:+g}i" if share.imag else ""
        return count_text(count, digits), f"{share.real:g}{imag}", share.real

    return _entries(pairs, texts, formula, variables)


def _entries(
    pairs: Iterable[_Numbers],
    texts: Callable[[_Numbers], _Texts],
    formula: Formula,
    variables: Iterable[int],
) -> Iterator[Entry]:
    """The numbers are long, and most occur many times, as the same object."""
    weights = (each for pair in distinct_pairs(formula.weights or {}).values() for each in pair)
    are_chances = not any(each.imag or each.real < 0 for each in weights)
    known: dict[int, tuple[_Numbers, _Texts]] = {}
    for variable, pair in zip(variables, pairs, strict=True):
        if id(pair) not in known:
            if len(known) == _MOST_REMEMBERED:
                known.clear()
            known[id(pair)] = pair, texts(pair)
        count, share, chance = known[id(pair)][1]
        name = formula.names.get(variable)
        yield Entry(formula.original(variable), name, count, share, chance if are_chances else None)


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
