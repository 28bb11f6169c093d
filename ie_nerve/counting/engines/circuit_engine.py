"""Counts by decision diagrams that follow the gates and one-sided definitions of a formula.

One attempt goes on from round to round. The size of a diagram varies by far with the order of its
variables, so a further attempt starts afresh in each round, with another order.
"""

from __future__ import annotations

from collections.abc import Sequence

from ie_nerve._native import Control
from ie_nerve._native.diagrams import Circuit, Reading
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.diagram_count import TUNING, DiagramCount, GivenUp, Tuning
from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.reduce.parities import Parity

READING_SHARE = 0.5
"""Of a round, until the circuit is known."""
HIDDEN_READING_SHARE = 4
"""The same where most variables are hidden, as those of an encoding are."""
ENCODING_SHARE = 12
"""Where most variables encode constraints, other engines seldom get anywhere."""
TRUSTED_EFFORT = 0.5
"""Beyond it, an encoding that is still not counted only gets a circuit's share."""
CIRCUIT_SHARE = 0.25
"""Where many variables are gates, the search often does as well or better."""
HOPEFUL_SHARE = 1
"""The same once most of the gates have their diagrams."""
CIRCUIT_EFFORT = 0.01
"""Below it, circuits are left to the others."""
LEAST_GATES = 0.25
"""The share of the variables that makes a circuit."""
FRESH_SHARE = 0.4
"""Of this engine's work, for the attempt that starts afresh."""
SIFTING_RATIO = 3
"""For every other one of those."""


class CircuitEngine(Engine):
    name = "tables"  # A diagram is a table that stores equal parts once.

    def __init__(self, problem: Problem, control: Control, parities: Sequence[Parity] = ()) -> None:
        super().__init__(problem, control)
        self._parities = parities
        self._tuning = TUNING
        self._lasting: DiagramCount | None = self._attempt(TUNING)
        self._circuit: Circuit | None = None
        self._is_encoding = False
        self._fresh_attempts = 0

    @property
    def bytes(self) -> int:
        return self._lasting.bytes if self._lasting else 0

    def work(self, turn: Turn) -> Finding | None:
        try:
            if self._lasting and self._circuit is None:
                self._read(self._lasting, turn)
            if self._lasting is None or self._circuit is None:
                return None
            return self._count(self._lasting, turn)
        except (GivenUp, MemoryError):
            self.rest()
            return None

    def rest(self) -> None:
        if self._lasting:
            self._lasting.close()
        self._lasting = None

    def _attempt(self, tuning: Tuning, circuit: Circuit | None = None) -> DiagramCount:
        return DiagramCount(self._problem, self._control, tuning, self._parities, circuit)

    def _read(self, attempt: DiagramCount, turn: Turn) -> None:
        problem = self._problem
        share = HIDDEN_READING_SHARE if problem.is_mostly_hidden else READING_SHARE
        attempt.work(share * turn.effort)
        if (circuit := attempt.circuit) is None:
            return
        attempt.forgo_work()
        if 2 * circuit.quantified > problem.variables and self._tuning.reading == Reading.cautious:
            self.rest()
            self._tuning = TUNING._replace(reading=Reading.trusting)
            self._lasting = self._attempt(self._tuning)
            return self._read(self._lasting, turn)
        self._circuit = circuit
        encoding = circuit.least_values + circuit.quantified if circuit.least_values else 0
        self._is_encoding = bool(problem.cardinalities) or (
            2 * encoding > problem.variables and 2 * circuit.least_values > circuit.quantified
        )
        is_circuit = circuit.gates + circuit.least_values > LEAST_GATES * problem.variables
        if not (self._is_encoding or is_circuit or self._parities):
            self.rest()

    def _count(self, lasting: DiagramCount, turn: Turn) -> Finding | None:
        if self._is_encoding and turn.effort <= TRUSTED_EFFORT:
            seconds = ENCODING_SHARE * turn.effort
        elif turn.effort >= CIRCUIT_EFFORT:
            seconds = (HOPEFUL_SHARE if lasting.progress > 0.5 else CIRCUIT_SHARE) * turn.effort
        else:
            return None
        if finding := lasting.work((1 - FRESH_SHARE) * seconds):
            return finding
        if lasting.is_orderless:
            return lasting.work(FRESH_SHARE * seconds)
        return self._try_afresh(FRESH_SHARE * seconds)

    def _try_afresh(self, seconds: float) -> Finding | None:
        self._fresh_attempts += 1
        seed, sifts = divmod(self._fresh_attempts, 2)
        tuning = self._tuning._replace(seed=seed, sifting_ratio=sifts * SIFTING_RATIO)
        attempt = self._attempt(tuning, self._circuit)
        try:
            return attempt.work(seconds)
        except (GivenUp, MemoryError):
            return None
        finally:
            attempt.close()
