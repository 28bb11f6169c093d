"""Runs a command to its end or to a limit, through the supervisor."""

from __future__ import annotations

import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, cast

from ie_nerve.comparing.answers import LIMIT_NOTES, Status

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_LONGEST_NOTE = 200


class Run(NamedTuple):
    """`seconds` is wall time from the start of the process to its end."""

    status: Status
    exit_code: int
    seconds: float
    peak_bytes: int
    stdout: str
    note: str


def run_limited(command: list[str], *, seconds: float, memory: int) -> Run:
    """`memory` limits resident bytes. The command does not outlive the caller."""
    with TemporaryDirectory(prefix="ienerve-") as folder:
        stdout, stderr = Path(folder, "stdout"), Path(folder, "stderr")
        arguments = map(str, (_SUPERVISOR, seconds, memory, stdout, stderr))
        # Leaving this block closes the supervisor's stdin, which is its sign to stop.
        with subprocess.Popen(
            [sys.executable, "-I", "-S", *arguments, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        ) as supervisor:
            assert supervisor.stdout
            report = supervisor.stdout.read().decode(errors="replace")
        if supervisor.returncode:
            return Run("error", supervisor.returncode, 0.0, 0, "", _last_line(report))
        status, code, elapsed, peak = report.split()
        note = _failure(int(code), stderr) if status == "error" else LIMIT_NOTES.get(status, "")
        output = stdout.read_text(errors="replace")
        return Run(cast(Status, status), int(code), float(elapsed), int(peak), output, note)


def _failure(code: int, stderr: Path) -> str:
    if code < 0:
        return f"ended by a signal: {signal.strsignal(-code)}"
    return _last_line(stderr.read_text(errors="replace")) or f"exit status {code}"


def _last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2][:_LONGEST_NOTE]
