"""Runs `ienerve` as a user does, and watches its processes."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from random import Random

import psutil
from families import random_clauses

COMMAND = [sys.executable, "-m", "ie_nerve"]
THREE_MODELS = "p cnf 2 1\n1 2 0\n"
AWKWARD_FILES = [
    f"{name}.cnf"
    for name in ("a b", "a,b", 'a"b', "[red]x", "<&>", "=1+1", "-x", " x", "a\nb", "\x1b[1m", "é")
] + [r"\x41.cnf", os.fsdecode(b"caf\xe9.cnf") if sys.platform == "linux" else "cafe.cnf"]


def ienerve(*arguments, **options):
    options.setdefault("input", "")
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def start(*arguments, **options):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.Popen(command, encoding="utf-8", **pipes | options)


def records(text):
    return [json.loads(line) for line in text.splitlines()]


def dimacs(variables, clauses):
    lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(lines)


def hopeless():
    return dimacs(400, random_clauses(Random(1), 400, 800, 3))


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return found


def children(process):
    return psutil.Process(process.pid).children(recursive=True)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def writing_end(process, path):
    """Of a named pipe, or None while the process has not begun to read it."""
    assert process.poll() is None
    with suppress(OSError):
        return os.open(path, os.O_WRONLY | os.O_NONBLOCK)
    return None
