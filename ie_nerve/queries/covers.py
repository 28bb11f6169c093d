"""Few models, among which any literals that can hold together do so, up to so many at a time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.compiled.answers import check
from ie_nerve.compiled.rows import Block, blocks_of_columns
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.queries.clausal import Clausal


class Tuning(NamedTuple):
    """For the rounds that try to drop lines from a first cover."""

    least_shrinking: float = 0.2
    """Seconds of work. Each line is a configuration to test, which takes far longer."""
    shrinking_share: float = 1
    """Of the work that the first cover took, if that is more."""
    dropped_share: float = 0.05
    """Of the lines, in one round. The tuples of more would seldom all find room."""
    fruitless_rounds: int = 40


TUNING = Tuning()


def cover_of(formula: Formula, strength: int, random: Random, control: Control) -> Iterator[Block]:
    """Over the shown variables. Weights play no part. Raises InputError if there is no model."""
    clausal, control.activity = Clausal(formula, control), "cover"
    found = clausal.oracle.cover(clausal.width, strength, TUNING, random, control)
    check(control)
    if not found or not (rows := found[0]):
        raise InputError("cannot sample: there is no model")
    columns, everyone = found[1], (1 << rows) - 1
    images = (columns[abs(each) - 1] ^ (everyone if each < 0 else 0) for each in clausal.images)
    return blocks_of_columns(list(images), rows)
