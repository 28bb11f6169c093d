"""Counts many files on a cluster, each as one job that carries the file's bytes."""

from __future__ import annotations

import sys
import time

from ie_nerve.batches.discovery import STDIN
from ie_nerve.batches.pool import POLL_SECONDS, lost_result
from ie_nerve.batches.result import Result
from ie_nerve.batches.task import FileTask, run_task
from ie_nerve.cluster.connection import Cluster
from ie_nerve.cluster.remote import Site
from ie_nerve.formula import ceilings
from ie_nerve.limits.worker import JobLost

_JOBS_PER_SLOT = 2  # One runs, and the next is already there.
_CHUNK_BYTES = 1 << 20


class ClusterPool:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._unread: list[tuple[int, Result]] = []

    def has_room(self) -> bool:
        return not self._unread and self._cluster.running < _JOBS_PER_SLOT * self._cluster.slots

    def submit(self, ticket: int, task: FileTask) -> None:
        try:
            loaded = task._replace(content=_content(task.path))
        except OSError as error:
            cause = f"cannot be read: {error.strerror}"
            self._unread.append((ticket, task.blank("error").with_error(cause)))
        else:
            stub = ticket, task, time.monotonic()
            self._cluster.submit(stub, _count_file, loaded, task.limits.seconds)

    def collect(self) -> list[tuple[int, Result]]:
        finished, self._unread = self._unread, []
        for (ticket, task, start), answer in self._cluster.collect(0 if finished else POLL_SECONDS):
            if isinstance(answer, JobLost):
                answer = lost_result(task, answer, time.monotonic() - start)
            finished.append((ticket, answer))
        return finished

    def close(self) -> None:
        self._cluster.close()


def _content(path: str) -> bytes:
    content = bytearray()
    with open(sys.stdin.fileno() if path == STDIN else path, "rb", closefd=path != STDIN) as file:
        while chunk := file.read(_CHUNK_BYTES):
            content += chunk
            if len(content) > ceilings.TEXT_BYTES:
                raise OSError(0, f"it is past the limit on size ({ceilings.TEXT_BYTES:,} bytes)")
    return bytes(content)


def _count_file(task: FileTask, site: Site) -> Result:
    own = task.limits._replace(memory=task.limits.memory or site.memory, threads=1)
    return run_task(task._replace(limits=own), site.give_up)
