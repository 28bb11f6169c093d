"""The questions for a DNF, as far as they differ from those for a CNF."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import lcm, prod
from operator import and_
from random import Random as Chooser

from ie_nerve._native.assignments import Random
from ie_nerve.arithmetic.bounds import weight_of_all
from ie_nerve.compiled.answers import Sampler
from ie_nerve.compiled.samplers import keeping
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.reduce.dnf import open_terms


def disjoint_cnfs(formula: Formula) -> Iterator[Formula]:
    """For each term, the models that satisfy it and none before it."""
    rest = replace(formula, terms=None)
    for term in open_terms(formula):
        yield rest.assuming(term)
        rest = replace(rest, clauses=rest.clauses + Clauses.of([[-each for each in term]]))


def with_selectors(formula: Formula, shown: Sequence[int]) -> Formula:
    """A projected CNF with the same models: a hidden variable for each term implies it."""
    terms = dict(enumerate(open_terms(formula), start=formula.variables + 1))
    implications = ([-selector, each] for selector, term in terms.items() for each in term)
    return replace(
        formula,
        variables=formula.variables + len(terms),
        clauses=formula.clauses + Clauses.of([*implications, list(terms)]),
        terms=None,
        shown=frozenset(shown),
    )


class TermUnion:
    """Karp and Luby's: draw a term by its weight, complete it, and keep the result if no earlier
    term holds. Where the terms overlap much, more is kept of assignments drawn freely.

    The count is `total` times the chance that a candidate is kept. It is 0 without a model.
    """

    def __init__(self, formula: Formula, weights: Sequence[tuple[int, int]]) -> None:
        shown, units = formula.shown_variables, set(formula.clauses.literals)
        self.total = Fraction(0)
        places = {variable: place for place, variable in enumerate(shown)}
        coins = self._coins = [
            (0 if -variable in units else when_true, 0 if variable in units else when_false)
            for variable, (when_true, when_false) in zip(shown, weights, strict=True)
        ]
        if any(-each in units for each in units if each) or not all(map(any, coins)):
            return
        self._terms = [[(places[abs(v)], v < 0) for v in term] for term in open_terms(formula)]
        chances = [
            prod(Fraction(coins[place][negated], sum(coins[place])) for place, negated in term)
            for term in self._terms
        ]
        if not any(chances):
            return
        scale = lcm(*(each.denominator for each in chances))
        self._ends = list(accumulate(int(each * scale) for each in chances))
        self._by_term = self._ends[-1] < scale
        self.total = weight_of_all(coins) * Fraction(min(self._ends[-1], scale), scale)

    def candidates(self, number: int, random: Random) -> tuple[list[int], int]:
        """Their columns, and a bit for each that is kept."""
        terms, ends = self._terms, self._ends
        columns, everyone = random.toss(self._coins, number), (1 << number) - 1
        owners = [everyone] * len(terms)
        if self._by_term:
            chooser, owners = Chooser(random.toss([(1, 1)], 128)[0]), [0] * len(terms)
            for lane in range(number):
                owners[bisect_right(ends, chooser.randrange(ends[-1]))] |= 1 << lane
            for term, lanes in zip(terms, owners, strict=True):
                for place, negated in term if lanes else ():
                    columns[place] = columns[place] & ~lanes if negated else columns[place] | lanes
        kept = covered = 0
        for term, lanes in zip(terms, owners, strict=True):
            truths = (~columns[place] if negated else columns[place] for place, negated in term)
            holds = reduce(and_, truths, everyone)
            kept |= holds & lanes & ~covered
            covered |= holds
        return columns, kept

    def sampler(self) -> Sampler:
        return keeping(lambda size, random, _: self.candidates(size, random), len(self._coins))
