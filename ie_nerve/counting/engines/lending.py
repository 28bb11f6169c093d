"""Search on several threads: helpers count the outermost branches that it has not yet reached.

A helper plans its branch afresh. The search never waits for one, so it is never slower for them.
"""

from __future__ import annotations

from threading import Thread

from ie_nerve._native import Control, search
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines.engine import CountBranch


class _Helper(Thread):
    def __init__(
        self, loan: tuple[int, int], branch: Problem, control: Control, count: CountBranch
    ) -> None:
        super().__init__(daemon=True)
        self.loan, self.control = loan, control
        self.threads = control.threads
        self._branch, self._count = branch, count
        self.result: Bounds | None = None

    def run(self) -> None:
        self.result = self._count(self._branch, self.control)


class Lender:
    """The helpers of one search. They borrow half of its memory, and all threads but one."""

    def __init__(self, counter: search.Counter, control: Control, count: CountBranch) -> None:
        self._counter, self._control, self._count = counter, control, count
        self._helpers: list[_Helper] = []
        self._borrowed = control.memory // 2
        self._threads = control.threads - 1
        control.memory -= self._borrowed
        control.threads = 1
        self.repaid = 0

    def attend(self) -> None:
        """Collects the finished branches, and lends new ones to the threads that are free."""
        for helper in list(self._helpers):
            if not self._counter.is_owed(helper.loan):
                helper.control.stop()
            helper.control.memory = min(helper.control.memory, self._control.memory)
            if not helper.is_alive():
                self._helpers.remove(helper)
                if helper.result and helper.result.exact:
                    self._counter.repay(helper.loan, helper.result.lower)
                    self.repaid += 1

        free = self._threads - sum(helper.threads for helper in self._helpers)
        while free > 0 and (lent := self._counter.lend()):
            # An outer branch is about as much work as all inner ones together.
            threads = (free + 1) // 2
            memory = self._borrowed * threads // self._threads
            control = Control(self._control.seconds_left, memory, threads)
            helper = _Helper(lent[0], Problem.from_kernel(lent[1]), control, self._count)
            try:
                helper.start()
            except RuntimeError:  # The system has no more threads to give.
                return
            self._helpers.append(helper)
            free -= threads

    def close(self) -> None:
        for helper in self._helpers:
            helper.control.stop()
        for helper in self._helpers:
            helper.join()
        self._control.memory += self._borrowed
        self._control.threads = self._threads + 1
