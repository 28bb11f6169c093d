"""Estimates a formula: counts what is easy, and shares error and risk among the hard factors."""

from __future__ import annotations

import math
import os
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.counting.bounds import product_of
from ie_nerve.counting.decimals import rounded, rounded_end
from ie_nerve.counting.numbers import is_signed
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.rounds import GROWTH
from ie_nerve.counting.planner.weighted_count import WeightedCount
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.formula.complex_number import Exact, simplest
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.queries.answers import probabilities
from ie_nerve.queries.blocks import shown_of
from ie_nerve.queries.dnf import TermUnion
from ie_nerve.queries.endings import NoModelError, check
from ie_nerve.queries.estimates.factors import TUNING, Component, Factor, Goal, Terms, Tuning
from ie_nerve.queries.estimates.intervals import Interval

LEAST_ERROR = 1e-6
"""Trials for less would take years, and floating point could no longer tell when to stop."""
USED_ERROR = 0.98
"""The rest of the allowed error is for rounding to decimals."""
HINTING_EFFORT = 1
"""From this effort on, or at a limit, the user hears that ApproxMC is missed."""


class Finding(NamedTuple):
    """Unless it is `exact`, the numbers are decimals of so many `digits`.

    `estimate` is None while the interval is too wide, and the ends while nothing is known.
    """

    estimate: Exact | None = None
    lower: Exact | None = None
    upper: Exact | None = None
    method: str = "bounds"
    digits: int | None = None

    @property
    def exact(self) -> bool:
        return self.method == "exact"


class Estimation:
    """With probability `confidence`, every finding's interval holds the count."""

    def __init__(
        self,
        error: float,
        confidence: float,
        seed: int | None,
        warn: Callable[[str], None],
        tuning: Tuning = TUNING,
    ) -> None:
        self._error, self._risk, self._warn, self._tuning = error, 1 - confidence, warn, tuning
        self._random = Random(int.from_bytes(os.urandom(8), "little") if seed is None else seed)
        self._log_ratio = 2 * math.log1p(USED_ERROR * error)
        self._exact: Exact | None = None
        self._scale: Fraction | None = None
        self._powers: dict[Factor, int] = {}
        self._has_hinted = False

    def run(self, formula: Formula, control: Control) -> None:
        """Raises StoppedError or MemoryError at a limit. The finding then has what is known."""
        context = Context(control, "auto")
        try:
            self._exact = self._count_if_quick(formula, context)
            if self._exact is None:
                self._split(formula, context)
                self._narrow(context)
        except NoModelError:
            self._exact = 0
        finally:
            for factor in self._powers:
                factor.close()
            if not self._is_narrow():
                self._hint()

    @property
    def finding(self) -> Finding:
        if self._exact is not None:
            return Finding(self._exact, self._exact, self._exact, "exact")
        if (scale := self._scale) is None:
            return Finding()
        whole = self._product()
        if whole.lower == whole.upper and not whole.methods:
            count = simplest(scale * whole.lower)
            return Finding(count, count, count, "exact")
        digits = 3 + math.ceil(math.log10(1 + 1 / self._error))
        first, last = whole[:2] if scale > 0 else whole[1::-1]
        return Finding(
            rounded(scale * whole.middle, digits) if self._is_narrow() else None,
            rounded_end(scale, first, digits, "down"),
            rounded_end(scale, last, digits, "up"),
            "+".join(sorted(whole.methods)) or "bounds",
            digits,
        )

    def _count_if_quick(self, formula: Formula, context: Context) -> Exact | None:
        """For the formulas that the components' own counts do not serve."""
        tuning = self._tuning
        signed = formula.multiplier.imag or any(
            is_signed(each) for pair in formula.counted_weights.values() for each in pair
        )
        special = formula.cardinalities or formula.terms is not None
        if not (signed or (special and "exact" in tuning.methods)):
            return None
        effort = tuning.refusing_effort if signed else tuning.quick_effort
        count = WeightedCount(formula, context, effort).exact()
        if count is None:
            check(context.control)
            context.out_of_memory = False
            if signed:
                raise InputError(
                    "cannot estimate with negative or complex weights, whose terms may cancel, and "
                    "the exact count is not quick; try 'count --digits'"
                )
        return count

    def _split(self, formula: Formula, context: Context) -> None:
        if formula.terms is not None:
            scale = whole_weights(formula)[0]
            union = TermUnion(formula, shown_of(formula), probabilities(formula))
            self._powers = {Terms(union, self._random, context.control): 1}
        else:
            scale, reduction = reduce_formula(formula, context.control)
            scale *= cast(int, reduction.factor)
            self._powers = {
                Component(part, self._random, context, self._tuning): power
                for part, power in Counter(reduction.parts).items()
            }
        if not scale:
            raise NoModelError
        self._scale = cast(Fraction, scale)

    def _narrow(self, context: Context) -> None:
        effort = self._tuning.quick_effort
        for factor in self._powers:
            if isinstance(factor, Component):
                factor.count(effort)
                if not factor.interval.upper:
                    raise NoModelError
        hard = {each: power for each, power in self._powers.items() if each.interval.log_ratio}
        if not hard:
            return
        goal = Goal(self._log_ratio / sum(hard.values()), self._risk / len(hard))
        while not self._is_narrow():
            for factor in hard:
                check(context.control)
                if context.out_of_memory:
                    raise MemoryError
                if factor.interval.log_ratio > goal.log_ratio and not self._is_narrow():
                    factor.work(effort, goal)
                if factor.interval.log_ratio <= goal.log_ratio:
                    factor.close()
            effort *= GROWTH
            if effort > HINTING_EFFORT:
                self._hint()

    def _is_narrow(self) -> bool:
        intervals = [(each.interval, power) for each, power in self._powers.items()]
        log_ratio = sum(power * interval.log_ratio for interval, power in intervals)
        return log_ratio <= self._log_ratio * (1 + 1e-9) or not all(i.upper for i, _ in intervals)

    def _product(self) -> Interval:
        intervals = [(each.interval, power) for each, power in self._powers.items()]
        return Interval(
            product_of(interval.lower**power for interval, power in intervals),
            product_of(interval.upper**power for interval, power in intervals),
            frozenset(method for interval, _ in intervals for method in interval.methods),
        )

    def _hint(self) -> None:
        hints = [each.hint for each in self._powers if each.hint]
        if hints and not self._has_hinted:
            self._has_hinted = True
            self._warn(
                f"models are rare here, which suits ApproxMC, but {hints[0]}; "
                "it comes with: pip install 'ienerve[estimate]'"
            )
