"""A further task that a job has asked the planner for."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from ie_nerve._native import Control
from ie_nerve.compiled.answers import Answer, StoppedError
from ie_nerve.engines.protocol import Task
from ie_nerve.planner import policy
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.product import Product
from ie_nerve.reduce.reduction import Source, reduce_source


class FurtherTask:
    """The task's problem need not be simplified or connected."""

    def __init__(self, task: Task, context: Context) -> None:
        self._task, self._context = task, context
        self._begin = partial(Component, context=context)
        self._product: Product | None = None

    @property
    def spent(self) -> float:
        return self._context.spent

    @property
    def bytes(self) -> int:
        return self._product.bytes if self._product else 0

    def advance(self, work: float, lease: Control) -> Answer | None:
        task, end = self._task, self.spent + work
        if self._product is None:
            source, record = Source.of(task.problem), task.goal != "count"
            reduction = reduce_source(source, lease, record=record, kept=task.kept)
            self._product = Product.after(task, reduction, self._begin)
            self._context.spent += policy.least_effort(task)
        with suppress(StoppedError):
            while not self._product.finished and self.spent < end and not lease.stopped:
                self._product.step(lease)
            if self._product.finished:
                return self._product.answer(lease)
        return None

    def release(self) -> None:
        if self._product:
            self._product.release()
        self._product = None
