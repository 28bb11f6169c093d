"""A script: calls one peer with its default settings, and prints the count and the seconds.

    python driver.py PEER MODE FOLDER VARIABLES

FOLDER holds the input in the form that the peer takes most quickly. Benchmarks time this whole
process, so it imports nothing but the peer and does no work that its caller can do.
"""

import os
import sys
import time

TYPE_CHECKING = False  # Spares importing typing.
if TYPE_CHECKING:
    from typing import Any


def ganak(mode: str, folder: str, variables: int) -> object:
    import pyganak

    counter = pyganak.WeightedCounter() if "w" in mode else pyganak.Counter()
    counter.new_vars(variables)
    counter.add_clauses(_load(folder, "clauses"))
    if "p" in mode:
        counter.set_sampling_set(_load(folder, "shown"))
    if "w" in mode:
        for literal, weight in _load(folder, "weights"):
            counter.set_lit_weight(literal, float(weight))
    return counter.count()


def d4(mode: str, folder: str, variables: int) -> object:
    import py_d4

    solver = py_d4.Solver(os.path.join(folder, "formula.cnf"))
    if mode != "mc":
        kind = py_d4.WeightType.COMPLEX if mode == "complex" else py_d4.WeightType.FLOAT
        solver.setWeights(dict(_load(folder, "weights")), kind)
    return solver.count().getResult()


def tididi(mode: str, folder: str, variables: int) -> object:
    import tididi_cnf

    return tididi_cnf.count_file(os.path.join(folder, "formula.cnf"), mode=mode).count


def _load(folder: str, name: str) -> "list[Any]":
    import marshal

    with open(os.path.join(folder, name), "rb") as file:
        items: list[Any] = marshal.loads(file.read())
    return items


def main(peer: str, mode: str, folder: str, variables: str) -> None:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)  # pyganak passes its count through decimal text.
    answer = os.dup(1)
    os.dup2(2, 1)  # The peers log to stdout.
    start = time.monotonic()
    count = {"ganak": ganak, "d4": d4, "tididi": tididi}[peer](mode, folder, int(variables))
    with open(answer, "w") as file:
        print(count, time.monotonic() - start, file=file)
    os._exit(0)  # Freeing the peer's memory is not part of counting.


if __name__ == "__main__":
    main(*sys.argv[1:])
