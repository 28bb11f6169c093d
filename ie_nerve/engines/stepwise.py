"""A job of several phases, written as a generator that yields whenever its work is used up."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from math import inf
from typing import Protocol, TypeVar

from ie_nerve._native import Control
from ie_nerve.compiled.answers import Answer, check
from ie_nerve.engines.protocol import (
    GIVEN_UP,
    NEGLIGIBLE_WORK,
    Forecast,
    Handover,
    Job,
    Planner,
    Report,
    Subplan,
    Task,
)

_Result = TypeVar("_Result")
Paused = Generator[None, None, _Result]


class GivenUp(Exception):
    """No amount of work would finish this job."""


class Kernel(Protocol):
    """Native work that can pause."""

    @property
    def bytes(self) -> int: ...
    @property
    def progress(self) -> float: ...
    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[bool, float]: ...


class Stepwise(Job):
    """After `release` it starts again from its first step."""

    def __init__(self, task: Task, planner: Planner) -> None:
        super().__init__(task, planner)
        self._left = 0.0
        """The work that it may still do. It is negative after a step that overran."""
        self._asked = 0.0
        """The work that has gone into further tasks."""
        self._lease = Control()
        self._paused: Paused[Answer | Handover] | None = None
        self._running: list[Kernel] = []
        self._subtasks: list[Subplan] = []

    def _steps(self) -> Paused[Answer | Handover]:
        raise NotImplementedError

    def _forecast(self) -> Forecast:
        return Forecast(progress=max((each.progress for each in self._running), default=0))

    def advance(self, work: float, lease: Control) -> Report:
        self._left += work
        self._lease = lease
        self._paused = self._paused or self._steps()
        try:
            next(self._paused)
        except StopIteration as end:
            report: Report = end.value
            return report
        except GivenUp:
            return GIVEN_UP
        return self._forecast()

    def release(self) -> None:
        if self._paused:
            self._paused.close()
        self._paused, self._left = None, 0

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self._running) + sum(e.bytes for e in self._subtasks)

    def _saving_up(self, price: float) -> Paused[None]:
        """Waits until it has been given the work for a step that cannot pause."""
        self._left -= price
        while self._left < 0:
            yield

    def _to_its_end(self, kernel: Kernel) -> Paused[None]:
        self._running.append(kernel)
        try:
            while True:
                room = max(0, self._lease.memory - self.bytes + kernel.bytes)
                finished, work = kernel.run(self._lease, max(self._left, 0), room)
                self._left -= work
                if finished:
                    return
                yield
        finally:
            self._running.remove(kernel)

    def _in_one_go(
        self, kernel: Callable[[Control, float], tuple[_Result | None, float]]
    ) -> Paused[_Result]:
        """Gives a kernel that cannot pause ever more work, unless it fails with some to spare."""
        needed = NEGLIGIBLE_WORK
        while True:
            if (allowed := self._left) > needed:
                result, work = kernel(self._lease, allowed)
                self._left -= min(work, allowed)
                if result is not None:
                    return result
                if work < 0.99 * min(allowed, 4e9) and not self._lease.stopped:
                    raise GivenUp
                needed = 2 * allowed
            yield

    def _ask(self, task: Task, most_work: float = inf) -> Paused[Answer | None]:
        """The planner's answer to a further task, or None once that has taken so much work."""
        subplan = self._planner.start(task)
        self._subtasks.append(subplan)
        try:
            while (spent := subplan.spent) < most_work:
                if self._left > NEGLIGIBLE_WORK:
                    lease = self._lease.lease(1, shows_progress=False)
                    answer = subplan.advance(min(self._left, most_work - spent), lease)
                    self._left -= subplan.spent - spent
                    self._asked += subplan.spent - spent
                    if answer:
                        return answer
                if self._left <= NEGLIGIBLE_WORK or self._lease.stopped:
                    yield
            return None
        finally:
            self._subtasks.remove(subplan)
            subplan.release()

    def _answer_to(self, task: Task) -> Paused[Answer]:
        answer = yield from self._ask(task)
        assert answer is not None
        return answer


def answer_now(
    planner: Planner,
    task: Task,
    control: Control,
    most_work: float = inf,
    barred: Sequence[str] = (),
) -> Answer | None:
    """The planner's answer to a task, if so much work on one thread finds it."""
    subplan = planner.start(task, barred)
    try:
        answer = subplan.advance(most_work, control.lease(1, shows_progress=False))
    finally:
        subplan.release()
    check(control)
    return answer
