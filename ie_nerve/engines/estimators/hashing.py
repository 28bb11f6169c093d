"""ApproxMC, for models that are too rare to hit. It runs in a process that we pause and end."""

from __future__ import annotations

import marshal
import select
import subprocess
import sys
import time
from contextlib import suppress
from fractions import Fraction
from functools import cache
from importlib import metadata
from pathlib import Path

from ie_nerve._native import Control
from ie_nerve.engines.estimators.intervals import Interval
from ie_nerve.reduce.problem import Problem

TRUSTED_VERSIONS = ("4.1.24",)
"""Of pyapproxmc. 4.4.0 miscounts small formulas."""

_DRIVER = Path(__file__).with_name("approxmc_driver.py")
_POLL_SECONDS = 0.02
_LEAST_MEMORY = 64 << 20


class HashingError(Exception):
    """Says why ApproxMC gives no answer."""


@cache
def obstacle() -> str | None:
    """Why ApproxMC cannot be used here."""
    try:
        version = metadata.version("pyapproxmc")
    except metadata.PackageNotFoundError:
        return "it is not installed"
    return None if version in TRUSTED_VERSIONS else f"pyapproxmc {version} is not trusted"


class Hashing:
    """One run on a problem without weights. It fails with at most the `risk`."""

    def __init__(self, problem: Problem, error: float, risk: float, seed: int, memory: int) -> None:
        self._error = min(error, 1)  # Its proof goes no further.
        shown, memory = problem.shown, max(memory, _LEAST_MEMORY)
        try:
            self._process = subprocess.Popen(
                [sys.executable, str(_DRIVER)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
        except OSError as failure:
            raise HashingError(f"it could not be started: {failure.strerror}") from None
        self._send(marshal.dumps((problem.clauses.packed, shown, self._error, risk, seed, memory)))

    def work(self, seconds: float, control: Control) -> Interval | None:
        """Waits for so many seconds of the clock. The run then goes on until it is paused."""
        output = self._process.stdout
        assert output
        self._send(b"g")
        end = time.monotonic() + seconds
        while not select.select([output], [], [], min(seconds, _POLL_SECONDS))[0]:
            if control.stopped or time.monotonic() >= end:
                return None
        line = output.readline().decode().strip()
        if not line[:1].isdigit():
            raise HashingError(line or "it ended without an answer, perhaps for lack of memory")
        cells, hashes = map(int, line.split())
        middle, factor = cells << hashes, 1 + Fraction(self._error)
        return Interval.around(middle / factor, middle * factor, "hashing")

    def pause(self) -> None:
        self._send(b"p")

    def close(self) -> None:
        with suppress(BrokenPipeError), self._process:
            pass

    def _send(self, data: bytes) -> None:
        assert self._process.stdin
        with suppress(BrokenPipeError):  # Its silence is reported by `work`.
            self._process.stdin.write(data)
            self._process.stdin.flush()
