"""What runs on a Dask worker.

Dask can neither limit nor interrupt a running task: cancelling only marks it. So each thread of
a Dask worker hands its jobs to a process of its own, and ends that when it sees the mark.
"""

from __future__ import annotations

import pickle
import threading
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from ie_nerve.limits import machine
from ie_nerve.limits.guard import GiveUp
from ie_nerve.limits.worker import JobLost, Worker

_POLL_SECONDS = 0.1
_CLOSED = ("closing", "closed")
_local = threading.local()


class Site(NamedTuple):
    """What a job finds where it runs: its share of the memory, and what `Cluster.share` sent."""

    memory: int
    shared: bytes
    give_up: GiveUp


@cache
def own_version() -> str:
    return version("ienerve")


def perform(expected: str, job: bytes, seconds: float | None, shared: bytes) -> bytes | str:
    """The pickled answer or JobLost, or else this worker's version if it is not the expected one.

    Every release must keep this name and signature, so that it can tell another its version.
    """
    from distributed import Reschedule, get_worker

    if own_version() != expected:
        return own_version()
    host = get_worker()
    task = host.state.tasks.get(host.get_current_task())
    threads = host.state.nthreads
    memory = machine.memory_share(threads)
    if host.memory_manager.memory_limit:
        memory = min(memory, host.memory_manager.memory_limit // threads)

    worker = _own_worker()
    worker.start(_run, (job, memory, shared), seconds)
    try:
        while not worker.connection.poll(_POLL_SECONDS) and not worker.frozen:
            # A worker that is retiring goes on until it is closed.
            if task is None or task.state == "cancelled" or host.status.name in _CLOSED:
                worker.close()
                raise Reschedule  # If Dask still wants the job, it runs it elsewhere.
        answer = worker.answer()
    except JobLost as loss:
        answer = loss
        worker.close()
    if worker.spent:
        worker.close()
    return pickle.dumps(answer)


def _own_worker() -> Worker:
    worker: Worker | None = getattr(_local, "worker", None)
    if worker is None or not worker.alive:
        worker = _local.worker = Worker()
    return worker


def _run(parcel: tuple[bytes, int, bytes], give_up: GiveUp) -> object:
    job, memory, shared = parcel
    function: Callable[[Any, Site], object]
    function, argument = pickle.loads(job)
    return function(argument, Site(memory, shared, give_up))
