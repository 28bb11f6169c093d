"""Subsets of [h] = {1, ..., h} as bit masks: bit i stands for the element i, and bit 0 is clear."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence


def set_of(members: Iterable[int]) -> int:
    """The mask of some elements.

    >>> elements(set_of([3, 1]))
    (1, 3)
    """
    mask = 0
    for member in members:
        mask |= 1 << member
    return mask


def full_set(length: int) -> int:
    return (2 << length) - 2


def lowest(mask: int) -> int:
    return (mask & -mask).bit_length() - 1


def elements(mask: int) -> tuple[int, ...]:
    """The elements of a mask in ascending order."""
    found = []
    while mask:
        found.append(mask.bit_length() - 1)
        mask ^= 1 << found[-1]
    return tuple(reversed(found))


def is_subset(part: int, whole: int) -> bool:
    return part & whole == part


def subsets(mask: int) -> Iterator[int]:
    """Every subset, from the empty one up to `mask` itself."""
    subset = 0
    yield subset
    while subset != mask:
        subset = (subset - mask) & mask
        yield subset


def unions(families: Sequence[Callable[[], Iterator[int]]]) -> Iterator[int]:
    """Every union of one set from each nonempty family, where no two families share an element.

    Unlike `itertools.product` it stores no family, since one alone may hold 2^h sets.
    """
    wheels = [family() for family in families]
    chosen = [next(wheel) for wheel in wheels]
    while True:
        yield sum(chosen)
        for index, family in enumerate(families):
            following = next(wheels[index], None)
            if following is not None:
                chosen[index] = following
                break
            wheels[index] = family()
            chosen[index] = next(wheels[index])
        else:
            return
