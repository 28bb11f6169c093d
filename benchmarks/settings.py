"""ienerve against itself: the planner beside forced engines, and two threads beside one."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from benchmarks.counters import IENERVE
from benchmarks.results import family_of
from ie_nerve.comparing.peers.process import Run, run_limited

_FACTOR, _SLACK = 1.5, 0.05  # `auto` may take so many times the best forced engine, plus seconds.
_MEMORY = 4 << 30


def planner(folder: Path, files: list[str], seconds: float) -> Iterator[str]:
    """A forced engine runs only for as long as it could still beat `auto` by too much."""
    kept = 0
    for file in files:
        auto = _count(folder / file, seconds, "--jobs", "1")
        allowed = (auto.seconds - _SLACK) / _FACTOR
        for engine in ("search", "tables", "nerve") if allowed > 0 else ():
            forced = _count(folder / file, allowed, "--jobs", "1", "--engine", engine)
            if forced.status == "ok" and forced.seconds < allowed:
                yield f"{file}: auto {auto.seconds:.2f} s, {engine} {forced.seconds:.2f} s"
                break
        else:
            kept += 1
    yield (
        f"On {kept} of {len(files)} files, auto takes at most {_FACTOR} times the best forced "
        f"engine plus {1000 * _SLACK:.0f} ms."
    )


def threads(folder: Path, files: list[str], seconds: float) -> Iterator[str]:
    gains = defaultdict(list)
    for file in files:
        one, two = (_count(folder / file, seconds, "--jobs", jobs) for jobs in "12")
        if one.status == two.status == "ok" and one.stdout != two.stdout:
            raise RuntimeError(f"{file}: one thread and two give different counts")
        gains[family_of(file)].append(one.seconds / two.seconds)
        yield f"{file}: {one.seconds:.1f} s on one thread, {two.seconds:.1f} s on two"
    for family, each in gains.items():
        yield f"{family}: two threads gain {geometric_mean(each):.2f} on {len(each)} files"


def _count(path: Path, seconds: float, *options: str) -> Run:
    return run_limited([*IENERVE, "count", *options, str(path)], seconds=seconds, memory=_MEMORY)
