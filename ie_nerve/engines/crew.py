"""The further threads of one count. They stay with the job that last had them, between its turns.

So they are never idle while the main thread plans, preprocesses or runs an engine that has no use
for them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Thread

from ie_nerve._native import Control

Shift = Callable[[int, Control], object]
"""What one thread does in its seat, from 1 on, until the lease stops or the job has ended.

It raises nothing.
"""


class Crew:
    def __init__(self) -> None:
        self.employer: object = None
        self.has_news = False
        """Whether the employer's job has ended or failed, and so should have the next turn."""
        self._threads: list[Thread] = []
        self._lease = Control()
        self._terms: tuple[Shift, Control] | None = None

    def hire(self, employer: object, shift: Shift, lease: Control) -> None:
        """All threads of the lease but one. The crew must have been dismissed."""
        self.employer = employer
        self._terms = shift, lease
        self._lease = lease.lease(1, shows_progress=False)
        for seat in range(1, lease.threads):
            thread = Thread(target=partial(self._work, shift, seat, self._lease), daemon=True)
            try:
                thread.start()
            except RuntimeError:  # The system has no more threads to give.
                break
            self._threads.append(thread)

    def dismiss(self) -> None:
        """Waits for the threads. Their work is kept."""
        self._lease.stop()
        while self._threads:
            self._threads[-1].join()
            self._threads.pop()
        self.employer, self._terms, self.has_news = None, None, False

    @contextmanager
    def resting(self, employer: object) -> Iterator[None]:
        """Meanwhile no thread works for this employer."""
        if terms := self._terms if employer is self.employer else None:
            self.dismiss()
        yield
        if terms:
            self.hire(employer, *terms)

    def _work(self, shift: Shift, seat: int, lease: Control) -> None:
        shift(seat, lease)
        if not lease.stopped:
            self.has_news = True
