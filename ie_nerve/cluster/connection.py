"""The client's side of a Dask cluster: hands out jobs, and gives each answer back exactly once.

Dask runs the tasks of a lost worker again by itself, under the same future. Answers are taken
from futures only, so a job that ran twice still counts once.
"""

from __future__ import annotations

import json
import logging
import math
import os
import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import Any

from ie_nerve.cluster.remote import Site, own_version, perform
from ie_nerve.formula.errors import InputError
from ie_nerve.limits.machine import bound_thread_stacks
from ie_nerve.limits.worker import JobLost

_CONNECT_SECONDS = 5
_FILE_POLL_SECONDS = 0.1
_CLOSE_SECONDS = 1
_CENSUS_SECONDS = 1.0


class Cluster:
    """Whatever is wrong with the cluster itself raises an InputError that names its address."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        self._address = address
        self._warn = warn
        self._tickets: dict[Any, Any] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._shared: Any = b""
        self._slots = 1
        self._counted_at = -math.inf
        self._client = _connect(address)
        try:
            self._check_versions()
        except BaseException:
            self.close()
            raise

    @property
    def running(self) -> int:
        return len(self._tickets)

    @property
    def slots(self) -> int:
        """The workers' threads. At least 1, since waiting work makes an adaptive cluster grow."""
        if time.monotonic() > self._counted_at + _CENSUS_SECONDS:
            slots = sum(self._ask(self._client.nthreads).values())
            if self._slots and not slots:
                self._warn(f"{self._address}: waiting for workers")
            self._slots, self._counted_at = slots, time.monotonic()
        return max(self._slots, 1)

    def share(self, value: object) -> None:
        """Sends what all later jobs need once. Unlike scattered data, it survives any worker."""
        self._shared = self._ask(self._client.submit, bytes, pickle.dumps(value), pure=False)

    def submit(
        self,
        ticket: object,
        function: Callable[[Any, Site], object],
        argument: object,
        seconds: float | None = None,
    ) -> None:
        # Pickled here, since Dask would search the argument for tasks and keys.
        arguments = own_version(), pickle.dumps((function, argument)), seconds, self._shared
        future = self._ask(self._client.submit, perform, *arguments, pure=False)
        self._tickets[future] = ticket
        future.add_done_callback(self._finished.put)

    def collect(self, seconds: float) -> list[tuple[Any, Any]]:
        """The tickets of finished jobs, each with its answer or a JobLost."""
        futures = []
        with suppress(Empty):
            futures.append(self._finished.get(timeout=seconds))
            while True:
                futures.append(self._finished.get_nowait())
        if self._client.status != "running":
            raise self._lost()
        answers = [(future, self._answer(future)) for future in futures]
        return [(self._tickets.pop(future), each) for future, each in answers if each is not None]

    def close(self) -> None:
        """The scheduler cancels the tasks of a client that has left."""
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_SECONDS)

    def _answer(self, future: Any) -> Any:
        """None if the answer was lost with its worker before it was fetched."""
        from distributed import KilledWorker

        try:
            answer = future.result(timeout=_CENSUS_SECONDS)
        except KilledWorker as error:
            return JobLost("error", f"{error.allowed_failures + 1} workers died while counting it")
        except CancelledError:
            raise self._lost() from None
        except Exception as error:
            if future.status == "error":
                raise InputError(f"a worker cannot run ienerve: {error!r}", self._address) from None
            future.add_done_callback(self._finished.put)
            return None
        if isinstance(answer, str):
            raise self._other_version("a worker", answer)
        return pickle.loads(answer)

    def _check_versions(self) -> None:
        """Workers that join later are checked with each job."""
        found = self._ask(self._client.run, version, "ienerve", on_error="return")
        for worker, answer in found.items():
            if isinstance(answer, ImportError):
                raise InputError(f"the worker {worker} has no ienerve installed", self._address)
            if isinstance(answer, str) and answer != own_version():
                raise self._other_version(f"the worker {worker}", answer)

    def _ask(self, method: Callable[..., Any], *arguments: object, **options: object) -> Any:
        if self._client.status != "running":
            raise self._lost()
        try:
            return method(*arguments, **options)
        except Exception as error:  # Dask has no base class for its errors.
            raise InputError(f"the scheduler failed: {error}", self._address) from None

    def _lost(self) -> InputError:
        return InputError("the scheduler is gone, or has cancelled the work", self._address)

    def _other_version(self, who: str, found: str) -> InputError:
        return InputError(f"{who} has ienerve {found}, but this is {own_version()}", self._address)


def _connect(address: str) -> Any:
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("--scheduler needs an address, such as tcp://host:8786")
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'ienerve[cluster]'") from None
    if not os.environ.get("IENERVE_DASK_LOG"):
        logging.disable()
        warnings.filterwarnings("ignore", module="distributed")

    class Visitor(Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's own closes a client that never connected, which can hang and then fail."""

    bound_thread_stacks()
    target = _address_in(address) if _is_file(address) else address
    try:
        return Visitor(target, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = str(error.__cause__ or error).rpartition(">: ")[2]
        raise InputError(f"cannot reach the scheduler: {cause}", address) from None


def _is_file(given: str) -> bool:
    is_path = "/" in given or given.lower().endswith(".json") or os.path.isfile(given)
    return is_path and "://" not in given


def _address_in(path: str) -> str:
    """From a scheduler file. A job script may only just have started the scheduler that writes it.

    Dask's own client would wait for the file without end.
    """
    deadline = time.monotonic() + _CONNECT_SECONDS
    while True:
        try:
            with open(path, "rb") as file:
                address = json.load(file)["address"]
            if isinstance(address, str) and address.strip():
                return address
            raise ValueError(address)
        except OSError as error:
            cause = f"cannot be read: {error.strerror}"
        except (ValueError, LookupError, TypeError):
            cause = "this is no scheduler file: it gives no address"
        if time.monotonic() > deadline:
            raise InputError(cause, path)
        time.sleep(_FILE_POLL_SECONDS)
