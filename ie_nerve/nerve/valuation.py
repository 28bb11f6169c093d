"""The value functions val(X) of 3.4, widened to constraints that overlap."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping

from ie_nerve.rows.sets import elements


class Valuation:
    """Each constraint holds some items, and val(X) is the worth of all items that X holds.

    An item counts once however many constraints hold it. That is what it takes where the Purity
    Condition of 3.2.2 fails. Sets of constraints and of items are bit masks.

    >>> overlapping = Valuation([{"a": 1, "b": 10}, {"b": 10, "c": 100}])
    >>> overlapping(0b010), overlapping(0b110)
    (11, 111)
    """

    def __init__(self, holdings: Iterable[Mapping[Hashable, int]]) -> None:
        numbers: dict[Hashable, int] = {}
        self._worths: list[int] = []
        self._holders: list[int] = []
        self.items = [0]
        """The items of each constraint."""
        self.shared = 0
        """The items that several constraints hold."""
        for constraint, held in enumerate(holdings, 1):
            self.items.append(0)
            for item, worth in held.items():
                if item in numbers:
                    self.shared |= 1 << numbers[item]
                else:
                    numbers[item] = len(numbers)
                    self._worths.append(worth)
                    self._holders.append(0)
                self.items[constraint] |= 1 << numbers[item]
                self._holders[numbers[item]] |= 1 << constraint
        self.all_items = (1 << len(numbers)) - 1

    @classmethod
    def additive(cls, values: Iterable[int]) -> Valuation:
        """val(X) = the sum of a_i over X, which is |X| if every a_i is 1."""
        return cls({constraint: value} for constraint, value in enumerate(values))

    def __call__(self, face: int) -> int:
        return self.worth(self.items_of(face))

    def worth(self, items: int) -> int:
        return sum(self._worths[item] for item in elements(items))

    def items_of(self, constraints: int) -> int:
        return _union(self.items, constraints)

    def holders_of(self, items: int) -> int:
        return _union(self._holders, items)


def _union(sets: list[int], chosen: int) -> int:
    union = 0
    for index in elements(chosen):
        union |= sets[index]
    return union
