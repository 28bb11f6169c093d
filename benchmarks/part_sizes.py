"""Splits a random formula once, as a cluster would, and times each part on one core.

python benchmarks/part_sizes.py VARIABLES CLAUSES WIDTH CORES
"""

from __future__ import annotations

import statistics
import sys
import time
from random import Random

from ie_nerve.cluster.bundles import split_part
from ie_nerve.cluster.one_formula import FIRST_ALLOWANCE
from ie_nerve.cluster.parts import Part, whole
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.entry import count_formula
from ie_nerve.planner.outcome import Real


def timed(formula: Formula, part: Part) -> tuple[Real, float]:
    start = time.process_time()
    count = count_formula(part.of(formula)).count
    assert count is not None
    return part.sign * count, time.process_time() - start


def main(variables: int, clauses: int, width: int, cores: int) -> None:
    random = Random(1)
    chosen = (random.sample(range(1, variables + 1), width) for _ in range(clauses))
    signed = ([random.choice((1, -1)) * variable for variable in each] for each in chosen)
    formula = Formula(variables, Clauses.of(signed))
    count, undivided = timed(formula, whole(formula))
    parts = split_part(formula, whole(formula), FIRST_ALLOWANCE, "auto", cores)
    counts, seconds = zip(*(timed(formula, part) for part in parts), strict=True)
    if sum(counts) != count:
        sys.exit("the parts do not add up")
    print(f"whole: {undivided:.2f} s; {len(parts)} parts: {sum(seconds):.2f} s")
    print(f"median part: {statistics.median(seconds):.3f} s; longest: {max(seconds):.3f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
