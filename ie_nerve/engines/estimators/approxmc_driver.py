"""A script: one run of ApproxMC, which cannot be trusted to stop by itself.

Stdin brings the marshalled task, and then a byte whenever the run shall go on (g) or pause (p).
Stdout gets a line: the cells and the hashes, or why there are none. The run is a child of this
process, which ends it when stdin closes, and so also when the caller is killed.
"""

import marshal
import os
import resource
import signal
import sys
from array import array


def estimate(packed: bytes, shown: int, error: float, risk: float, seed: int) -> tuple[int, int]:
    import pyapproxmc

    counter = pyapproxmc.Counter(seed=seed, epsilon=error, delta=risk)
    counter.add_clause([shown, -shown])  # It only projects on variables that it has seen.
    counter.add_clauses(array("i", packed))
    cells, hashes = counter.count(list(range(1, shown + 1)))
    return cells, hashes


def answer(packed: bytes, shown: int, error: float, risk: float, seed: int, memory: int) -> str:
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    if sys.platform == "linux" and not 0 <= hard < memory:
        resource.setrlimit(resource.RLIMIT_DATA, (memory, hard))
    # Some releases miscount this formula, which has 24 models over 6 variables.
    known = array("i", [1, 2, 0, -2, 3, 0, -1, -3, 4, 0]).tobytes()
    cells, hashes = estimate(known, 6, 0.8, 0.2, 1)
    if cells << hashes != 24:
        return "it miscounts a known formula"
    return "{} {}".format(*estimate(packed, shown, error, risk, seed))


def main() -> None:
    commands = sys.stdin.buffer
    task = marshal.load(commands)
    if not (child := os.fork()):
        output = os.dup(1)
        os.dup2(2, 1)  # ApproxMC logs to stdout.
        try:
            os.write(output, f"{answer(*task)}\n".encode())
        finally:
            os._exit(0)
    os.close(1)
    try:
        while command := commands.read(1):
            os.kill(child, signal.SIGCONT if command == b"g" else signal.SIGSTOP)
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


if __name__ == "__main__":
    main()
