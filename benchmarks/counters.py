"""Times one counter on one file, as a whole process with default settings.

ienerve starts from the file as it is. The others are handed it unpacked and cleaned, outside the
measured time.
"""

import subprocess
import sys
from fractions import Fraction
from functools import cache
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.results import Result
from ie_nerve.batches.count_text import count_text
from ie_nerve.comparing.peers.counters import PEERS, PeerInput, ask_peer
from ie_nerve.comparing.peers.process import Run, run_limited

OURS = "ienerve"
REFERENCE = "reference"
IENERVE = [str(Path(sys.executable).with_name("ienerve"))]

_REFERENCE_VARIABLES = 1024


class Setup(NamedTuple):
    folder: Path
    seconds: float
    memory: int
    reference: Path | None = None


def measure(counter: str, file: str, given: PeerInput, setup: Setup) -> Result:
    result = Result(file, counter, version(counter), setup.seconds, "unsupported")
    if counter == OURS:
        command = [*IENERVE, "count", "--jobs", "1", str(setup.folder / file)]
        run = run_limited(command, seconds=setup.seconds, memory=setup.memory)
        return _of_run(result, run, run.stdout.strip())
    if counter == REFERENCE:
        return _reference(result, given, setup)
    answer, peer_run = ask_peer(counter, given, seconds=setup.seconds, memory=setup.memory)
    if peer_run:
        result = _of_run(result, peer_run, "" if answer.count is None else count_text(answer.count))
    return result._replace(status=answer.status, tolerance=answer.tolerance, note=answer.note)


@cache
def version(counter: str) -> str:
    if counter == REFERENCE:
        return ""
    if counter != OURS:
        return metadata.version(PEERS[counter].package)
    try:
        describe = ["git", "-C", str(Path(__file__).parent), "describe", "--always", "--dirty"]
        commit = subprocess.run(describe, capture_output=True, text=True).stdout.strip()
    except OSError:
        commit = ""
    return f"{metadata.version(OURS)} {commit}".strip()


def _of_run(result: Result, run: Run, count: str) -> Result:
    return result._replace(
        status=run.status,
        seconds=round(run.seconds, 4),
        peak_bytes=run.peak_bytes,
        count=count if run.status == "ok" else "",
        note=run.note,
    )


def _reference(result: Result, given: PeerInput, setup: Setup) -> Result:
    """The better of `BINARY FILE mixed` and `BINARY FILE walk`.

    Either prints n and then lines `d c`, and the count is the sum of c * 2^(n - d).
    """
    formula = given.formula
    is_plain = formula.mode == "mc" and formula.terms is None and not formula.xors
    if not is_plain or formula.variables > _REFERENCE_VARIABLES:
        return result
    with TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        path.write_text(given.dimacs(directives=False))
        for mode in ("mixed", "walk"):
            # The second mode matters only while it can still be the better one.
            command = [str(setup.reference), str(path), mode]
            run = run_limited(command, seconds=result.cost, memory=setup.memory)
            if run.status == "ok":
                variables, *terms = map(int, run.stdout.split())
                pairs = zip(terms[::2], terms[1::2], strict=True)
                # A truth table that is wider than its variables gives a d above n.
                count = sum(times * Fraction(2) ** (variables - fixed) for fixed, times in pairs)
                result = _of_run(result, run, count_text(count))._replace(note=mode)
            elif not result.solved:
                result = _of_run(result, run, "")
    return result
