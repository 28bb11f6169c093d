"""What is known of a formula, in a form that answers questions under assumptions.

Variables count from 1, and are all shown. A column is an int whose bit k is a variable's value in
the k-th of some samples.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.circuits import Circuit, Valuation
from ie_nerve.counting.numbers import Value
from ie_nerve.queries.endings import NoModelError, check

Weights = Sequence[tuple[Value, Value]]
"""Of each variable and its negation. Empty if all are 1."""

Sampler = Callable[[int, Random, Control], list[int]]
"""Draws so many independent models in proportion to their weights, as a column per variable."""


class Knowledge(Protocol):
    def count(self, assumed: Sequence[int], control: Control) -> Value: ...

    def marginals(self, assumed: Sequence[int], control: Control) -> tuple[Value, list[Value]]:
        """The count, and for each variable that of the models in which it is true."""

    def sampler(self, assumed: Sequence[int], control: Control) -> Sampler:
        """For positive weights only. Raises NoModelError."""

    def circuit(self) -> Circuit | None:
        """None if some component was not compiled."""


class Compiled:
    """A circuit, and the weighted count of each of its nodes."""

    def __init__(self, circuit: Circuit, weights: Weights, control: Control) -> None:
        self._circuit = circuit
        self._valuation = Valuation.of(circuit, weights, control)
        check(control)

    def count(self, assumed: Sequence[int], control: Control) -> Value:
        return self._assuming(assumed, control).count()

    def marginals(self, assumed: Sequence[int], control: Control) -> tuple[Value, list[Value]]:
        valuation = self._assuming(assumed, control)
        counts = valuation.marginals(control)
        check(control)
        return valuation.count(), counts

    def sampler(self, assumed: Sequence[int], control: Control) -> Sampler:
        valuation = self._assuming(assumed, control)
        if not valuation.count():
            raise NoModelError

        def draw(number: int, random: Random, control: Control) -> list[int]:
            columns = valuation.draw(number, random, control)
            check(control)
            return columns

        return draw

    def circuit(self) -> Circuit:
        return self._circuit

    def _assuming(self, assumed: Sequence[int], control: Control) -> Valuation:
        if not assumed:
            return self._valuation
        valuation = self._valuation.assuming(assumed, control)
        check(control)
        return valuation
