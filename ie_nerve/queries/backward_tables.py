"""All marginals of a sparse component, by going through the tables engine's plan and back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.circuits import Tape
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.tables_engine import Tables
from ie_nerve.counting.numbers import Value
from ie_nerve.queries.endings import check

PLANNING_SHARE = 0.25
"""Of a round's effort, for a better order."""
CACHED_BYTES = 1 << 25
TOLERATED_GROWTH = 1.1
"""Above so many bytes, a further variable is fixed if the work grows by at most so much."""
LARGEST_BYTES = 1 << 30
MOST_FIXED = 40

_SECONDS_PER_ENTRY = 8e-9
_BYTES_PER_ENTRY = 16
_MODULUS_BITS = 62


class BackwardTables:
    """For a problem without hidden variables, whose weights are real."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self._tables = Tables(problem._replace(weights=None), control)
        pairs = cast("Sequence[tuple[int, int]]", problem.weights or [(1, 1)] * problem.variables)
        self._weights = [each for pair in pairs for each in pair]
        # No count is further from 0 than all assignments weigh. The rest is for sign and rounding.
        self._bits = 3 + sum(math.log2(max(1, abs(one) + abs(other))) for one, other in pairs)

    def estimate(self, effort: float) -> float:
        """The seconds that `marginals` would take, after some more planning."""
        self._tables.improve(PLANNING_SHARE * effort)
        if self._tables.plan is None:
            return math.inf
        entries = Tape(self._tables.plan, []).entries
        return _SECONDS_PER_ENTRY * entries * math.ceil(self._bits / _MODULUS_BITS)

    def marginals(self, control: Control) -> tuple[Value, list[Value]]:
        """The residues are put together by the Chinese remainder theorem."""
        tape = self._tape(min(control.memory, LARGEST_BYTES))
        counts, product, modulus = [0] * (len(self._weights) // 2 + 1), 1, (1 << _MODULUS_BITS) + 1
        while product.bit_length() <= self._bits:
            modulus -= 2
            if math.gcd(product, modulus) > 1:
                continue
            residues = tape.marginals([each % modulus for each in self._weights], modulus, control)
            check(control)
            inverse = pow(product, -1, modulus)
            counts = [
                count + (residue - count % modulus) * inverse % modulus * product
                for count, residue in zip(counts, residues, strict=True)
            ]
            product *= modulus
            control.progress = product.bit_length() / self._bits
        *marginals, total = (each - product if 2 * each > product else each for each in counts)
        return total, [*marginals]

    def _tape(self, memory: int) -> Tape:
        plan = self._tables.plan
        assert plan is not None
        fixed: list[int] = []
        tape = Tape(plan, fixed)
        while (size := _BYTES_PER_ENTRY * tape.entries) > min(memory, CACHED_BYTES):
            variable = plan.best_to_fix(fixed) if len(fixed) < MOST_FIXED else None
            smaller = None if variable is None else Tape(plan, [*fixed, variable])
            if size <= memory and not (
                smaller and 2 * smaller.entries <= TOLERATED_GROWTH * tape.entries
            ):
                break
            if variable is None or smaller is None:
                raise MemoryError
            fixed, tape = [*fixed, variable], smaller
        return tape
