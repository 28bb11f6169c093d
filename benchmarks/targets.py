"""The speed figures that involve no peer: start-up, reading, and the gain from a second core."""

import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import median

from benchmarks.counters import IENERVE
from benchmarks.schedule import cores, pin
from data import generate
from ie_nerve.comparing.peers.process import run_limited

_TINY_FILE = Path(generate.__file__).with_name("paper.cnf")
_START_UP_ROUNDS = 21
_READ_SCRIPT = """
import sys, time
from ie_nerve.formula.dimacs import read_formula
start = time.perf_counter()
read_formula(sys.argv[1])
print(time.perf_counter() - start)
"""


def start_up() -> str:
    commands = [[*IENERVE, "count", str(_TINY_FILE)], [sys.executable, "-c", "import click"]]
    # In turns, so that a change in the machine's load falls on both.
    rounds = [[_time(command)[0] for command in commands] for _ in range(_START_UP_ROUNDS)]
    ours, click = map(median, zip(*rounds, strict=True))
    return (
        f"Start-up: a tiny count takes {1000 * ours:.0f} ms, {ours / click:.2f} times as long as "
        f"importing click (target: at most 2.5)."
    )


def reading(scratch: Path) -> str:
    random = Random(0)
    literals = [random.choice((1, -1)) * random.randint(1, 10**6) for _ in range(10**5)]
    block = "".join(
        f"{' '.join(map(str, literals[at : at + 10]))} 0\n" for at in range(0, 10**5, 10)
    )
    path = scratch / "large.cnf"
    path.write_text("p cnf 1000000 1000000\n" + 100 * block)
    command = [sys.executable, "-c", _READ_SCRIPT, str(path)]
    runs = [run_limited(command, seconds=60, memory=4 << 30) for _ in range(3)]
    return (
        f"Reading: 10 million literals ({path.stat().st_size / 1e6:.0f} MB of text) take "
        f"{median(float(run.stdout) for run in runs):.2f} s (target: under 1), and the process "
        f"peaks at {max(run.peak_bytes for run in runs) / 1e6:.0f} MB."
    )


def two_cores(files: list[Path]) -> Iterator[str]:
    """Two one-core runs side by side show what the machine can give, as cores share caches."""
    if len(cores()) < 2:
        yield "Two cores: not measured, as there is only one."
        return
    pin(cores()[:2])
    for file in files:
        one, two = ([*IENERVE, "count", "--jobs", jobs, str(file)] for jobs in "12")
        (alone, count), (side_by_side, _), (shared, again) = _time(one), _time(one, 2), _time(two)
        if count != again:
            raise RuntimeError(f"{file}: one core and two give different counts")
        gain, possible = alone / shared, 2 * alone / side_by_side
        yield (
            f"Two cores, {file.name}: {alone:.2f} s on one and {shared:.2f} s on two, a gain of "
            f"{gain:.2f}. Two runs side by side gain {possible:.2f}, so that is "
            f"{gain / possible:.0%} of what the machine gives."
        )


def hard_formula(scratch: Path) -> Path:
    """Takes a few seconds on one core."""
    path = scratch / "wide.cnf"
    path.write_text(generate.random_clauses(100, 340, 11).text())
    return path


def _time(command: list[str], copies: int = 1) -> tuple[float, bytes]:
    """The wall time of so many copies at once, and the output of one."""
    start = time.perf_counter()
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE) for _ in range(copies)]
    outputs = [process.communicate()[0] for process in processes]
    seconds = time.perf_counter() - start
    for process in processes:
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
    return seconds, outputs[0]
