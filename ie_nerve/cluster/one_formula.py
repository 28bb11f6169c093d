"""Spreads one formula over a cluster.

The whole formula is the first part, so an easy one is never split. A part that overruns its
allowance is split, and its pieces get twice as long: if splitting does not help, the allowances
still grow until they suffice.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve.arithmetic.decimals import rounded, rounded_end
from ie_nerve.arithmetic.rounding import proven_between
from ie_nerve.cluster.bundles import Bundle, Report, count_bundle
from ie_nerve.cluster.connection import Cluster
from ie_nerve.cluster.parts import Node, Tally
from ie_nerve.formula.complex_number import simplest
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.limits.worker import JobLost
from ie_nerve.planner.outcome import Outcome, Step, UnsupportedModeError

FIRST_ALLOWANCE = 1.0
_JOBS_PER_SLOT = 2
_MOST_PER_BUNDLE = 256
_MOST_SETBACKS = 3  # Crashes and exhausted memory, of a part and those it came from.
_POLL_SECONDS = 0.05
_LOOK_GROWTH = 1.1  # Of the time, between two looks at whether the bounds prove the digits.
_WIND_DOWN_SECONDS = 0.25


class _Waiting(NamedTuple):
    node: Node
    allowance: float
    setbacks: int = 0


def count_on_cluster(
    cluster: Cluster,
    memory: int | None,
    formula: Formula,
    engine: str,
    control: Control,
    warn: Callable[[str], None],
    digits: int | None = None,
) -> Outcome:
    """Like `planner.count_formula`. `memory` is for each part.

    Parts have signs and may cancel, so they are counted exactly, and only their sum is rounded.
    The run ends early where their bounds prove the `digits`.
    """
    cluster.share(formula)
    return _Run(cluster, formula, control, Bundle([], engine, 0, memory, 1), warn).count(digits)


class _Run:
    def __init__(
        self,
        cluster: Cluster,
        formula: Formula,
        control: Control,
        blank: Bundle,
        warn: Callable[[str], None],
    ) -> None:
        self._cluster = cluster
        self._formula = formula
        self._control = control
        self._blank = blank
        self._warn = warn
        self._tally = Tally(formula)
        self._queue = deque([_Waiting(self._tally.root, FIRST_ALLOWANCE)])
        self._out_of_memory = False
        self._engines: set[str] = set()
        self._root_steps: tuple[Step, ...] = ()
        self._jobs = self._counted = self._overran = 0
        self._useful = self._wasted = self._longest = 0.0

    def count(self, digits: int | None) -> Outcome:
        start, looked = time.monotonic(), 0.0
        while self._tally.count is None and not self._control.stopped and not self._out_of_memory:
            self._hand_out()
            self._take_in()
            if digits and self._overran and time.monotonic() - start > _LOOK_GROWTH * looked:
                looked = time.monotonic() - start
                if (ends := self._tally.bounds()) and (proven := proven_between(*ends, digits)):
                    return Outcome("ok", proven, None, None, *self._story(start), digits)
        # Running parts stop at the same deadline, and bring bounds.
        until = time.monotonic() + _WIND_DOWN_SECONDS
        while self._cluster.running and time.monotonic() < until:
            self._take_in()

        engine, steps = self._story(start)
        count, ends = self._tally.count, self._tally.bounds()
        if ends and ends[0] == ends[1]:
            count = ends[0]
        if count is not None:
            count = rounded(count, digits) if digits else simplest(count)
            return Outcome("ok", count, None, None, engine, steps, digits)
        if ends and digits:
            lower, upper = map(Fraction, ends)
            ends = rounded_end(lower, digits, "down"), rounded_end(upper, digits, "up")
        bounds = [simplest(each).real for each in ends] if ends else [None, None]
        if self._out_of_memory:
            return Outcome("memory", None, bounds[0], bounds[1], engine, steps, digits)
        return Outcome("timeout", None, bounds[0], bounds[1], engine, steps, digits)

    def _story(self, start: float) -> tuple[str, tuple[Step, ...]]:
        engine = "+".join(sorted(self._engines - {"", "simplify"})) or "simplify"
        return engine, (*self._root_steps, self._summary(time.monotonic() - start))

    def _hand_out(self) -> None:
        """Bundles shrink with the queue, so that all workers end at about the same time."""
        slots = self._cluster.slots
        while self._queue and self._cluster.running < _JOBS_PER_SLOT * slots:
            size = min(1 + len(self._queue) // (2 * _JOBS_PER_SLOT * slots), _MOST_PER_BUNDLE)
            taken = [self._queue.popleft() for _ in range(size)]
            parts = [(each.node.part, each.allowance) for each in taken]
            seconds = self._control.seconds_left
            bundle = self._blank._replace(parts=parts, seconds=seconds, slots=slots)
            self._cluster.submit(taken, count_bundle, bundle)
            self._jobs += 1

    def _take_in(self) -> None:
        for taken, answer in self._cluster.collect(_POLL_SECONDS):
            if isinstance(answer, UnsupportedModeError):
                raise answer
            if isinstance(answer, JobLost):
                self._retry(taken, answer)
                continue
            self._queue.extendleft(reversed(taken[len(answer) :]))
            for waiting, report in zip(taken, answer, strict=False):
                self._learn(waiting, report)
        self._control.progress = self._tally.progress

    def _retry(self, taken: list[_Waiting], loss: JobLost) -> None:
        for node, allowance, setbacks in taken:
            setbacks += loss.status != "timeout"
            if setbacks > _MOST_SETBACKS and loss.status == "error":
                raise InputError(loss.cause)
            self._out_of_memory |= setbacks > _MOST_SETBACKS
            self._queue.append(_Waiting(node, 2 * allowance, setbacks))

    def _learn(self, waiting: _Waiting, report: Report) -> None:
        node, outcome = waiting.node, report.outcome
        self._engines.update(outcome.engine.split("+"))
        if node is self._tally.root and not self._overran:
            self._root_steps = outcome.steps
            for message in report.notes:
                self._warn(message)
        if outcome.count is not None:
            self._tally.settle(node, outcome.count)
            self._counted += 1
            self._useful += report.seconds
            self._longest = max(self._longest, report.seconds)
            return
        self._overran += 1
        self._wasted += report.seconds
        if outcome.lower is not None and outcome.upper is not None:
            node.found = outcome.lower, outcome.upper
        setbacks = waiting.setbacks + (outcome.status == "memory")
        self._out_of_memory |= setbacks > _MOST_SETBACKS
        # The first piece is the largest, so pieces go to the front.
        pieces = self._tally.split(node, report.pieces) or [node]
        allowance = 2 * waiting.allowance
        self._queue.extendleft(_Waiting(each, allowance, setbacks) for each in reversed(pieces))

    def _summary(self, seconds: float) -> Step:
        story = (
            f"{self._jobs} jobs; {self._counted} parts counted in {self._useful:.2f} s, the "
            f"longest in {self._longest:.2f} s; {self._overran} overran, in {self._wasted:.2f} s"
        )
        sizes = self._formula.variables, len(self._formula.clauses)
        return Step("cluster", *sizes, {}, seconds, story)
