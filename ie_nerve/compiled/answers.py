"""What can be asked of a problem, and what comes back. All of it is about shown variables alone.

A column is an int whose bit k is a variable's value in the k-th of some assignments.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, get_args

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, reconstruct
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.reduce.problem import Problem

if TYPE_CHECKING:
    from ie_nerve._native.compiled import Circuit
    from ie_nerve.compiled.rows import Block

Goal = Literal["count", "marginals", "samples", "models", "circuit", "ddnnf", "best", "sizes"]
"""A "circuit" is a decision-DNNF, which can be written. A "ddnnf" need not be made of decisions."""

GOALS: tuple[Goal, ...] = get_args(Goal)
UNWEIGHTED_GOALS: tuple[Goal, ...] = ("models", "circuit", "ddnnf")
"""Their answers are the models themselves, over all shown variables and no others."""
VALUED_GOALS: tuple[Goal, ...] = ("count", "marginals", "samples")
"""A circuit's valuation meets them. The others tell models apart, and need each in the circuit."""

Degrees: TypeAlias = Sequence[tuple[int, int]]
"""For each shown variable, what its two literals add to the size of a model."""


class Task(NamedTuple):
    problem: Problem
    goal: Goal = "count"
    kept: frozenset[int] = frozenset()
    """The variables that must not be resolved away, since the answer is about their values."""
    precision: int = 0
    """If not 0, marginals and sizes may be balls of so many bits even where weights are exact."""
    number: int = 1
    """Of the best models."""
    degrees: Degrees = ()


class Question(NamedTuple):
    """A task for a whole reduction. `shown` lists the old variables that the answer is about."""

    goal: Goal = "count"
    shown: Sequence[int] = ()
    kept: Collection[int] = ()
    precision: int = 0
    number: int = 1
    degrees: Degrees = ()

    @classmethod
    def of(cls, task: Task) -> Question:
        return cls(task.goal, range(1, task.problem.shown + 1), *task[2:])


Sampler: TypeAlias = Callable[[int, Random, Control], list[int]]
"""Draws so many independent models in proportion to their weights, as a column per variable."""

Lister: TypeAlias = "Callable[[Control], Iterator[Block]]"
"""Starts a list of disjoint 012-rows that cover the models. An empty block marks a pause."""


class Ranking(NamedTuple):
    """The heaviest models, in order, with each one's weight over that of the first."""

    ratios: Sequence[Fraction]
    columns: list[int]

    def reconstructed(self, stack: bytes, are_xors: bool) -> Ranking:
        """With the values that a reconstruction stack defines."""
        return Ranking(self.ratios, reconstruct(self.columns, len(self.ratios), stack, are_xors))


class Answer(NamedTuple):
    """It has the field for its goal, unless it is `empty`. Marginals come with their count."""

    count: Value | None = None  # type: ignore[assignment]  # It hides tuple.count.
    marginals: Sequence[Value | None] | None = None
    """The counts of the models with 1, -1, 2, -2 and so on. None where a variable is not kept."""
    sampler: Sampler | None = None
    lister: Lister | None = None
    circuit: Circuit | None = None
    """It is smooth."""
    ranking: Ranking | None = None
    sizes: Sequence[Value] | None = None
    """The counts of the models of size 0, 1, 2 and so on. Zeros at the end may be left off."""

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
