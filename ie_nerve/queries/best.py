"""The heaviest models of a formula's shown variables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import Question, Ranking
from ie_nerve.compiled.rows import blocks_of_columns, single_rows
from ie_nerve.formula.complex_number import Exact, simplest
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer_to, reduce_for
from ie_nerve.queries.models import models_of
from ie_nerve.queries.samples import check_weights

LARGEST_NUMBER = (1 << 31) - 1
_VERB = "find the best model"


class Ranked(NamedTuple):
    weight: Exact
    cells: bytes
    """A 0 or a 1 for each shown variable."""


def best_models(
    formula: Formula, number: int, control: Control, context: Context | None = None
) -> list[Ranked]:
    """Up to so many, heaviest first. Raises InputError if there is no order, or no model."""
    check_order(formula)
    shown, cnf = formula.shown_variables, formula
    if formula.terms is not None:
        from ie_nerve.queries.dnf import with_selectors

        cnf = with_selectors(formula, shown)
    reduction = reduce_for("best", cnf, control)
    ranking = answer_to(Question("best", shown, number=number), reduction, control, context).ranking
    return with_weights(ranking, formula, number, control)


def check_order(formula: Formula) -> None:
    check_weights(formula, _VERB)
    if formula.multiplier.imag or formula.multiplier.real < 0:
        kind = "complex" if formula.multiplier.imag else "negative"
        raise InputError(f"cannot {_VERB}: the multiplier is {kind}")


def with_weights(
    ranking: Ranking | None, formula: Formula, number: int, control: Control
) -> list[Ranked]:
    """A ranking leaves out the models with a literal of weight 0. Here they come last."""
    found: list[Ranked] = []
    if ranking:
        blocks = blocks_of_columns(ranking.columns, len(ranking.ratios))
        rows = list(single_rows(blocks, len(ranking.columns)))
        first = _weight_of(rows[0], formula)
        found = [
            Ranked(simplest(first * e), row) for e, row in zip(ranking.ratios, rows, strict=True)
        ]
    found += islice(
        _weightless(formula, {each.cells for each in found}, control), number - len(found)
    )
    if not found:
        raise InputError(f"cannot {_VERB}: there is no model")
    return found


def _weight_of(cells: bytes, formula: Formula) -> Exact:
    """From the weights as they were given. Made whole, they would be far longer."""
    weights, pairs = formula.counted_weights, zip(formula.shown_variables, cells, strict=True)
    factors = [weights[variable][not cell].real for variable, cell in pairs if variable in weights]
    scale = Scale([each.numerator for each in factors], [each.denominator for each in factors])
    return scale * formula.multiplier


def _weightless(formula: Formula, others: set[bytes], control: Control) -> Iterator[Ranked]:
    if not all(map(all, formula.counted_weights.values())):
        blocks = models_of(formula, False, None, control)
        rows = single_rows(blocks, len(formula.shown_variables))
        yield from (Ranked(0, row) for row in rows if row not in others)
