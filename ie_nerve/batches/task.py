"""Reads and counts one file in this process, within limits."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import BinaryIO, NamedTuple

from ie_nerve._native import Control
from ie_nerve.batches.discovery import STDIN
from ie_nerve.batches.result import Result, Status
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.limits.guard import GiveUp, Guard, Limits
from ie_nerve.planner import entry
from ie_nerve.planner.outcome import Outcome, UnsupportedModeError

Warn = Callable[[str], None]
Counter = Callable[[Formula, str, Control, Warn, int | None], Outcome]


class Options(NamedTuple):
    """How to read and count. `decide` asks for satisfiability as well."""

    engine: str = "auto"
    reading: Reading = Reading()
    decide: bool = False
    digits: int | None = None
    spare_digits: int = 0


class FileTask(NamedTuple):
    """`content` stands in for the file where that is out of reach."""

    path: str
    options: Options = Options()
    limits: Limits = Limits()
    content: bytes | None = None

    @property
    def name(self) -> str:
        return "<stdin>" if self.path == STDIN else self.path

    def blank(self, status: Status) -> Result:
        """A result with nothing found."""
        return Result(self.name, status, digits=self.options.digits)

    def read(self, warn: Warn) -> Formula:
        source: str | BinaryIO = sys.stdin.buffer if self.path == STDIN else self.path
        if self.content is not None:
            source = io.BytesIO(self.content)
        return self.options.reading.read(source, self.name, warn)


class Attempt:
    """One run of a task. `known` holds what has been found so far, in case it is cut off."""

    def __init__(self, task: FileTask, guard: Guard, counter: Counter | None = None) -> None:
        self.known = replace(task.blank("timeout"), mode=task.options.reading.mode)
        self._task = task
        self._guard = guard
        self._counter = counter or partial(
            entry.count_formula, spare_digits=task.options.spare_digits
        )

    def run(self) -> Result:
        try:
            self._guard.run(self._read_and_count)
        except (InputError, UnsupportedModeError) as error:
            self.known = self.known.with_error(error)
        return self.result()

    def result(self) -> Result:
        status = self.known.status
        if status == "timeout":  # The planner cannot tell why its Control was stopped.
            status = self._guard.reached or status
        return replace(self.known, status=status, seconds=self._guard.seconds)

    def _read_and_count(self) -> None:
        options = self._task.options
        formula = self._task.read(self._note)
        self.known = replace(
            self.known,
            mode=formula.mode,
            is_complex=formula.is_complex,
            has_complex_type=formula.has_complex_type,
        )
        control = self._guard.begin_counting()
        outcome = self._counter(
            formula, options.engine, control, self._note_about_file, options.digits
        )
        self.known = self.known.with_outcome(outcome)
        if options.decide and outcome.found is not None:
            satisfiable: bool | None = not outcome.is_zero
            # Weights may cancel, and they or the multiplier may be 0.
            if not satisfiable and (formula.weights is not None or not formula.multiplier):
                satisfiable = entry.is_satisfiable(
                    replace(formula, multiplier=Fraction(1)), control
                )
            self.known = replace(self.known, satisfiable=satisfiable)

    def _note(self, message: str) -> None:
        self.known = replace(self.known, notes=(*self.known.notes, message))

    def _note_about_file(self, cause: str) -> None:
        self._note(str(InputError(cause, self._task.name)))


def run_task(task: FileTask, give_up: GiveUp) -> Result:
    return Attempt(task, Guard(task.limits, give_up)).run()
