"""Arithmetic on what is known of counts. None stands for no bounds, as under negative weights."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod

from ie_nerve.counting.cnf_problem import Bounds, Problem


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
    """Bounds on a product. A factor that negative weights went into may lie below 0."""
    if exactly(0) in factors:
        return exactly(0)
    known = [each for each in factors if each is not None and not each.lower < 0 < each.upper]
    if len(known) < len(factors):
        return None
    exact = product_of(bounds.lower for bounds in known if bounds.exact)
    inexact = [bounds for bounds in known if not bounds.exact]
    nearest = product_of(min(bounds, key=abs) for bounds in inexact)
    farthest = product_of(max(bounds, key=abs) for bounds in inexact)
    return Bounds(*sorted((exact * nearest, exact * farthest)))
