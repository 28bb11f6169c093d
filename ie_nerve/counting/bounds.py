"""Arithmetic on what is known of counts. None stands for no bounds, as under negative weights."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any, overload

from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.numbers import Value, whole_ends


@overload
def product_of(numbers: Iterable[int]) -> int: ...
@overload
def product_of(numbers: Iterable[Value]) -> Value: ...
def product_of(numbers: Iterable[Any]) -> Any:
    """Multiplies in pairs, since a running product of many numbers takes quadratic time."""
    level = list(numbers)
    while len(level) > 8:
        level = [prod(level[start : start + 2]) for start in range(0, len(level), 2)]
    return prod(level)


def exactly(count: Value) -> Bounds:
    return Bounds(count, count)


def is_exact(bounds: Bounds | None) -> bool:
    return bounds is not None and bounds.exact


def weight_of_all(pairs: Iterable[tuple[Value, Value]]) -> int:
    """At least the weight of all assignments, if none is negative. Exactly that without balls."""
    return product_of(whole_ends(first)[1] + whole_ends(second)[1] for first, second in pairs)


def before_counting(problem: Problem) -> Bounds | None:
    """From nothing up to the weight of all assignments."""
    if problem.has_negative_weight:
        return None
    if problem.weights is None:
        return Bounds(0, 1 << (problem.variables - problem.hidden))
    return Bounds(0, weight_of_all(problem.weights[: problem.variables - problem.hidden]))


def tighter(first: Bounds | None, second: Bounds | None) -> Bounds | None:
    """What two findings about one count say together."""
    if first is None or second is None:
        return first or second
    if first.exact or second.exact:
        return first if first.exact else second
    lowers, uppers = zip(first.ends, second.ends, strict=True)
    return Bounds(max(lowers), min(uppers))


def multiplied(factors: list[Bounds | None]) -> Bounds | None:
    """Bounds on a product. A factor that negative weights went into may lie below 0."""
    if exactly(0) in factors:
        return exactly(0)
    known = [each for each in factors if each is not None]
    if len(known) < len(factors):
        return None
    finished = product_of(bounds.lower for bounds in known if bounds.exact)
    unfinished = [bounds.ends for bounds in known if not bounds.exact]
    if not unfinished:
        return exactly(finished)
    if finished.imag or any(lower < 0 < upper for lower, upper in unfinished):
        return None
    nearest = product_of(min(ends, key=abs) for ends in unfinished)
    farthest = product_of(max(ends, key=abs) for ends in unfinished)
    corners = [each * end for each in whole_ends(finished) for end in (nearest, farthest)]
    return Bounds(min(corners), max(corners))


def subtracted(whole: Bounds | None, part: Bounds | None) -> Bounds | None:
    if whole is None or part is None:
        return None
    if whole.exact and part.exact:
        return exactly(whole.lower - part.lower)
    return Bounds(whole.ends[0] - part.ends[1], whole.ends[1] - part.ends[0])
