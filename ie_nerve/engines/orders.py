"""Which elimination orders to try: first each use of selectors, then variations of the best."""

from collections.abc import Collection
from typing import NamedTuple

# A clause that is longer than the limit gets a selector. The likeliest limits come first.
_LONGEST_PLAIN = (6, 3, 24, 2, 12)


class Trial(NamedTuple):
    longest_plain: int
    seed: int


class OrderTrials:
    """Offers one trial after the other, and learns from their costs."""

    def __init__(self, lengths: Collection[int], limits: tuple[int, ...] = _LONGEST_PLAIN) -> None:
        """`lengths` are those that the clauses have."""
        distinct = (max((each for each in lengths if each <= limit), default=2) for limit in limits)
        self._untried = list(dict.fromkeys(max(2, limit) for limit in distinct))
        self._costs: dict[int, float] = {}
        self.seeded = 0
        """How many variations were tried."""

    def next(self) -> Trial:
        """The trial to run. It stays the same until its cost is reported."""
        if self._untried:
            return Trial(self._untried[0], 0)
        ranked = sorted(self._costs, key=self._costs.__getitem__)
        runner_up = len(ranked) > 1 and self.seeded % 3 == 2
        return Trial(ranked[runner_up], self.seeded + 1)

    def report(self, cost: float) -> None:
        limit = self.next().longest_plain
        self._costs[limit] = min(cost, self._costs.get(limit, cost))
        if self._untried:
            del self._untried[0]
        else:
            self.seeded += 1
