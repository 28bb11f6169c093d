"""Splits a formula into parts that can be counted apart, and adds up what is known of them.

A part is a first stretch of the formula's clauses, under assumed literals, with a sign. The signed
counts of the parts of a split sum to the signed count of what was split.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from fractions import Fraction
from heapq import nlargest
from itertools import product
from math import prod
from typing import NamedTuple

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.outcome import Real

Ends = tuple[Real, Real]

_LITERAL_BYTES = 4
_WIDEST_SCORED = 64


class Part(NamedTuple):
    """`length` is how many of the formula's literals it keeps, closing zeros included."""

    sign: int
    length: int
    assumed: tuple[int, ...] = ()

    def of(self, formula: Formula) -> Formula:
        kept = Clauses(formula.clauses.packed[: self.length * _LITERAL_BYTES])
        return replace(formula, clauses=kept).assuming(self.assumed)


def whole(formula: Formula) -> Part:
    return Part(1, len(formula.clauses.literals))


def split_by_clauses(formula: Formula, part: Part, most: int) -> list[Part]:
    """The nerve's split, count(F) = count(F - C) - count((F - C) and not C), on the last clauses.

    Gives up to `most` parts, or none if no clause is open. Half of the open clauses stay, which
    leaves the first part 2^-k of the faces of size k. Not valid for a projection or a DNF.
    """
    true = set(part.assumed)
    candidates = []
    start = 0
    for clause in _kept_clauses(formula, part):
        if true.isdisjoint(clause):
            candidates.append((start, clause))
        start += len(clause) + 1
    removed = candidates[max(len(candidates) // 2, len(candidates) - most + 1) :]
    if not removed:
        return []
    # The clauses that are cut off along with these are satisfied by the assumptions.
    parts = [part._replace(length=removed[0][0])]
    for start, clause in reversed(removed):
        falsified = (-literal for literal in clause if -literal not in true)
        parts.append(Part(-part.sign, start, (*part.assumed, *falsified)))
    return parts


def split_by_variables(formula: Formula, part: Part, most: int) -> list[Part]:
    """Up to `most` cubes, or none if no counted variable is open.

    The variables are those that occur most in short clauses with both signs, so that each cube
    is simpler than the whole.
    """
    clauses = _kept_clauses(formula, part)
    true = _propagate(clauses, part.assumed)
    pressure: defaultdict[int, float] = defaultdict(float)
    for clause in (*(each for each in clauses if true.isdisjoint(each)), *formula.xors):
        _press(pressure, clause, true)
    for constraint in formula.cardinalities:
        _press(pressure, constraint.literals, true)
    for term in formula.terms or ():
        if not any(-literal in true for literal in term):
            _press(pressure, term, true)

    def score(variable: int) -> tuple[float, int]:
        positive, negative = pressure[variable], pressure[-variable]
        return positive * negative + positive + negative, -variable

    variables = set(map(abs, pressure))
    if formula.shown is not None:
        variables &= formula.shown
    chosen = nlargest(most.bit_length() - 1, variables, key=score)
    cubes = product(*((variable, -variable) for variable in chosen)) if chosen else ()
    return [part._replace(assumed=(*part.assumed, *cube)) for cube in cubes]


def _kept_clauses(formula: Formula, part: Part) -> list[tuple[int, ...]]:
    return list(part._replace(assumed=()).of(formula).clauses)


def _press(pressure: defaultdict[int, float], literals: tuple[int, ...], true: set[int]) -> None:
    free = [each for each in literals if each not in true and -each not in true]
    for literal in free:
        pressure[literal] += 0.5 ** min(len(free), _WIDEST_SCORED)


def _propagate(clauses: list[tuple[int, ...]], assumed: tuple[int, ...]) -> set[int]:
    """The literals that unit propagation finds. A split on one of them would gain nothing."""
    occurrences = defaultdict(list)
    for index, clause in enumerate(clauses):
        for literal in clause:
            occurrences[literal].append(index)
    left = [len(clause) for clause in clauses]
    pending = [*assumed, *(clause[0] for clause in clauses if len(clause) == 1)]
    true: set[int] = set()
    while pending:
        if (literal := pending.pop()) not in true:
            true.add(literal)
            for index in occurrences[-literal]:
                left[index] -= 1
                if left[index] == 1:
                    pending += (each for each in clauses[index] if -each not in true)
    return true


class Node:
    """A part in a Tally. `found` holds bounds on its unsigned count from an attempt on it."""

    def __init__(self, part: Part, parent: Node | None = None, share: float = 1.0) -> None:
        self.part = part
        self.parent = parent
        self.share = share
        self.found: Ends | None = None
        self.settled: Exact = 0
        self.open_children: set[Node] = set()


class Tally:
    """The tree of splits. A finished part is folded into its parent, so only open ones are kept."""

    def __init__(self, formula: Formula) -> None:
        self.root = Node(whole(formula))
        self.count: Exact | None = None
        self.progress = 0.0
        self._formula = formula

    def split(self, node: Node, parts: list[Part]) -> list[Node]:
        children = [Node(part, node, node.share / len(parts)) for part in parts]
        node.open_children.update(children)
        return children

    def settle(self, node: Node, count: Exact) -> None:
        """Takes the unsigned count of a part. A part that is settled twice raises KeyError."""
        self.progress += node.share
        value = node.part.sign * count
        while (parent := node.parent) is not None:
            parent.open_children.remove(node)
            parent.settled += value
            if parent.open_children:
                return
            node, value = parent, parent.settled
        self.count = value

    def bounds(self) -> Ends | None:
        """On the count of the formula. None where weights can cancel, which leaves none."""
        formula, shown = self._formula, self._formula.shown
        if formula.can_cancel:
            return None
        if self.count is not None:
            return self.count.real, self.count.real
        weights = {v: (one.real, other.real) for v, (one, other) in formula.counted_weights.items()}
        unweighted = (formula.variables if shown is None else len(shown)) - len(weights)
        everything = prod(
            map(sum, weights.values()), start=formula.multiplier.real * (1 << unweighted)
        )

        def ceiling(assumed: tuple[int, ...]) -> Real:
            """The weight of all assignments with these literals, which are of counted variables."""
            literals = set(assumed)
            if not everything or any(-each in literals for each in literals):
                return 0
            pairs = [(weights[abs(each)], each < 0) for each in literals if abs(each) in weights]
            odds = prod(pair[side] / sum(pair) for pair, side in pairs)
            return everything * odds * Fraction(1, 1 << (len(literals) - len(pairs)))

        def signed(node: Node) -> Ends:
            lower, upper = node.found or (0, ceiling(node.part.assumed))
            if node.part.sign < 0:
                lower, upper = -upper, -lower
            if node.open_children:
                lowers, uppers = zip(*map(signed, node.open_children), strict=True)
                lower = max(lower, node.settled.real + sum(lowers))
                upper = min(upper, node.settled.real + sum(uppers))
            return lower, upper

        return signed(self.root)
