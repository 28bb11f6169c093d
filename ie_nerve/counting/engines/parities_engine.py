"""The parities engine: finds XORs among the clauses, solves what it can, and counts the rest.

With few dimensions or few other clauses left, a kernel counts in the XORs' space of solutions.
With few XORs left, each of their sums gives a signed count of the other clauses. In between, and
for weights and hidden variables, decision diagrams take the XORs as factors.
"""

from __future__ import annotations

from ie_nerve._native import Control, parities
from ie_nerve.counting.bounds import exactly, product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.circuit_engine import CircuitEngine
from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.numbers import Ball, Value, gaussian
from ie_nerve.counting.reduce.parities import (
    LARGEST_MATRIX_BITS,
    Parity,
    affine_forms,
    members_of,
    solve_for,
)
from ie_nerve.formula.clauses import Clauses

LONGEST = 10
"""Nobody writes a longer XOR as clauses."""
LEAST_SHARE = 0.3
"""Of the literals. With fewer in XORs, those are gates of a circuit, and not the difficulty."""
SECONDS_PER_LITERAL = 1e-6
"""Of the XORs' clauses, for solving them. It waits for a round that is as long."""
PATIENCE = 100
"""The kernel runs once its estimate is at most so many rounds. No other engine is likely to end."""
LISTING_BIAS = 1.0
MOST_CHARACTERS = 12
"""Each further XOR doubles the signed counts."""
CHARACTERS_SHARE = 4
TRUSTED_EFFORT = 0.04
"""Beyond it, the diagrams get less of a round the more of the formula is no XOR."""


class ParitiesEngine(Engine):
    name = "search"

    def __init__(self, problem: Problem, control: Control) -> None:
        super().__init__(problem, control)
        xors, others = map(Clauses, parities.recover(problem, LONGEST))
        self._rest = problem._replace(clauses=others)
        self._xor_literals = problem.literal_count - self._rest.literal_count
        self._waiting = xors if self._xor_literals >= LEAST_SHARE * problem.literal_count else None
        self._parities: list[Parity] = []
        self._kernel: parities.AffineCounter | None = None
        self._outside: Value = 1
        self._solved: set[int] = set()
        self._clauses = others
        self._characters: _Characters | None = None
        self._diagrams: CircuitEngine | None = None

    @property
    def bytes(self) -> int:
        return self._diagrams.bytes if self._diagrams else 0

    def work(self, turn: Turn) -> Finding | None:
        if self._waiting and PATIENCE * turn.effort >= SECONDS_PER_LITERAL * self._xor_literals:
            self._solve(self._waiting)
            self._waiting = None
            if any(not each.members and each.odd for each in self._parities):
                return Finding(exactly(0), "the XORs contradict one another")
            self._choose_methods()
        kernel = self._kernel
        if kernel is not None and kernel.estimate <= PATIENCE * turn.effort:
            points = kernel.count(self._control, 5 * PATIENCE * turn.effort)
            if points is not None:
                details = f"in the XORs' space, {kernel.splits} splits, {kernel.listings} listings"
                return Finding(exactly(self._outside * points), details)
        finding = self._characters.work(turn) if self._characters else None
        if finding or self._diagrams is None:
            return finding
        share = (self._xor_literals / self._problem.literal_count) ** 2
        effort = max(share * turn.effort, min(turn.effort, TRUSTED_EFFORT))
        return self._diagrams.work(turn._replace(effort=effort))

    def rest(self) -> None:
        if self._diagrams:
            self._diagrams.rest()

    def _solve(self, xors: Clauses) -> None:
        rest, found = self._rest, [Parity.of(each) for each in xors]
        private = members_of(found).difference(
            map(abs, rest.clauses.literals),
            (abs(literal) for each in rest.cardinalities for literal in each.literals),
            (each for each, pair in enumerate(rest.weights or (), 1) if pair != (1, 1)),
        )
        hidden = set(range(rest.variables - rest.hidden + 1, rest.variables + 1))
        self._parities, solved = solve_for(found, private, hidden, self._control)
        self._solved = set(solved)
        self._rest = rest._replace(clauses=rest.clauses + Clauses.of([each] for each in solved))

    def _choose_methods(self) -> None:
        rest, xors = self._rest, self._parities
        shown = rest.variables - rest.hidden
        members = members_of(xors)
        if len(xors) <= MOST_CHARACTERS and max(members, default=0) <= shown:
            self._characters = _Characters(rest, xors, self._control)
        if not xors or self._control.stopped or len(members) * len(xors) > LARGEST_MATRIX_BITS:
            return  # In the last two cases they may not be independent.
        self._diagrams = CircuitEngine(rest, self._control, xors)

        used = members.union(map(abs, self._clauses.literals)) - {0}
        weights = rest.weights or ((1, 1),) * rest.variables
        dimensions = len(used) - len(xors)
        if rest.cardinalities or dimensions > parities.MOST_DIMENSIONS or max(used) > shown:
            return
        if any(weights[each - 1] != (1, 1) for each in used):
            return
        forms = affine_forms(xors, sorted(used))
        affine = [[forms[abs(each)] ^ (each < 0) for each in clause] for clause in self._clauses]
        affine.sort(key=len)
        self._kernel = parities.AffineCounter(affine, dimensions, LISTING_BIAS)
        outside = set(range(1, shown + 1)) - used - self._solved
        self._outside = product_of(weights[each - 1][0] + weights[each - 1][1] for each in outside)


class _Characters:
    """[an XOR holds] = (1 + s) / 2, where s is 1 if it holds and -1 if not.

    So the count is the mean, over all sums of XORs, of the other clauses' count with s as a weight.
    """

    def __init__(self, rest: Problem, xors: list[Parity], control: Control) -> None:
        self._rest, self._xors, self._control = rest, xors, control
        self._sum = Parity(set(), False)
        self._done = 0
        self._total: Value = 0
        self._effort = 0.0

    def work(self, turn: Turn) -> Finding | None:
        seconds = CHARACTERS_SHARE * turn.effort
        self._effort = self._effort or turn.least_effort
        while seconds >= self._effort and not self._control.stopped:
            seconds -= 2 * self._effort
            bounds = turn.count_within(self._signed(), self._effort)
            if bounds is None or not bounds.exact:
                self._effort *= 4
                continue
            self._total += -bounds.lower if self._sum.odd else bounds.lower
            self._done += 1
            if self._done >> len(self._xors):
                return Finding(exactly(self._mean()), f"{self._done} characters of the XORs")
            # In Gray-code order, each sum differs from the last by one XOR.
            members, odd = self._xors[(self._done & -self._done).bit_length() - 1]
            self._sum = Parity(self._sum.members ^ members, self._sum.odd != odd)
        return None

    def _signed(self) -> Problem:
        if not self._sum.members:
            return self._rest
        weights = list(self._rest.weights or ((1, 1),) * self._rest.variables)
        for variable in self._sum.members:
            weights[variable - 1] = -weights[variable - 1][0], weights[variable - 1][1]
        return self._rest._replace(weights=tuple(weights))

    def _mean(self) -> Value:
        total, halvings = self._total, len(self._xors)
        if isinstance(total, Ball):
            return total << -halvings
        return gaussian(total.real >> halvings, total.imag >> halvings)
