"""Reads and counts one file in this process, within limits."""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import BinaryIO, NamedTuple

from ie_nerve._native import Control
from ie_nerve.batches.discovery import STDIN
from ie_nerve.batches.result import Result
from ie_nerve.counting.outcome import Outcome, UnsupportedModeError
from ie_nerve.counting.planner import entry
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.limits.guard import GiveUp, Guard, Limits

Warn = Callable[[str], None]
Counter = Callable[[Formula, str, Control, Warn], Outcome]


class Options(NamedTuple):
    """How to read and count. `decide` asks for satisfiability as well."""

    engine: str = "auto"
    mode: str | None = None
    assume: str = ""
    strict: bool = False
    decide: bool = False


class Task(NamedTuple):
    """`content` stands in for the file where that is out of reach."""

    path: str
    options: Options = Options()
    limits: Limits = Limits()
    content: bytes | None = None

    @property
    def name(self) -> str:
        return "<stdin>" if self.path == STDIN else self.path


class Attempt:
    """One run of a task. `known` holds what has been found so far, in case it is cut off."""

    def __init__(self, task: Task, guard: Guard, counter: Counter | None = None) -> None:
        self.known = Result(task.name, "timeout", mode=task.options.mode)
        self._task = task
        self._guard = guard
        self._counter = counter or entry.count_formula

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
        task, options = self._task, self._task.options
        formula = read_formula(
            _source(task), name=task.name, mode=options.mode, strict=options.strict, warn=self._note
        )
        self.known = replace(self.known, mode=formula.mode)
        if options.assume:
            from ie_nerve.formula.assumptions import parse_assumptions

            formula = formula.assuming(parse_assumptions(options.assume, formula))
        control = self._guard.begin_counting()
        outcome = self._counter(formula, options.engine, control, self._note_about_file)
        self.known = self.known.with_outcome(outcome)
        if options.decide and outcome.count is not None:
            satisfiable: bool | None = outcome.count != 0
            if not satisfiable and formula.weights is not None:  # Weights may be 0, or cancel.
                satisfiable = entry.is_satisfiable(formula, control)
            self.known = replace(self.known, satisfiable=satisfiable)

    def _note(self, message: str) -> None:
        self.known = replace(self.known, notes=(*self.known.notes, message))

    def _note_about_file(self, cause: str) -> None:
        self._note(str(InputError(cause, self._task.name)))


def run_task(task: Task, give_up: GiveUp) -> Result:
    return Attempt(task, Guard(task.limits, give_up)).run()


def _source(task: Task) -> str | BinaryIO:
    if task.content is not None:
        return io.BytesIO(task.content)
    return sys.stdin.buffer if task.path == STDIN else task.path
