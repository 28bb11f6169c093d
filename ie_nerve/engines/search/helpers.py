"""Search on several threads: helpers count the outermost branches that it has not yet reached.

A helper plans its branch afresh. The search never waits for one, so it is never slower for them.
"""

from __future__ import annotations

from contextlib import suppress
from math import inf
from threading import Thread

from ie_nerve._native import Control, search
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Planner
from ie_nerve.reduce.problem import Problem


class _Helper(Thread):
    def __init__(
        self, loan: tuple[int, int], branch: Problem, lease: Control, planner: Planner
    ) -> None:
        super().__init__(daemon=True)
        self.loan, self.lease = loan, lease
        self._branch, self._planner = branch, planner
        self.answer: Answer | None = None

    def run(self) -> None:
        with suppress(MemoryError):
            subplan = self._planner.start_branch(self._branch)
            try:
                self.answer = subplan.advance(inf, self.lease)
            finally:
                subplan.release()


class Helpers:
    """Those of one search. They take all its threads but one, and a share of the memory."""

    def __init__(self, counter: search.Counter, lease: Control, planner: Planner) -> None:
        self._counter, self._lease, self._planner = counter, lease, planner
        self._helpers: list[_Helper] = []
        self.threads = lease.threads - 1

    def attend(self) -> int:
        """Lends branches to the threads that are free. Returns how many have come back counted."""
        repaid = 0
        for helper in list(self._helpers):
            if not self._counter.is_owed(helper.loan):
                helper.lease.stop()
            if not helper.is_alive():
                self._helpers.remove(helper)
                if helper.answer and helper.answer.count is not None:
                    self._counter.repay(helper.loan, helper.answer.count)
                    repaid += 1

        free = self.threads - sum(helper.lease.threads for helper in self._helpers)
        while free > 0 and (lent := self._counter.lend()):
            # An outer branch is about as much work as all inner ones together.
            threads = (free + 1) // 2
            share = self._planner.policy.HELPER_MEMORY_SHARE * threads / self.threads
            lease = self._lease.lease(threads, share=share, shows_progress=False)
            helper = _Helper(lent[0], Problem.from_kernel(lent[1]), lease, self._planner)
            try:
                helper.start()
            except RuntimeError:  # The system has no more threads to give.
                break
            self._helpers.append(helper)
            free -= threads
        return repaid

    def close(self) -> None:
        for helper in self._helpers:
            helper.lease.stop()
        for helper in self._helpers:
            helper.join()
