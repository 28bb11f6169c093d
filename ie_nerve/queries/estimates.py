"""Estimates a formula: counts what is easy, and shares error and risk among the hard factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple, cast

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, tighter
from ie_nerve.arithmetic.decimals import digits_in_full, rounded, rounded_end
from ie_nerve.arithmetic.numbers import is_signed, product_of
from ie_nerve.arithmetic.rounding import Rounding
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import StoppedError, check
from ie_nerve.engines.estimators.intervals import Interval
from ie_nerve.engines.estimators.jobs import METHODS, Target, engine_for
from ie_nerve.engines.estimators.trials import Trials, of_union
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.planner import policy, roster
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.product import Product
from ie_nerve.planner.watch import Aim, Watch
from ie_nerve.planner.weighted_count import WeightedCount
from ie_nerve.queries.dnf import TermUnion
from ie_nerve.queries.samples import probabilities, seeded
from ie_nerve.reduce.reduction import reduce_formula
from ie_nerve.reduce.weights import total_weight, whole_weights

LEAST_ERROR = 1e-6
"""Trials for less would take years, and floating point could no longer tell when to stop."""
USED_ERROR = 0.98
"""The rest of the allowed error is for rounding to decimals."""
_MOST_SPELT_OUT = 1_000_000
"""The weight of all assignments to more variables has too many digits to serve as an end."""


class Finding(NamedTuple):
    """Unless it is `exact`, the numbers are decimals of so many `digits`. An end that is the weight
    of all assignments has as many as that takes.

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

    def digits_of(self, number: Exact) -> int | None:
        """For one of its numbers."""
        if self.digits is None or rounded(number, self.digits) == number:
            return self.digits
        return digits_in_full(Fraction(number.real))


class RatioAim(Aim):
    """Bounds whose ratio has at most that logarithm."""

    first_effort = policy.QUICK_EFFORT / policy.GROWTH  # The last of the quick rounds.

    def __init__(self, log_ratio: float) -> None:
        self._log_ratio = log_ratio
        self.log_gap = math.log2(-math.expm1(-log_ratio))

    def is_met(self, known: Bounds) -> bool:
        return known.lower > 0 and Interval(*known).log_ratio <= self._log_ratio


class Estimation:
    """With probability `confidence`, every finding's interval holds the count.

    Tests and benchmarks leave some of the `methods` out.
    """

    def __init__(
        self,
        error: float,
        confidence: float,
        seed: int | None,
        warn: Callable[[str], None],
        methods: Collection[str] = ("exact", *METHODS),
    ) -> None:
        self._error, self._risk, self._warn, self._methods = error, 1 - confidence, warn, methods
        self._random = seeded(seed)
        self._log_ratio = 2 * math.log1p(USED_ERROR * error)
        self._aim = RatioAim(self._log_ratio)
        self._exact: Exact | None = None
        self._scale: Scale | None = None
        self._total: Fraction | None = None
        self._powers: dict[Target, int] = {}
        self._has_hinted = False

    def run(self, formula: Formula, control: Control) -> None:
        """Raises StoppedError or MemoryError at a limit. The finding then has what is known."""
        self._exact = self._count_if_quick(formula, control)
        if self._exact is None:
            is_short = len(formula.shown_variables) <= _MOST_SPELT_OUT
            self._total = total_weight(formula) if is_short else None
            (self._of_cnf if formula.terms is None else self._of_dnf)(formula, control)

    @property
    def finding(self) -> Finding:
        if self._exact is not None:
            return Finding(self._exact, self._exact, self._exact, "exact")
        if (scale := self._scale) is None:
            return Finding()
        whole = self._product()
        if whole.lower == whole.upper and not whole.methods:
            count = scale * whole.lower
            return Finding(count, count, count, "exact")
        digits = 3 + math.ceil(math.log10(1 + 1 / self._error))
        middle = None
        if self._is_narrow():
            nearest = Rounding(scale.times(whole.middle), digits, is_real=True).proven(1)
            middle = nearest and Fraction(nearest.value().real)
        lower, upper = Rounding(scale, digits, is_real=True).outwards(whole.lower, whole.upper)
        # Rounding outwards must not take a number past the weight of all assignments.
        if (total := self._total) is not None and digits_in_full(total) is not None:
            lower, upper = (min(each, total, key=abs) for each in (lower, upper))
            inside = rounded_end(total, digits, "down" if total > 0 else "up")
            middle = middle and min(middle, inside, key=abs)
        return Finding(middle, lower, upper, "+".join(sorted(whole.methods)) or "bounds", digits)

    def _count_if_quick(self, formula: Formula, control: Control) -> Exact | None:
        """For the formulas that the components' own counts do not serve."""
        signed = formula.multiplier.imag or any(
            is_signed(each) for pair in formula.counted_weights.values() for each in pair
        )
        if not (signed or (formula.terms is not None and "exact" in self._methods)):
            return None
        if not signed:
            effort = max(policy.GROWTH * policy.QUICK_EFFORT, policy.UNION_EFFORT / self._error**2)
            return WeightedCount(formula, Context(), control, effort).exact(self._aim)
        count = WeightedCount(formula, Context(), control, policy.REFUSING_EFFORT).exact()
        if count is None:
            check(control)
            raise InputError(
                "cannot estimate with negative or complex weights, whose terms may cancel, and "
                "the exact count is not quick; try 'count --digits'"
            )
        return count

    def _of_dnf(self, formula: Formula, control: Control) -> None:
        """With n terms, one candidate in n or more is a hit, so the trials need no rival."""
        scale, known = whole_weights(formula).scale, self._aim.known
        target = Target(Interval(*known or (0, 0)), self._log_ratio, self._risk, self._random)
        if known:
            self._scale, self._powers = scale, {target: 1}
            if self._is_narrow():
                return
        check(control)
        union = TermUnion(formula, probabilities(formula))
        if not scale or not union.total:
            self._exact = 0
            return
        target.interval = Interval(*tighter(known, Bounds(1, math.floor(union.total))) or ())
        self._scale, self._powers = scale, {target: 1}
        trials = Trials("union", union.total, of_union(union.candidates, self._random), self._risk)
        try:
            trials.work(math.inf, self._log_ratio, control)
        finally:
            target.narrow(trials.interval)
        if not self._is_narrow():
            check(control)

    def _of_cnf(self, formula: Formula, control: Control) -> None:
        scale, reduction = reduce_formula(formula, control)
        context = Context(barred=() if "exact" in self._methods else roster.COUNTING)
        product = Product(reduction, partial(Component, context=context))
        watch = Watch(self._aim, product, context, scale.bits + formula.variables)
        targets: dict[Component, Target] = {}
        next_look = policy.REVIEWING_WORK

        def is_done() -> bool:
            nonlocal next_look
            # One factor may have narrow bounds while another needs trials.
            if is_due := context.spent >= next_look:
                next_look = policy.GROWTH * context.spent
            self._learn(targets, with_bounds=is_due)
            if product.effort > policy.HINTING_EFFORT:
                self._hint()
            return self._is_narrow()

        try:
            # The estimators need little memory, and a stop is seen again below.
            with suppress(MemoryError, StoppedError):
                if scale and "exact" in self._methods:
                    watch.run(control, policy.QUICK_EFFORT)
            targets = self._share_out(product, scale, control)
            if targets and not watch.is_met:
                for component, target in targets.items():
                    component.enlist([engine_for(target, self._methods)])
                watch.run(control, is_done=is_done)
        # After any other exception an engine may be halfway through a step, and its bounds wrong.
        except (MemoryError, StoppedError):
            self._conclude(product, targets)
            raise
        else:
            self._conclude(product, targets)
        finally:
            product.release()

    def _conclude(self, product: Product, targets: dict[Component, Target]) -> None:
        self._learn(targets, with_bounds=True)
        if product.is_empty:
            self._exact = 0
        elif not self._is_narrow():
            self._hint()

    def _share_out(
        self, product: Product, scale: Scale, control: Control
    ) -> dict[Component, Target]:
        """Divides error and risk among the components that are still open."""
        if product.is_empty or not scale:
            self._exact = 0
            return {}
        hard, targets = dict(product.unfinished(control)), {}
        for component, power in hard.items():
            known = Interval(*component.task.problem.trivial_bounds() or ())
            log_ratio, risk = self._log_ratio / sum(hard.values()), self._risk / len(hard)
            targets[component] = Target(known, log_ratio, risk, self._random)
            self._powers[targets[component]] = power
        self._scale = scale.times(cast(int, product.counted()))
        return targets

    def _learn(self, targets: dict[Component, Target], with_bounds: bool) -> None:
        """Takes in what the exact engines have found."""
        for component, target in targets.items():
            if component.answer and isinstance(count := component.answer.count, int):
                target.interval = Interval(count, count)
            elif with_bounds and (bounds := component.bounds()):
                target.narrow(Interval(*bounds))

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
