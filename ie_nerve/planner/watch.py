"""Ends the work on a count as soon as its bounds are narrow enough."""

from __future__ import annotations

from collections.abc import Callable
from math import inf, log2
from typing import TYPE_CHECKING

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, enclosing, subtracted, tighter
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import StoppedError, check
from ie_nerve.planner import policy

if TYPE_CHECKING:
    from ie_nerve.planner.context import Context
    from ie_nerve.planner.product import Product


class Aim:
    """What is known of a count, and how close that must be to serve. This one wants it exactly."""

    log_gap = -inf
    """The binary logarithm of the gap that will do, as a share of the count."""
    first_effort = inf
    """What earlier rounds can count is counted in full."""
    known: Bounds | None = None
    _whole: Value | None = None
    _can_cancel = False

    def subtract_from(self, whole: Value, can_cancel: bool) -> None:
        """The count is then `whole` less the product that is watched, as that of a DNF is."""
        self._whole, self._can_cancel = whole, can_cancel

    @property
    def whole(self) -> Bounds | None:
        return None if self._whole is None else enclosing(self._whole)

    def take(self, product: Bounds | None) -> None:
        found = product if self._whole is None else subtracted(self.whole, product)
        if found and self._whole is not None and not self._can_cancel:
            found = Bounds(max(found.lower, 0), found.upper)
        self.known = tighter(self.known, found)

    def is_met(self, known: Bounds) -> bool:
        """It may also adjust `log_gap`."""
        return False


class Watch:
    """Looks at a product's bounds now and then, and shows them. Its count has about `bits`."""

    def __init__(
        self,
        aim: Aim,
        product: Product,
        context: Context,
        bits: int,
        show: Callable[[Bounds], None] = lambda _: None,
    ) -> None:
        self.aim, self._product, self._context, self._show = aim, product, context, show
        self._cost = policy.review_work(product.parts, product.variables, bits)
        self._spent = 0.0
        self.is_met = False
        self._stop: Callable[[], None] = lambda: None

    def run(
        self,
        control: Control,
        most_effort: float = inf,
        is_done: Callable[[], bool] = lambda: False,
    ) -> None:
        """As `Product.run`. It also ends once the aim is met, or `is_done` after a step."""
        lease = control.lease(control.threads)

        def after_step() -> None:
            if is_done():
                lease.stop()
            elif self._context.spent >= policy.REVIEWING_WORK and not self._product.finished:
                self.review()

        self._stop, self._context.watch = lease.stop, self
        try:
            self._product.run(lease, most_effort, after_step)
        except StoppedError:
            check(control)
        finally:
            self._context.watch = None

    def review(self) -> None:
        """For new bounds. It looks only so often that this costs little."""
        is_affordable = self._spent + self._cost <= policy.review_allowance(self._context.spent)
        if is_affordable and not self._product.has_fresh and not self.is_met:
            self._spent += self._cost
            self._look()

    def conclude(self) -> None:
        """Once an unfinished run has ended, leaves the aim with all that is known."""
        if not self.is_met:
            self._look()
        for engine in self._product.bounding_engines():
            self._context.journal.credit(engine)

    def missing_bits(self, bounds: Bounds, total: int) -> float:
        """Of one part, whose assignments weigh `total`. The relative gaps of the parts add up."""
        aim, gap = self.aim, bounds.upper - bounds.lower
        if aim.log_gap == -inf:
            return inf
        if gap <= 0:
            return -inf
        size = log2(bounds.upper)
        if whole := aim.whole:
            size = log2(max(total - bounds.lower, 1))
            if aim.known and aim.known.lower > 0 and whole.upper > 0:
                size = max(size, log2(total) + log2(aim.known.lower) - log2(whole.upper))
        allowed = size + aim.log_gap - log2((1 + 2**aim.log_gap) * self._product.parts)
        return log2(gap) - allowed

    def _look(self) -> None:
        self.aim.take(self._product.bounds())
        if known := self.aim.known:
            self._show(known)
            self.is_met = self.aim.is_met(known)
            if self.is_met:
                self._stop()
