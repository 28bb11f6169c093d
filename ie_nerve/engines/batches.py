"""Marginals a batch of variables at a time.

A count is often quick because preprocessing resolves most gates away, and marginals must keep
them. But keeping a few costs little, and each answer also tells of all others that survive.
"""

from __future__ import annotations

from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Engine
from ie_nerve.engines.stepwise import Paused, Stepwise


class BatchesJob(Stepwise):
    method = "batches"

    def _steps(self) -> Paused[Answer]:
        return (yield from self._answer_to(self.task))


ENGINE = Engine("batches", ("marginals",), lambda *given: [BatchesJob(*given)], True, True)
