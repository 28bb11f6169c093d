"""What can be asked of a problem, and what comes back. All of it is about shown variables alone.

A column is an int whose bit k is a variable's value in the k-th of some assignments.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.arithmetic.numbers import Value

if TYPE_CHECKING:
    from ie_nerve._native.compiled import Circuit
    from ie_nerve.compiled.rows import Block

Goal = Literal["count", "marginals", "samples", "models", "circuit"]

Sampler: TypeAlias = Callable[[int, Random, Control], list[int]]
"""Draws so many independent models in proportion to their weights, as a column per variable."""

Lister: TypeAlias = "Callable[[Control], Iterator[Block]]"
"""Starts a list of disjoint 012-rows that cover the models. An empty block marks a pause."""


class Answer(NamedTuple):
    """It has the field for its goal, unless it is `empty`. Marginals come with their count."""

    count: Value | None = None  # type: ignore[assignment]  # It hides tuple.count.
    marginals: Sequence[Value | None] | None = None
    """The counts of the models with 1, -1, 2, -2 and so on. None where a variable is not kept."""
    sampler: Sampler | None = None
    lister: Lister | None = None
    circuit: Circuit | None = None
    """A smooth decision-DNNF."""

    @property
    def is_empty(self) -> bool:
        """Whether all that was asked for is 0, so that any product with it is."""
        return self.count == 0 and self.marginals is None


EMPTY = Answer(0)


class StoppedError(Exception):
    """The control has stopped. A lack of memory is a MemoryError."""


def check(control: Control) -> None:
    """Kernels leave unfinished results when they stop, so this comes before any use of one."""
    if control.stopped:
        raise StoppedError
