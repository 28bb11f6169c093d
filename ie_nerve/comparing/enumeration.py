"""Counts by listing models with a SAT solver: slow, but it shares no logic with the engines."""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import count
from math import prod
from typing import Any

from ie_nerve.comparing.answers import Answer, Status
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.formula.variables import occurring

# The solver is called in slices of a few milliseconds, between which time and signals are seen.
_PROPAGATIONS_PER_SLICE = 200_000


def enumerate_models(formula: Formula, *, cap: int, seconds: float) -> Answer:
    """The count in the formula's mode, unless that needs more than `cap` models or `seconds`.

    Variables in no clause are multiplied in, and use up none of the cap.
    """
    from pysat.solvers import Minisat22

    start = time.monotonic()
    used = occurring(formula)
    # Dense numbers keep the solver's models short, whatever the header declares.
    dense = {variable: index for index, variable in enumerate(sorted(used), start=1)}
    listed = sorted(used if formula.shown is None else used & formula.shown)
    weights = formula.counted_weights
    free_weights = [sum(pair) for variable, pair in weights.items() if variable not in used]
    counted = formula.variables if formula.shown is None else len(formula.shown)
    doubling = counted - len(listed) - len(free_weights)
    factor = formula.multiplier * prod(free_weights) * (1 << doubling)
    positions = [dense[variable] - 1 for variable in listed]
    weighted = [(dense[v] - 1, pair) for v, pair in weights.items() if v in used]

    total: Exact = 0
    models = 0

    def unfinished(status: Status, note: str) -> Answer:
        lower = None if formula.can_cancel else (total * factor).real
        return Answer(status, seconds=time.monotonic() - start, lower=lower, note=note)

    with Minisat22() as solver:
        for clause in _clauses(formula, dense):
            solver.add_clause(clause)
            if time.monotonic() > start + seconds:
                break
        while satisfiable := _solve(solver, start + seconds):
            if models == cap:
                return unfinished("cap", f"more than {cap:,} models")
            model = solver.get_model()
            models += 1
            total += prod(pair[model[position] < 0] for position, pair in weighted)
            solver.add_clause([-model[position] for position in positions])
    if satisfiable is None:
        return unfinished("timeout", f"time limit after {models:,} models")
    return Answer("ok", total * factor, time.monotonic() - start)


def _solve(solver: Any, deadline: float) -> bool | None:
    """None once the time is up, which must not be taken for "unsatisfiable"."""
    while time.monotonic() <= deadline:
        solver.prop_budget(_PROPAGATIONS_PER_SLICE)
        # With this flag PySAT leaves Ctrl-C to Python instead of raising an error of its own.
        result: bool | None = solver.solve_limited(expect_interrupt=True)
        if result is not None:
            return result
    return None


def _clauses(formula: Formula, dense: dict[int, int]) -> Iterator[list[int]]:
    """A CNF whose models, cut down to the variables in `dense`, are the formula's."""
    last = len(dense)
    if circuit := formula.circuit:
        circuit = circuit._replace(variables=tuple(dense[each] for each in circuit.variables))
        last, gates = circuit.as_clauses(last)
        yield from map(list, gates)
    fresh = count(last + 1)

    def renumbered(literals: tuple[int, ...]) -> list[int]:
        return [dense[literal] if literal > 0 else -dense[-literal] for literal in literals]

    # The solver's models end at the largest variable that it has seen, so show it this one.
    false = next(fresh)
    yield [-false]
    yield from map(renumbered, formula.clauses)
    for parity in formula.xors:
        before = false
        for literal in renumbered(parity):
            after = next(fresh)
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield [a * before, b * literal, -a * b * after]
            before = after
        yield [before]
    for constraint in formula.cardinalities:
        yield from _partial_sums(constraint, renumbered(constraint.literals), fresh)
    if formula.terms is not None:
        selectors = []
        for term in formula.terms:
            selectors.append(next(fresh))
            yield from ([-selectors[-1], literal] for literal in renumbered(term))
        yield selectors


def _partial_sums(
    constraint: Cardinality, literals: list[int], fresh: Iterator[int]
) -> Iterator[list[int]]:
    """A variable for each sum that the first literals can have. Reaching a sum sets it."""
    _, coefficients, least, most = constraint
    lowest_rest = sum(min(each, 0) for each in coefficients)
    highest_rest = sum(max(each, 0) for each in coefficients)
    reached = {0: next(fresh)}
    yield [reached[0]]
    for literal, coefficient in zip(literals, coefficients, strict=True):
        following: dict[int, int] = {}
        for total, variable in reached.items():
            if total + lowest_rest > most or total + highest_rest < least:
                yield [-variable]
            elif total + lowest_rest < least or total + highest_rest > most:
                for chosen, after in (literal, total + coefficient), (-literal, total):
                    yield [-variable, -chosen, following.setdefault(after, next(fresh))]
        reached = following
        lowest_rest -= min(coefficient, 0)
        highest_rest -= max(coefficient, 0)
    yield from ([-variable] for total, variable in reached.items() if not least <= total <= most)
