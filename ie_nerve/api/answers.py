"""What the questions give to Python."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from operator import getitem
from struct import Struct
from typing import Any, NamedTuple, TypeVar

from ie_nerve._native import Control
from ie_nerve._native.assignments import Speller
from ie_nerve.api.counting import as_decimal
from ie_nerve.api.limits import as_limit_errors
from ie_nerve.compiled.answers import Sampler
from ie_nerve.compiled.rows import Block
from ie_nerve.formula.complex_number import Complex, Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.names import Names, every_name
from ie_nerve.limits.backstop import backstop
from ie_nerve.nerve.arguments import whole_number
from ie_nerve.queries.best import LARGEST_NUMBER, Ranked
from ie_nerve.queries.rounded_marginals import Entry
from ie_nerve.queries.samples import LARGEST_COVER, LARGEST_SEED, Request

_Value = TypeVar("_Value")


class Marginal(NamedTuple):
    """The `count` of the models in which a variable is true, and its `share` of all of them.

    `name` is None for a variable without one, and `share` where the formula's count is 0.
    """

    variable: int
    name: str | None
    count: Exact | Decimal  # type: ignore[assignment]  # It hides tuple.count.
    share: Exact | Decimal | None


class WeightedModel(NamedTuple):
    """A `model`, as a tuple of literals, and its exact `weight`."""

    weight: Exact
    model: tuple[int, ...]


class ByLiteral(dict[Any, _Value]):
    """A dict whose keys are the numbers of literals. Their names find the same entries."""

    _names: Formula

    @classmethod
    def of(cls, entries: Iterable[tuple[int, _Value]], formula: Formula) -> ByLiteral[_Value]:
        found = cls(entries)
        found._names = formula.only_names()
        return found

    @cached_property
    def _literals(self) -> Names:
        return every_name(self._names)

    def __missing__(self, key: Any) -> _Value:
        if (number := self._number_of(key)) is None:
            raise KeyError(key)
        return self[number]

    def __contains__(self, key: object) -> bool:
        return super().__contains__(key) or self._number_of(key) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._number_of(key) or key, default)

    def _number_of(self, key: object) -> int | None:
        """Of a name, or of `-` and a name, if that is just one of the keys."""
        if not isinstance(key, str):
            return None
        literals = self._literals.get(key)
        if literals is None and key.startswith("-"):
            literals = [-each for each in self._literals.get(key[1:], ())]
        if not literals or len(literals) > 1:
            return None
        number = self._names.original(literals[0])
        return number if number in self else None


def by_variable(
    pairs: Iterable[tuple[Exact | Decimal, Exact | Decimal | None]],
    formula: Formula,
    variables: Iterable[int],
) -> dict[Any, Marginal]:
    entries = (
        Marginal(formula.original(variable), formula.names.get(variable), *pair)
        for variable, pair in zip(variables, pairs, strict=True)
    )
    return ByLiteral.of(((each.variable, each) for each in entries), formula)


def weighted_models(found: Iterable[Ranked], formula: Formula) -> list[WeightedModel]:
    numbers = [(-each, each) for each in map(formula.original, formula.shown_variables)]
    return [WeightedModel(weight, tuple(map(getitem, numbers, cells))) for weight, cells in found]


def checked_number(number: int) -> int:
    """Of the best models."""
    return whole_number(number, "number", 1, LARGEST_NUMBER)


def checked_limit(limit: int | None) -> int | None:
    return None if limit is None else whole_number(limit, "limit", least=0)


def as_decimals(entry: Entry, digits: int) -> tuple[Exact | Decimal, Exact | Decimal | None]:
    """A number that is not real stays a Complex."""
    count, share = entry
    whole = as_decimal(count, digits)
    if share and share.imag:
        return whole, Complex(Fraction(share.real), Fraction(share.imag))
    return whole, share and share.real


class Draw:
    """A caller's options for samples, checked before the work begins."""

    def __init__(self, number: int | None, seed: int | None, cover: int | None, full: bool) -> None:
        self._request = Request(
            None if number is None else whole_number(number, "number", least=0),
            None if seed is None else whole_number(seed, "seed", 0, LARGEST_SEED),
            None if cover is None else whole_number(cover, "cover", 1, LARGEST_COVER),
            full,
        )
        if cover is not None and number != 1:
            raise ValueError("a cover has as many models as it needs, so it takes no number")

    def of(
        self, sampler: Callable[[], Sampler], formula: Formula, control: Control
    ) -> Iterator[tuple[int, ...]]:
        return as_tuples(*self._request.answer(sampler, formula, control), False, control)


def as_tuples(
    blocks: Iterator[Block], formula: Formula, as_rows: bool, control: Control
) -> Iterator[tuple[int, ...]]:
    """The literals of each model, or the cells of each row."""
    with as_limit_errors(), backstop(control):
        numbers = [formula.original(each) for each in formula.shown_variables]
        words = (word for each in numbers for word in ((0, 1, 2) if as_rows else (-each, each, 0)))
        speller = Speller(b"", list(map(Struct("i").pack, words)), b"")
    while True:
        # The caller's own code runs at each yield, and must not be interrupted.
        with as_limit_errors(), backstop(control):
            if (block := next(blocks, None)) is None:
                return
            values = array("i", speller.spell(block.rows, block.cells))
        for row in range(block.rows):
            yield tuple(values[row * len(numbers) : (row + 1) * len(numbers)])
