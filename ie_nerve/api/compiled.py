"""What `ie_nerve.compile` and `ie_nerve.load` return."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from functools import cached_property
from typing import Any, BinaryIO, Literal

from ie_nerve._native import Control
from ie_nerve.api.answers import (
    ByLiteral,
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
from ie_nerve.api.counting import as_decimal, checked_digits
from ie_nerve.api.limits import as_limit_errors, limited
from ie_nerve.api.literals import changed_weights
from ie_nerve.api.sources import Literals, Weight, assumptions_of, only_of
from ie_nerve.compiled import circuit_files
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.dimacs import read_saved
from ie_nerve.formula.formula import Formula
from ie_nerve.limits.backstop import backstop
from ie_nerve.queries.circuits import circuit_of
from ie_nerve.queries.compiled.forms import Compiled
from ie_nerve.queries.compiled.questions import Case

Weights = Mapping[Any, Weight]


class CompiledFormula:
    """A formula that is ready for many questions. `compile` and `load` make one.

    Each question takes `assume` and `timeout` as `count` does, and leaves the object as it was.
    Its `weights` replace those of the literals that they name, and no others: a lone weight leaves
    that of the opposite literal as it is.
    """

    def __init__(self, formula: Formula, compiled: Compiled, control: Control) -> None:
        self._formula = formula
        self._compiled = compiled
        self._limits = control.memory, control.threads

    def __repr__(self) -> str:
        return f"<CompiledFormula of {self._formula.variables} variables>"

    def __reduce__(self) -> tuple[object, ...]:
        from ie_nerve.queries.compiled.saving import bytes_of

        return load, (io.BytesIO(bytes_of(self._compiled)),)

    def count(
        self,
        *,
        assume: Literals = (),
        weights: Weights | None = None,
        digits: int | None = None,
        timeout: float | None = None,
    ) -> Exact | Decimal:
        """The exact number of models, or their total weight, or so many `digits` of it."""
        digits = checked_digits(digits)
        with self._asking(assume, weights, timeout) as case:
            return (
                case.count() if digits is None else as_decimal(case.rounded_count(digits), digits)
            )

    def marginals(
        self,
        *,
        only: Literals | None = None,
        assume: Literals = (),
        weights: Weights | None = None,
        digits: int | None = None,
        timeout: float | None = None,
    ) -> dict[Any, Marginal]:
        """As `ie_nerve.marginals`."""
        digits = checked_digits(digits)
        with self._asking(assume, weights, timeout) as case:
            wanted = only_of(only, self._formula)
            if digits is None:
                return by_variable(case.marginals(wanted).exact(), self._formula, wanted)
            entries = (as_decimals(each, digits) for each in case.rounded_marginals(wanted, digits))
            return by_variable(entries, self._formula, wanted)

    def gradient(
        self,
        *,
        assume: Literals = (),
        weights: Weights | None = None,
        digits: int | None = None,
        timeout: float | None = None,
    ) -> dict[Any, Exact | Decimal]:
        """For each shown literal, the derivative of the count by its weight, also where that is 0.

        A literal can be looked up by its number or its name.

        >>> import ie_nerve
        >>> ie_nerve.compile([[1, 2]]).gradient(weights={1: 0, 2: 5})
        {1: 6, -1: 5, 2: 1, -2: 0}
        """
        digits = checked_digits(digits)
        with self._asking(assume, weights, timeout) as case:
            slopes: list[Exact | Decimal]
            if digits is None:
                slopes = list(case.gradient())
            else:
                found = case.rounded_gradient(digits)
                slopes = [
                    Decimal(e) if isinstance(e, str) else as_decimal(e, digits) for e in found
                ]
            return ByLiteral.of(zip(self._literals, slopes, strict=True), self._formula)

    def sizes(
        self,
        *,
        only: Literals | None = None,
        assume: Literals = (),
        weights: Weights | None = None,
        digits: int | None = None,
        timeout: float | None = None,
    ) -> list[Exact | Decimal]:
        """As `ie_nerve.sizes`."""
        digits = checked_digits(digits)
        with self._asking(assume, weights, timeout) as case:
            counted = only_of(only, self._formula)
            if digits is None:
                return list(case.sizes(counted))
            return [as_decimal(each, digits) for each in case.rounded_sizes(counted, digits)]

    def best(
        self,
        number: int = 1,
        *,
        assume: Literals = (),
        weights: Weights | None = None,
        timeout: float | None = None,
    ) -> list[WeightedModel]:
        """As `ie_nerve.best`, though models of equal weight may be others than there."""
        number = checked_number(number)
        with self._asking(assume, weights, timeout) as case:
            return weighted_models(case.best(number), self._formula)

    def sample(
        self,
        number: int | None = 1,
        *,
        seed: int | None = None,
        cover: int | None = None,
        full: bool = False,
        assume: Literals = (),
        weights: Weights | None = None,
        timeout: float | None = None,
    ) -> Iterator[tuple[int, ...]]:
        """As `ie_nerve.sample`, though a seed may give other models than there."""
        draw = Draw(number, seed, cover, full)
        with self._asking(assume, weights, timeout) as case:
            return draw.of(case.sampler, case.formula, case.control)

    def models(
        self,
        *,
        rows: bool = False,
        limit: int | None = None,
        assume: Literals = (),
        timeout: float | None = None,
    ) -> Iterator[tuple[int, ...]]:
        """As `ie_nerve.models`, though the order and the rows may be others than there."""
        limit = checked_limit(limit)
        with self._asking(assume, None, timeout) as case:
            return as_tuples(case.models(rows, limit), self._formula, rows, case.control)

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        format: Literal["d4", "c2d"] = "d4",
        timeout: float | None = None,
    ) -> None:
        """Stores a decision-DNNF as `ienerve compile` does, with its notes as warnings."""
        if format not in circuit_files.FORMATS:
            raise ValueError(f"format must be 'd4' or 'c2d', not {format!r}")
        control, path = limited(timeout, *self._limits), os.fspath(path)
        circuit_files.check_writable(path)
        with as_limit_errors(), backstop(control):
            circuit = self._compiled.circuit(control) or circuit_of(self._formula, control)
            with circuit_files.whole_file(path) as stream:
                circuit_files.write_circuit(circuit, self._formula, format, stream)
        for omission in circuit_files.omissions(self._formula):
            warnings.warn(omission, stacklevel=2)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Stores all of it in one file, which `load` opens in this and every later release."""
        from ie_nerve.queries.compiled.saving import bytes_of

        path = os.fspath(path)
        circuit_files.check_writable(path, "a saved formula")
        content = bytes_of(self._compiled)
        with circuit_files.whole_file(path) as stream:
            stream.write(content)

    @cached_property
    def _literals(self) -> list[int]:
        numbers = map(self._formula.original, self._formula.shown_variables)
        return [literal for each in numbers for literal in (each, -each)]

    @contextmanager
    def _asking(
        self, assume: Literals, weights: Weights | None, timeout: float | None
    ) -> Iterator[Case]:
        control, formula = limited(timeout, *self._limits), self._formula
        with as_limit_errors(), backstop(control):
            changes = {} if weights is None else changed_weights(weights, formula)
            if formula.shown is not None and (
                hidden := sorted(set(map(abs, changes)) - formula.shown)
            ):
                some = formula.describe_some(hidden)
                warnings.warn(
                    f"the projection hides {some}, whose weights play no part", stacklevel=4
                )
            yield Case(self._compiled, assumptions_of(assume, formula), changes, control)


def load(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    timeout: float | None = None,
    memory: int | None = None,
    jobs: int | None = None,
) -> CompiledFormula:
    """The formula that `CompiledFormula.save` has stored in a file or a binary stream.

    The limits are as for `compile`. The file holds data only, and nothing in it is run.

    Raises:
        InputError: The file is unreadable, damaged, or no saved formula.
    """
    from ie_nerve.queries.compiled.saving import compiled_of

    control = limited(timeout, memory, jobs)
    with as_limit_errors(), backstop(control), read_saved(source) as content:
        compiled = compiled_of(content, control)
        return CompiledFormula(compiled.formula, compiled, control)


load.__module__ = "ie_nerve"  # A pickle names it, and must open wherever this file goes.
