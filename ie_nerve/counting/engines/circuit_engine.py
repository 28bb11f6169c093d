"""Counts by decision diagrams that follow the gates and one-sided definitions of a formula."""

from __future__ import annotations

from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines import diagram_count
from ie_nerve.counting.engines.diagram_count import DiagramCount, GivenUp
from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.reduce.parities import Parity

READING_SHARE = 0.5
"""Of a round, until the circuit is known."""
ENCODING_SHARE = 16
"""Where most variables encode constraints, other engines seldom get anywhere."""
CIRCUIT_SHARE = 0.5
"""Where most variables are gates, the search often does as well or better."""
TRUSTED_EFFORT = 0.5
"""Beyond it, an encoding that is still not counted only gets a circuit's share."""
CIRCUIT_EFFORT = 0.02
"""Below it, circuits are left to the others."""
SIFTING_RATIO = 3


class CircuitEngine(Engine):
    """Follows the gates and one-sided definitions of the formula as it was written."""

    name = "tables"

    def __init__(self, problem: Problem, control: Control, parities: Sequence[Parity] = ()) -> None:
        super().__init__(problem, control)
        self._parities = parities
        self._attempts = [DiagramCount(problem, control, diagram_count.TUNING, parities)]
        self._is_encoding = self._is_circuit = self._is_read = False

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self._attempts)

    def work(self, turn: Turn) -> Finding | None:
        if self._attempts and not self._is_read:
            self._attempts[0].work(READING_SHARE * turn.effort)
            self._classify()
        if self._is_encoding and turn.effort <= TRUSTED_EFFORT:
            share: float = ENCODING_SHARE
        elif self._is_encoding or (self._is_circuit and turn.effort >= CIRCUIT_EFFORT):
            share = CIRCUIT_SHARE
        else:
            return None
        for attempt in list(self._attempts):
            try:
                if finding := attempt.work(share * turn.effort / len(self._attempts)):
                    return finding
            except (GivenUp, MemoryError):
                attempt.close()
                self._attempts.remove(attempt)
        return None

    def rest(self) -> None:
        while self._attempts:
            self._attempts.pop().close()

    def _classify(self) -> None:
        problem, circuit = self._problem, self._attempts[0].circuit
        if circuit is None:
            return
        self._is_read = True
        self._is_encoding = bool(problem.cardinalities) or 2 * circuit.least_values > problem.variables
        self._is_circuit = bool(self._parities) or 2 * len(circuit.outer) < problem.variables
        if not (self._is_encoding or self._is_circuit):
            self.rest()
