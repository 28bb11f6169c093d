"""Arithmetic on what is known of counts. None stands for no bounds, as under negative weights."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from ie_nerve.counting.problem import Bounds, Problem


def product_of(numbers: Iterable[int]) -> int:
    """Multiplies in pairs, since a running product of many numbers takes quadratic time."""
    level = list(numbers)
    while len(level) > 8:
        level = [prod(level[start : start + 2]) for start in range(0, len(level), 2)]
    return prod(level)


def exactly(count: int) -> Bounds:
    return Bounds(count, count)


def is_exact(bounds: Bounds | None) -> bool:
    return bounds is not None and bounds.exact


def before_counting(problem: Problem) -> Bounds | None:
    """From nothing up to the weight of all assignments."""
    if problem.has_negative_weight:
        return None
    if problem.weights is None:
        return Bounds(0, 1 << (problem.variables - problem.hidden))
    return Bounds(0, product_of(map(sum, problem.weights[: problem.variables - problem.hidden])))


def tighter(first: Bounds | None, second: Bounds | None) -> Bounds | None:
    """What two findings about one count say together."""
    if first is None or second is None:
        return first or second
    return Bounds(max(first.lower, second.lower), min(first.upper, second.upper))


def multiplied(factors: list[Bounds | None]) -> Bounds | None:
    """Bounds on a product. A factor that is not exact must not be negative."""
    if exactly(0) in factors:
        return exactly(0)
    known = [bounds for bounds in factors if bounds is not None]
    if len(known) < len(factors):
        return None
    exact = product_of(bounds.lower for bounds in known if bounds.exact)
    ends = zip(*(bounds for bounds in known if not bounds.exact), (1, 1), strict=True)
    return Bounds(*sorted(exact * product_of(end) for end in ends))
