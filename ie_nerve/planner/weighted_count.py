"""A formula's count as a scale times a whole number, which the engines find at some precision."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, enclosing, tighter
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import StoppedError
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.planner import policy
from ie_nerve.planner.component import Component
from ie_nerve.planner.context import Context
from ie_nerve.planner.product import Product
from ie_nerve.planner.watch import Aim, Watch
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import TUNING, Reduction, reduce_formula
from ie_nerve.reduce.weights import WholeWeights, total_weight, whole_weights

if TYPE_CHECKING:
    from ie_nerve.arithmetic.rounding import Rounded


class WeightedCount:
    """Counts once, exactly or to some digits, and then tells the bounds if a limit came first."""

    def __init__(
        self, formula: Formula, context: Context, control: Control, most_effort: float = math.inf
    ) -> None:
        self._formula, self._context, self._control = formula, context, control
        self._most_effort = most_effort
        self._cnfs: tuple[Formula, ...] = (formula,)
        if formula.terms is not None:
            from ie_nerve.reduce.dnf import as_difference

            self._cnfs = as_difference(formula)  # The two have the same weights.
        self._weights = whole_weights(formula)
        self._scale = self._weights.scale
        self._aim = Aim()
        self.lacked_memory = False

    def exact(self, aim: Aim | None = None) -> Exact | None:
        """None at a limit, or once the bounds meet the `aim`."""
        self._aim = aim or self._aim
        count = self._attempt(self._weights)
        return None if count is None else self._scale * count

    def rounded(self, digits: int, spare: int = 0) -> tuple[Rounded, int] | None:
        """Repeats the count with more bits until every digit is proven, by it or by its bounds.

        Also tells how many those are: the `spare` last ones are left off if they take long.
        """
        from ie_nerve.arithmetic.rounding import Rounding
        from ie_nerve.planner.digits import DigitsAim
        from ie_nerve.planner.precision import EXACT, precisions

        formula = self._formula
        rounding = Rounding(self._scale, digits, not formula.is_complex)
        aim = DigitsAim(rounding, spare, self._context)
        if not formula.is_complex:
            self._aim = aim
        for precision in precisions(self._weights.bits, digits):
            aim.lacks_bits = False
            count = self._attempt(self._weights.rounded(precision))
            if count is not None:
                result = rounding.proven(count)
                verdict = "proven" if result else "too wide"
                # A ball that proves too few digits still bounds the count.
                if not result:
                    self._aim.known = tighter(self._aim.known, enclosing(count))
            elif aim.result or aim.lacks_bits:
                result, digits = aim.result, aim.digits if aim.result else digits
                verdict = "proven by bounds" if result else "too wide"
            else:
                break
            arithmetic = "exact" if precision == EXACT else f"{precision} bits"
            whole = Problem(formula.variables, formula.clauses)
            self._context.journal.note("round", whole, f"{arithmetic}: {verdict}")
            if result:
                return result, digits
        return None

    def ends(self, digits: int | None) -> tuple[Fraction, Fraction] | None:
        """The least and the most that an unfinished count can be."""
        if (known := self._aim.known) is None or self._formula.is_complex:
            return None
        from ie_nerve.arithmetic.decimals import rounded_end
        from ie_nerve.arithmetic.rounding import Rounding

        total = total_weight(self._formula)
        if digits is None:
            lower, upper = (Fraction((self._scale * each).real) for each in known)
            if self._scale.exact[0].real < 0:
                lower, upper = upper, lower
        else:
            lower, upper = Rounding(self._scale, digits, is_real=True).outwards(*known)
            total = total and rounded_end(total, digits, "up" if total > 0 else "down")
        if total is None:
            return lower, upper
        # The radii of balls, and helper variables, put a bound that says nothing beyond the total.
        return min(lower, total, key=abs), min(upper, total, key=abs)

    def _simplify(self, cnf: Formula, weights: WholeWeights) -> Reduction:
        # The nerve of unrelated clauses is the product of theirs, so it takes them one by one.
        tuning = TUNING._replace(gathered_size=0) if self._context.engine == "nerve" else TUNING
        reduction = reduce_formula(cnf, self._control, tuning, whole=weights)[1]
        left = sum(part.variables for part in reduction.parts)
        self._context.journal.note(
            "simplify",
            Problem(cnf.variables, cnf.clauses),
            f"variables left: {left}, parts: {len(reduction.parts)}",
        )
        return reduction

    def _attempt(self, weights: WholeWeights) -> Value | None:
        """The whole number, or None at a limit or the aim, which then has what is known."""
        *others, last = (self._simplify(cnf, weights) for cnf in self._cnfs)
        if not self._scale:
            return 0
        if not others:
            return self._count(last)
        # Only units constrain the first of a DNF's two formulas, so nothing is left of it.
        assert not others[0].parts
        whole = others[0].factor
        self._aim.subtract_from(whole, self._formula.can_cancel)
        count = self._count(last)
        return None if count is None else whole - count

    def _count(self, reduction: Reduction) -> Value | None:
        aim, context = self._aim, self._context
        product = Product(reduction, partial(Component, context=context))
        watch = Watch(aim, product, context, self._weights.bits, self._show)
        try:
            try:
                watch.run(self._control, self._most_effort)
            except StoppedError:
                pass
            except MemoryError:
                self.lacked_memory = True
            if product.finished:
                return product.answer(self._control).count
            watch.conclude()
            return None
        finally:
            product.release()

    def _show(self, known: Bounds) -> None:
        if not self._formula.is_complex and self._context.spent >= policy.REVIEWING_WORK:
            from ie_nerve.planner.digits import proven_text

            self._control.proven = proven_text(self._scale, known)
