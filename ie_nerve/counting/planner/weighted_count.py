"""A formula's count as a scale times a whole number, which the engines find at some precision."""

from __future__ import annotations

import math
from fractions import Fraction

from ie_nerve.counting.bounds import subtracted, tighter, weight_of_all
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.numbers import Value, as_exact, is_signed
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.forced import ForcedRun
from ie_nerve.counting.planner.product import Product, finish
from ie_nerve.counting.planner.race import Race
from ie_nerve.counting.planner.rounds import Rounds
from ie_nerve.counting.reduce.dnf import as_difference
from ie_nerve.counting.reduce.reduction import TUNING, Reduction, reduce_formula
from ie_nerve.counting.reduce.weights import whole_weights
from ie_nerve.formula.complex_number import Complex, Exact, simplest
from ie_nerve.formula.formula import Formula


class WeightedCount:
    """Counts once, exactly or to some digits, and then tells the bounds if a limit came first."""

    def __init__(self, formula: Formula, context: Context, most_effort: float = math.inf) -> None:
        self._formula = formula
        self._most_effort = most_effort
        self._context = context
        # A DNF is the difference of two CNFs, which have the same scale.
        cnfs = (formula,) if formula.terms is None else as_difference(formula)
        scales, self._reductions = zip(*map(self._simplify, cnfs), strict=True)
        self._scale: Fraction | Complex = scales[0]
        self._known: Bounds | None = None

    def exact(self) -> Exact | None:
        count = self._attempt(self._reductions)
        return None if count is None else simplest(self._scale * as_exact(count))

    def rounded(self, digits: int) -> Exact | None:
        """Repeats the count with more bits until every digit is proven."""
        from ie_nerve.counting.decimals import proven
        from ie_nerve.counting.planner.precision import EXACT, precisions, with_precision

        is_real = not any(weight.imag for weight in self._weights())
        whole = Problem(self._formula.variables, self._formula.clauses)
        for precision in precisions(self._reductions[-1], digits):
            reductions = tuple(with_precision(each, precision) for each in self._reductions)
            count = self._attempt(reductions)
            if count is None:
                break
            result = proven(self._scale, count, is_real, digits)
            arithmetic = "exact" if precision == EXACT else f"{precision} bits"
            verdict = "too wide" if result is None else "proven"
            self._context.journal.note("round", whole, f"{arithmetic}: {verdict}")
            if result is not None:
                return result
        return None

    def ends(self, digits: int | None) -> tuple[Fraction, Fraction] | None:
        """The least and the most that an unfinished count can be."""
        scale = self._scale
        if self._known is None or isinstance(scale, Complex):
            return None
        if any(weight.imag for weight in self._weights()):
            return None
        lower, upper = self._known.ends[:: 1 if scale > 0 else -1]
        if digits is None:
            return scale * lower, scale * upper
        from ie_nerve.counting.decimals import rounded_end

        return rounded_end(scale, lower, digits, "down"), rounded_end(scale, upper, digits, "up")

    def _weights(self) -> list[Exact]:
        return [weight for pair in (self._formula.weights or {}).values() for weight in pair]

    def _simplify(self, cnf: Formula) -> tuple[Fraction | Complex, Reduction]:
        context = self._context
        tuning = TUNING._replace(gathered_size=0) if context.engine == "nerve" else TUNING
        if cnf.cardinalities and context.engine == "auto":
            from ie_nerve.counting.reduce.constrained import keep_cardinalities

            scale, reduction = keep_cardinalities(cnf, context.control)
        else:
            scale, reduction = reduce_formula(cnf, context.control, tuning)
        left = sum(part.variables for part in reduction.parts)
        context.journal.note(
            "simplify",
            Problem(cnf.variables, cnf.clauses),
            f"variables left: {left}, parts: {len(reduction.parts)}",
        )
        return scale, reduction

    def _attempt(self, reductions: tuple[Reduction, ...]) -> Value | None:
        """The whole number, or None at a limit. Either way it adds to what is known."""
        if not self._scale:
            return 0
        bounds, *rest = map(self._count, reductions)
        if rest:
            bounds = subtracted(bounds, rest[0])
        if bounds is None:
            return None
        if not bounds.exact:
            bounds = self._within_all_assignments(bounds)
        # A ball that proves too few digits still bounds the count.
        self._known = tighter(self._known, Bounds(*bounds.ends))
        return bounds.lower if bounds.exact else None

    def _count(self, reduction: Reduction) -> Bounds | None:
        context = self._context
        plan = {"auto": Race, "search": Rounds}.get(context.engine, ForcedRun)
        product = Product(reduction, context, lambda part: plan(part, context))
        return finish(product, context, self._most_effort)

    def _within_all_assignments(self, bounds: Bounds) -> Bounds:
        """The engines' bounds also count the values of helper variables, which the user's fix."""
        if any(map(is_signed, self._weights())):
            return bounds
        formula = self._formula
        weights = whole_weights(formula)[1]
        counted = formula.variables if formula.shown is None else len(formula.shown)
        lower, upper = bounds.ends
        most = weight_of_all(weights.values()) << (counted - len(weights))
        return Bounds(max(lower, 0), min(upper, most))
