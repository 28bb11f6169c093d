import gzip
import os
import signal
import subprocess
import sys

import pytest
from processes import COMMAND, hopeless, ienerve, records, start, wait_for, writing_end

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_DATA")

# A child inherits the peak of its parent, so the measuring parent must be small.
PEAK = """import os, sys
pid = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ)
print(os.wait4(pid, 0)[2].ru_maxrss * 1024)"""


def test_a_time_limit_gives_bounds_and_no_count():
    done = ienerve("count", "-", "--timeout", 0.3, "--format", "json", input=hopeless())
    [record] = records(done.stdout)
    assert (done.returncode, record["status"], record["count"]) == (3, "timeout", None)
    assert 0 <= int(record["lower"]) < int(record["upper"]) <= 2**400


def test_the_time_limit_ends_a_read_that_blocks():
    with start("count", "-", "--timeout", 0.1) as process:
        assert process.wait(60) == 3
        assert process.stdout.read() == "" and "time limit" in process.stderr.read()


@on_linux
def test_the_memory_limit_holds_while_reading(tmp_path):
    lines = b"".join(b"%d 2 3 4 5 6 7 8 9 0\n" % (each % 997 + 1) for each in range(100_000))
    (tmp_path / "large.cnf").write_bytes(gzip.compress(lines, 1) * 40)
    arguments = "count", tmp_path / "large.cnf", "--memory", "64M", "--format", "json"
    done = subprocess.run([sys.executable, "-c", PEAK, *COMMAND, *arguments], capture_output=True)
    record, peak = records(done.stdout)
    assert record["status"] == "memory" and peak < 1.1 * 64 * 2**20


@pytest.mark.parametrize(
    ("number", "status", "first_line"), [(signal.SIGTERM, 3, "s UNKNOWN"), (signal.SIGINT, 130, "")]
)
def test_signals_end_one_count(tmp_path, number, status, first_line):
    os.mkfifo(pipe := tmp_path / "pipe")
    with start("count", pipe, "--format", "competition") as process:
        with open(wait_for(lambda: writing_end(process, pipe)), "w") as file:
            file.write(hopeless())
        process.send_signal(number)
        output, errors = process.communicate(timeout=60)
    assert (process.returncode, output.partition("\n")[0]) == (status, first_line)
    assert "Traceback" not in errors


@pytest.mark.parametrize(
    ("limits", "work", "printed"),
    [
        ("seconds=0.05", "while True: pass", "None timeout"),
        ("seconds=0.05", "pthread_sigmask(SIG_BLOCK, [SIGALRM]); sleep(600)", "gave up: timeout"),
        pytest.param("memory=100 << 20", "b'x' * (200 << 20)", "None memory", marks=on_linux),
    ],
)
def test_the_guard_ends_work_that_ignores_it(limits, work, printed):
    script = f"""
import os
from signal import SIG_BLOCK, SIGALRM, pthread_sigmask
from time import sleep
from ie_nerve.limits.guard import Guard, Limits

def work():
    {work}
    return "finished"

guard = Guard(Limits({limits}), lambda limit: os._exit(print("gave up:", limit, flush=True) or 0))
print(guard.run(work), guard.reached)
b"x" * (120 << 20)  # The cap is lifted again.
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.stdout.decode().strip(), done.returncode) == (printed, 0)
