"""A script: runs one command under limits, and prints how it ended, its time and its memory.

    python supervisor.py SECONDS BYTES STDOUT STDERR COMMAND...

It is a process apart for two reasons. It outlives a killed caller, sees its stdin close and ends
the command. And it is small: the system counts a parent's memory into the peak of its child.
"""

import os
import select
import signal
import sys
import time

_POLL_SECONDS = 0.02
_BYTES_PER_UNIT = 1 if sys.platform == "darwin" else 1024  # The unit of ru_maxrss.


def resident_bytes(pid: int) -> int:
    """0 where the system does not tell. The limit then applies only to the final peak."""
    try:
        with open(f"/proc/{pid}/statm", "rb") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def supervise(seconds: float, memory: int, stdout: str, stderr: str, command: list[str]) -> str:
    signals, wakeup = os.pipe()
    os.set_blocking(wakeup, False)
    signal.set_wakeup_fd(wakeup)
    for number in (signal.SIGCHLD, signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, lambda *_: None)

    writing = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
    files = [(0, os.devnull, os.O_RDONLY), (1, stdout, writing), (2, stderr, writing)]
    actions = [(os.POSIX_SPAWN_OPEN, *each, 0o600) for each in files]
    start = time.monotonic()
    pid = os.posix_spawnp(command[0], command, os.environ, file_actions=actions, setpgroup=0)

    limit = None
    while not (ended := os.wait4(pid, os.WNOHANG))[0]:
        left = start + seconds - time.monotonic()
        ready = select.select([0, signals], [], [], max(0, min(left, _POLL_SECONDS)))[0]
        if 0 in ready or (ready and set(os.read(signals, 64)) != {signal.SIGCHLD}):
            limit = "error"
        elif left <= 0:
            limit = "timeout"
        elif resident_bytes(pid) > memory:
            limit = "memory"
        if limit:
            os.killpg(pid, signal.SIGKILL)
            ended = os.wait4(pid, 0)
            break
    elapsed = min(time.monotonic() - start, seconds)
    code, peak = os.waitstatus_to_exitcode(ended[1]), ended[2].ru_maxrss * _BYTES_PER_UNIT
    status = limit or ("memory" if peak > memory else "error" if code else "ok")
    return f"{status} {code} {elapsed} {peak}"


if __name__ == "__main__":
    print(supervise(float(sys.argv[1]), int(sys.argv[2]), sys.argv[3], sys.argv[4], sys.argv[5:]))
