"""`ie_nerve.marginals`, `sizes`, `best`, `sample`, `models` and `compile`.

Their options are those of `count`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, TypedDict

from ie_nerve.api.answers import (
    Draw,
    Marginal,
    WeightedModel,
    as_decimals,
    as_tuples,
    by_variable,
    checked_limit,
    checked_number,
    weighted_models,
)
from ie_nerve.api.compiled import CompiledFormula
from ie_nerve.api.counting import as_decimal, checked_digits
from ie_nerve.api.limits import as_limit_errors, limited
from ie_nerve.api.sources import Literals, Mode, Source, Variables, Weight, formula_of, only_of
from ie_nerve.formula.complex_number import Exact
from ie_nerve.limits.backstop import backstop
from ie_nerve.queries.best import best_models
from ie_nerve.queries.compiled.forms import Compiled
from ie_nerve.queries.marginals import marginals_of
from ie_nerve.queries.models import models_of
from ie_nerve.queries.rounded_marginals import rounded_marginals
from ie_nerve.queries.samples import sampler_of
from ie_nerve.queries.sizes import rounded_sizes, sizes_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class ReadingOptions(TypedDict, total=False):
    variables: Variables | None
    assume: Literals
    weights: Mapping[Any, Weight] | None
    show: Literals | None
    mode: Mode | None
    strict: bool


def marginals(
    source: Source,
    *,
    only: Literals | None = None,
    digits: int | None = None,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> dict[Any, Marginal]:
    """For each variable, or each shown one, the exact count of the models in which it is true.

    The source, the limits, the errors, and `variables`, `assume`, `weights`, `show`, `mode` and
    `strict` are as for `count`. With `digits`, counts and shares are Decimals of so many proven
    digits, and no exact number is built on the way. A share is 0 or 1 only where that is exact.

    `only` lists the variables to report on, as `show` does, but projects nothing. An entry can be
    looked up by its variable's number or name.

    >>> marginals([[1, 2]])[1]
    Marginal(variable=1, name=None, count=2, share=Fraction(2, 3))
    >>> marginals([[1, 2]], digits=3)[1].share
    Decimal('0.667')
    """
    digits, control = checked_digits(digits), limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
        wanted = only_of(only, formula)
        if digits is None:
            return by_variable(marginals_of(formula, control, only=wanted).exact(), formula, wanted)
        entries = rounded_marginals(formula, digits, control, only=wanted)
        return by_variable((as_decimals(each, digits) for each in entries), formula, wanted)


def sizes(
    source: Source,
    *,
    only: Literals | None = None,
    digits: int | None = None,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> list[Exact | Decimal]:
    """At index k, the count of the models in which exactly k variables are true.

    Those are the shown variables, or the ones that `only` lists. The other options are as for
    `marginals`.

    >>> sizes([[1, 2]], variables=3), sizes([[1, 2]], variables=3, only=[1, 2])
    ([0, 2, 3, 1], [0, 4, 2])
    """
    digits, control = checked_digits(digits), limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
        counted = only_of(only, formula)
        if digits is None:
            return list(sizes_of(formula, counted, control).exact())
        return [as_decimal(e, digits) for e in rounded_sizes(formula, counted, digits, control)]


def best(
    source: Source,
    number: int = 1,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> list[WeightedModel]:
    """So many of the heaviest models, or all if there are fewer. The heaviest comes first.

    Weights are compared exactly. The options are as for `count`.

    Raises:
        InputError: Also if there is no model, or a weight is negative or complex.

    >>> best([[-1, -2]], 2, weights={1: (3, 1), 2: (5, 1)})
    [WeightedModel(weight=5, model=(-1, 2)), WeightedModel(weight=3, model=(1, -2))]
    """
    number, control = checked_number(number), limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
        return weighted_models(best_models(formula, number, control), formula)


def sample(
    source: Source,
    number: int | None = 1,
    *,
    seed: int | None = None,
    cover: int | None = None,
    full: bool = False,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> Iterator[tuple[int, ...]]:
    """So many independent random models, or with None an endless stream, as tuples of literals.

    They are exactly uniform, or in proportion to their weights. The same `seed`, from 0 to
    2**64 - 1, gives the same models. The other options are as for `count`, and the `timeout`
    runs on while the models are drawn.

    With a `cover` of 1, 2 or 3 they are instead few models, among which every so many literals
    that can hold together do so. With `full`, each is extended to the hidden variables.

    Raises:
        InputError: Also if there is no model, or a weight is negative or complex.

    >>> list(sample([[1], [-1, -2]], 2))
    [(1, -2), (1, -2)]
    """
    draw, control = Draw(number, seed, cover, full), limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
        return draw.of(partial(sampler_of, formula, control), formula, control)


def models(
    source: Source,
    *,
    rows: bool = False,
    limit: int | None = None,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> Iterator[tuple[int, ...]]:
    """Each model once, as a tuple of literals, found as it is asked for. Weights play no part.

    With `rows`, disjoint 012-rows that cover the models: a 0, a 1, or a 2 for either, for each
    variable. It ends after `limit` of them. The other options are as for `count`, and the
    `timeout` runs on while the models are listed.

    >>> sorted(models([[1, 2]]))
    [(-1, 2), (1, -2), (1, 2)]
    >>> list(models([[1, 2]], rows=True))
    [(0, 1), (1, 2)]
    """
    limit, control = checked_limit(limit), limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
    return as_tuples(models_of(formula, rows, limit, control), formula, rows, control)


def compile(
    source: Source,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
    **reading: Unpack[ReadingOptions],
) -> CompiledFormula:
    """Does the hard work once, for many questions under different assumptions and weights.

    The options are as for `count`. `memory` and `jobs` also hold for each later question.

    >>> compiled = compile([[1, 2], [-1, 3]])
    >>> compiled.count(), compiled.count(assume=[-3])
    (4, 1)
    """
    control = limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control):
        formula = formula_of(source, **known(reading))
        return CompiledFormula(formula, Compiled.of(formula, control), control)


def known(reading: ReadingOptions) -> ReadingOptions:
    for name in reading.keys() - ReadingOptions.__annotations__:
        raise TypeError(f"unexpected keyword argument {name!r}")
    return reading
