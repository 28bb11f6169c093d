"""Marginals to some proven digits. They are computed on balls, with more bits until those do."""

from __future__ import annotations

import decimal
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cache, lru_cache
from itertools import takewhile
from math import log2
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value, may_be_zero
from ie_nerve.arithmetic.rounding import Digits, Rounded, Rounding, pinned
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import check
from ie_nerve.engines.protocol import Tolerance
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer
from ie_nerve.planner.precision import EXACT, precisions
from ie_nerve.queries.marginals import Marginals, reductions_of
from ie_nerve.reduce.preprocessing import backbone_of
from ie_nerve.reduce.reduction import Reduction, Source
from ie_nerve.reduce.weights import whole_weights

SHORT_BITS = 256
"""Exact numbers of up to this length are no slower than balls, and cannot fail."""
BACKBONE_SECONDS = 0.05
"""At least so much work, and as much as the attempt took, goes to proving marginals to be 0."""
RETRY_BITS = 3
"""Bounds may have been why an attempt failed, so those of the next are so much narrower."""
_ZERO = Decimal(0)


class Share(NamedTuple):
    """It is 0 or 1 only where that is exact."""

    real: Decimal
    imag: Decimal


Entry = tuple[Rounded, Share | None]


def rounded_marginals(
    formula: Formula,
    digits: int,
    control: Control,
    context: Context | None = None,
    only: Sequence[int] | None = None,
) -> list[Entry]:
    """For each shown variable, or `only` for some. There are no shares where the count is 0."""
    shown = formula.shown_variables if only is None else only
    whole, context = whole_weights(formula), context or Context()

    @cache
    def reductions(precision: int) -> list[Reduction]:
        return reductions_of(formula, shown, control, whole.rounded(precision))[1]

    bits = weight_bits = whole.bits
    if weight_bits > SHORT_BITS:
        bits += len(formula.shown_variables)
    else:
        parts = reductions(EXACT)[-1].parts
        bits += sum(each.shown for each in parts if not each.weights)
        if bits <= SHORT_BITS:  # The nerve is still quicker in doubles than in residues.
            bits = SHORT_BITS if any(each.is_wide for each in parts) else 0
    backbone: set[int] = set()
    for precision, log_gap in _attempts(bits, digits, not formula.is_complex):
        answers = []
        for each in reductions(precision if weight_bits else EXACT):
            context.tolerance = _tolerance(log_gap, each, formula.terms is not None)
            answers.append(answer("marginals", each, shown, control, precision, context))
        found = Marginals.of(whole.scale, answers, len(shown))
        entries = proven_entries(found, digits, not formula.is_complex, control)
        if entries is None and any(each and may_be_zero(each) for each in found.by_literal):
            # Inclusion-exclusion leaves a ball around 0 for a literal that no model has.
            source = Source(formula.variables, formula.clauses, {}, None, (), formula.xors)
            backbone |= backbone_of(source, control, max(BACKBONE_SECONDS, context.spent))
            found = _with_zeros(found, shown, backbone)
            entries = proven_entries(found, digits, not formula.is_complex, control)
        if entries is not None:
            return entries
    raise AssertionError("exact numbers always give their digits")


def _attempts(exact_bits: int, digits: int, is_real: bool) -> Iterator[tuple[int, float | None]]:
    """The bits of each, and the logarithm of the relative gap that bounds may leave, if any."""
    for number, precision in enumerate(precisions(exact_bits, digits)):
        yield precision, -digits * log2(10) - RETRY_BITS * number if is_real else None
    yield EXACT, None


def _tolerance(log_gap: float | None, reduction: Reduction, is_dnf: bool) -> Tolerance | None:
    """The relative gaps of the parts add up."""
    if log_gap is None:
        return None
    return Tolerance(log_gap - log2(sum(bool(e.clauses) for e in reduction.parts) or 1), is_dnf)


def _with_zeros(found: Marginals, shown: Sequence[int], backbone: set[int]) -> Marginals:
    literals = (literal for variable in shown for literal in (variable, -variable))
    pairs = zip(literals, found.by_literal, strict=True)
    return found._replace(by_literal=[0 if -each in backbone else own for each, own in pairs])


def proven_entries(
    found: Marginals, digits: int, is_real: bool, control: Control
) -> list[Entry] | None:
    """None if the balls are too wide."""
    total = pinned(found.total, is_real)
    if total and found.scale and may_be_zero(total):
        return None
    counts = Rounding(found.scale, digits, is_real)
    shares = Rounding(Scale([], [total]), digits, is_real) if total and found.scale else None
    context = decimal.Context(digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)

    @lru_cache(1024)  # Many variables are equal to others, or free.
    def entry(when_true: Value, when_false: Value) -> Entry | None:
        check(control)
        if (count := counts.proven(when_true)) is None:
            return None
        if shares is None:
            return count, None
        rounded = shares.proven(when_true)
        share = rounded and Share(_decimal(rounded.real, context), _decimal(rounded.imag, context))
        if share and share.real == 1 and not share.imag:
            share = _next_to_one(shares.proven(when_false), context)
        return share and (count, share)

    found_entries = map(entry, found.by_literal[::2], found.by_literal[1::2])
    entries = list(takewhile(bool, found_entries))
    return cast("list[Entry]", entries) if 2 * len(entries) == len(found.by_literal) else None


def _next_to_one(rest: Rounded | None, context: decimal.Context) -> Share | None:
    """A share that rounds to 1, from what the other literal has."""
    if rest is None:
        return None
    real, imag = (_decimal(each, context) for each in rest)
    share = context.subtract(1, real) if real else Decimal(1)
    if real and share == 1:
        share = context.next_minus(share) if real > 0 else context.next_plus(share)
    return Share(share, imag.copy_negate() if imag else imag)


def _decimal(number: Digits, context: decimal.Context) -> Decimal:
    """One that may be exact is written as short as an exact quotient is."""
    mantissa, place, may_be_exact = number
    if not mantissa:
        return _ZERO
    while may_be_exact and mantissa and not mantissa % 10 and place < 0:
        mantissa, place = mantissa // 10, place + 1
    return Decimal(mantissa).scaleb(place, context)
