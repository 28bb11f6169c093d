"""A formula's count as a scale times a whole number, which the engines find at some precision."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import partial, reduce

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, enclosing, subtracted, tighter
from ie_nerve.arithmetic.numbers import Value, as_exact, over_denominator
from ie_nerve.compiled.answers import StoppedError
from ie_nerve.formula.complex_number import Complex, Exact, simplest
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.product import Product
from ie_nerve.reduce.dnf import as_difference
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import TUNING, Reduction, reduce_formula


class WeightedCount:
    """Counts once, exactly or to some digits, and then tells the bounds if a limit came first."""

    def __init__(
        self, formula: Formula, context: Context, control: Control, most_effort: float = math.inf
    ) -> None:
        self._formula, self._context, self._control = formula, context, control
        self._most_effort = most_effort
        # A DNF is the difference of two CNFs, which have the same scale.
        cnfs = (formula,) if formula.terms is None else as_difference(formula)
        scales, self._reductions = zip(*map(self._simplify, cnfs), strict=True)
        self._scale: Fraction | Complex = scales[0]
        self._known: Bounds | None = None
        self.lacked_memory = False

    def exact(self) -> Exact | None:
        count = self._attempt(self._reductions)
        return None if count is None else simplest(self._scale * as_exact(count))

    def rounded(self, digits: int) -> Exact | None:
        """Repeats the count with more bits until every digit is proven."""
        from ie_nerve.arithmetic.rounding import Rounding
        from ie_nerve.planner.precision import EXACT, precisions, weight_bits, with_precision

        formula = self._formula
        rounding = Rounding(*over_denominator(self._scale), digits, not formula.is_complex)
        bits = max(map(weight_bits, self._reductions[-1].parts), default=0)
        for precision in precisions(bits, digits):
            reductions = tuple(with_precision(each, precision) for each in self._reductions)
            if (count := self._attempt(reductions)) is None:
                break
            result = rounding.proven(count)
            arithmetic = "exact" if precision == EXACT else f"{precision} bits"
            verdict = "too wide" if result is None else "proven"
            whole = Problem(formula.variables, formula.clauses)
            self._context.journal.note("round", whole, f"{arithmetic}: {verdict}")
            if result is not None:
                return result.value()
            # A ball that proves too few digits still bounds the count.
            self._known = tighter(self._known, enclosing(count))
        return None

    def ends(self, digits: int | None) -> tuple[Fraction, Fraction] | None:
        """The least and the most that an unfinished count can be."""
        scale = self._scale
        if self._known is None or isinstance(scale, Complex) or self._formula.is_complex:
            return None
        lower, upper = self._known[:: 1 if scale > 0 else -1]
        if digits is None:
            return scale * lower, scale * upper
        from ie_nerve.arithmetic.decimals import rounded_end

        return rounded_end(scale, lower, digits, "down"), rounded_end(scale, upper, digits, "up")

    def _simplify(self, cnf: Formula) -> tuple[Fraction | Complex, Reduction]:
        # The nerve of unrelated clauses is the product of theirs, so it takes them one by one.
        tuning = TUNING._replace(gathered_size=0) if self._context.engine == "nerve" else TUNING
        scale, reduction = reduce_formula(cnf, self._control, tuning)
        left = sum(part.variables for part in reduction.parts)
        self._context.journal.note(
            "simplify",
            Problem(cnf.variables, cnf.clauses),
            f"variables left: {left}, parts: {len(reduction.parts)}",
        )
        return scale, reduction

    def _attempt(self, reductions: tuple[Reduction, ...]) -> Value | None:
        """The whole number, or None at a limit, which adds to what is known."""
        if not self._scale:
            return 0
        found = list(map(self._count, reductions))
        counts = [each for each in found if not isinstance(each, Bounds | None)]
        if len(counts) == len(found):
            return counts[0] - counts[1] if counts[1:] else counts[0]
        ends = (each if isinstance(each, Bounds | None) else enclosing(each) for each in found)
        bounds = reduce(subtracted, ends)
        if bounds and found[1:] and not self._formula.can_cancel:
            bounds = Bounds(max(bounds.lower, 0), bounds.upper)
        self._known = tighter(self._known, bounds)
        return None

    def _count(self, reduction: Reduction) -> Value | Bounds | None:
        product = Product(reduction, partial(Component, context=self._context))
        try:
            try:
                product.run(self._control, self._most_effort)
            except StoppedError:
                pass
            except MemoryError:
                self.lacked_memory = True
            return product.answer(self._control).count if product.finished else product.bounds()
        finally:
            product.release()
