"""From several BDDs, the factors, to the count or the circuit of their conjunction.

They are swept together, tabulated over the variables that they share, or conjoined. Where it is not
plain which is best, the ways take turns.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ie_nerve._native import Control, bdd
from ie_nerve._native.bdd import Bdd, BlockQueue
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.engines.bdd.orders import follows, merged
from ie_nerve.engines.bdd.tuning import Tuning
from ie_nerve.engines.pace import Pace
from ie_nerve.engines.protocol import Forecast, Planner, Report, Task
from ie_nerve.engines.stepwise import GivenUp, Paused, Stepwise
from ie_nerve.reduce.gauss import Parity, shortest_spans

STEP_SECONDS = 6e-8
"""For a state of a sweep, or an operation on a table."""
LEAST_ORDERING = 5e-3
"""The work for a sweep's order, and all of it where the factors' own orders agree."""
SMALL_FACTOR = 8
MOST_JOINING = 4
"""So many factors of so many nodes may join another. Each can double its size."""


class Combined(NamedTuple):
    result: Value | Circuit
    named: set[int]
    """The variables that the result is over."""
    twins: bdd.Twins | None = None
    """With these, a circuit has the right models only up to their exchanges."""


class Combination(Stepwise):
    """`parities` are consistent XORs beside the factors."""

    def __init__(
        self, task: Task, planner: Planner, tuning: Tuning, parities: Sequence[Parity]
    ) -> None:
        super().__init__(task, planner)
        self._tuning, self._parities = tuning, list(parities)
        self._problem, self._records = task.problem, task.goal != "count"
        self._most_seconds = math.inf
        self._begin_phase(False)
        self.statistics: Counter[str] = Counter()

    def _begin_phase(self, is_even: bool) -> None:
        """In an even one, its progress is likely to say how long it will take."""
        self._pace, self._paced = Pace() if is_even else None, 0.0

    def advance(self, work: float, lease: Control) -> Report:
        if not isinstance(report := super().advance(work, lease), Forecast):
            return report
        self._paced += work
        seconds = self._pace.at(self._paced, report.progress).seconds if self._pace else math.inf
        return report._replace(seconds=min(seconds, self._most_seconds))

    def _combined(self, factors: list[Bdd], used: set[int]) -> Paused[Combined]:
        tuning, factors = self._tuning, (yield from self._with_clauses_inside(factors))
        if len(factors) == 1 and not self._parities and max(used, default=0) <= self._problem.shown:
            return (yield from self._weighed(factors[0]))
        rigid = sorted((each for each in factors if not each.symmetric), key=lambda e: -e.size)
        own_orders = [[abs(literal) for literal in each.literals] for each in rigid]
        common = merged(own_orders) if len(rigid) > 1 and not self._parities else []
        common = common if common and follows(common, own_orders) else []
        work = LEAST_ORDERING if common else max(self._left, LEAST_ORDERING)
        order, log_states = self._order(factors, own_orders[0] if rigid else [], used, work)
        if self._parities:
            spans = shortest_spans(self._parities, order)
            factors = factors + [bdd.of_parity(each.literals(min(each.members))) for each in spans]
            free = len(order) - len(spans)
            log_states = min(log_states + len(spans), free + math.log2(len(order)))

        is_shown, sure = max(used, default=0) <= self._problem.shown, math.log2(tuning.sure_sweep)
        ways: list[Paused[Combined]] = []
        log_steps = math.inf
        if is_shown and len(factors) > 1:
            if follows(order, own_orders):
                ways, log_steps = self._foreseeable(factors, used, [], log_states)
            else:
                ways, log_steps = self._foreseeable(factors, used, common, math.inf)
        self._begin_phase(bool(ways))
        if log_steps > min(sure, log_states + 3):
            if is_shown:
                ways += self._across_twins(factors, order)
                ways.append(self._swept(factors, order))
            if len(order) <= tuning.most_levels and (not is_shown or log_states > sure):
                ways.append(self._conjoined(factors, order))
        self._most_seconds = len(ways) * STEP_SECONDS * 2 ** min(log_steps, 500)
        try:
            return (yield from self._first_of(ways))
        finally:
            self._most_seconds = math.inf

    def _with_clauses_inside(self, factors: list[Bdd]) -> Paused[list[Bdd]]:
        """A few clauses that lie within one factor join it, lest its variables count as shared."""
        rigid = [each for each in factors if not each.symmetric]
        if len(rigid) < 2:
            return factors
        scopes = {each: set(map(abs, each.literals)) for each in rigid}
        holders = Counter(variable for scope in scopes.values() for variable in scope)
        owners = {v: each for each, scope in scopes.items() for v in scope if holders[v] == 1}
        inside: defaultdict[Bdd, list[Bdd]] = defaultdict(list)
        for small in (each for each in factors if each.symmetric and each.size <= SMALL_FACTOR):
            own = set(map(abs, small.literals))
            if (owner := next(filter(None, map(owners.get, own)), None)) and own <= scopes[owner]:
                inside[owner].append(small)
        replaced: dict[Bdd, list[Bdd]] = {}
        for owner, some in inside.items():
            if len(some) <= MOST_JOINING:
                joined = yield from self._in_order([owner, *some], list(map(abs, owner.literals)))
                replaced |= {owner: [joined]} | {each: [] for each in some}
        return [new for each in factors for new in replaced.get(each, [each])]

    def _in_order(self, factors: list[Bdd], order: list[int]) -> Paused[Bdd]:
        fixed = self._tuning._replace(sifting_ratio=0)
        queue = bdd.conjoin(factors, order, self._problem.variables, fixed)
        [whole] = yield from self._built(queue)
        return whole

    def _foreseeable(
        self, factors: list[Bdd], used: set[int], common: list[int], log_rival: float
    ) -> tuple[list[Paused[Combined]], float]:
        """The ways that reorder no factor, and the logarithm of the fewest steps that one needs."""
        ways, least = [], math.inf
        if common:
            order, least = self._order(factors, common, used, 0)
            ways.append(self._swept(factors, order))
        tables = bdd.tabulate(factors, self._problem, self._records, self._tuning.widest_separator)
        if tables and (log_steps := math.log2(tables.expected_steps)) < min(least, log_rival):
            ways.append(self._tabulated(tables, factors))
            least = log_steps
        return ways, least

    def _order(
        self, factors: list[Bdd], first: list[int], used: set[int], work: float
    ) -> tuple[list[int], float]:
        """One for a sweep, and the binary logarithm of its states if no factor is reordered."""
        order, log_states, spent = bdd.sweep_order(
            factors,
            self._problem.variables,
            first + sorted(used.difference(first)),
            self._tuning.seed,
            self._tuning.most_tried,
            self._lease,
            work,
        )
        self._left -= spent
        return order + sorted(used.difference(order)), log_states

    def _swept(self, factors: list[Bdd], order: list[int]) -> Paused[Combined]:
        rank = {variable: place for place, variable in enumerate(order)}
        aligned = []
        for factor in factors:
            own = [] if factor.symmetric else [abs(each) for each in factor.literals]
            if own != (wanted := sorted(own, key=rank.__getitem__)):
                if len(own) > self._tuning.most_levels:
                    raise GivenUp
                factor = yield from self._in_order([factor], wanted)
                self.statistics["realigned"] += 1
            aligned.append(factor)
        sweep, twins = bdd.sweep(aligned, order, self._problem, self._records, self._twins())
        yield from self._to_its_end(sweep)
        self.statistics.update(sweep.statistics, swept=1, twins=twins.count if twins else 0)
        return Combined(sweep.circuit() if self._records else sweep.count(), set(order), twins)

    def _across_twins(self, factors: list[Bdd], order: list[int]) -> list[Paused[Combined]]:
        """A sweep in an order of their own, if most variables are those of a matrix."""
        if (twins := self._twins()) == "none":
            return []
        own = bdd.order_across_twins(factors, self._problem, twins)
        if 2 * len(own) <= len(order):
            return []
        return [self._swept(factors, list(dict.fromkeys([*own, *order])))]

    def _twins(self) -> Literal["none", "identical", "any start"]:
        """The marginals of twins are a mean, which is only taken of whole numbers."""
        goal, is_plain = self.task.goal, self._problem.weights is None
        if self._tuning.sorts_twins and goal in ("count", "samples"):
            return "any start"
        return (
            "identical" if self._tuning.sorts_twins and goal == "marginals" and is_plain else "none"
        )

    def _tabulated(self, tables: bdd.Tabulation, factors: list[Bdd]) -> Paused[Combined]:
        """A clause that has joined a factor may have freed it of a variable."""
        named = {abs(literal) for each in factors for literal in each.literals}
        yield from self._to_its_end(tables)
        self.statistics.update({"tabulated": 1, "shared variables": tables.separator})
        return Combined(tables.circuit() if self._records else tables.count(), named)

    def _conjoined(self, factors: list[Bdd], order: list[int]) -> Paused[Combined]:
        queue = bdd.conjoin(factors, order, self._problem.shown, self._tuning)
        [whole] = yield from self._built(queue)
        self.statistics["conjoined"] += 1
        return (yield from self._weighed(whole))

    def _weighed(self, factor: Bdd) -> Paused[Combined]:
        named = set(map(abs, factor.literals))
        if self._records:
            return Combined(factor.circuit(self._problem.shown), named)
        while (count := factor.weigh(self._problem, self._lease)) is None:
            yield
        return Combined(count, named)

    def _built(self, queue: BlockQueue) -> Paused[list[Bdd]]:
        try:
            yield from self._to_its_end(queue)
        except bdd.FalseClaim:
            raise GivenUp from None
        self.statistics.update(queue.statistics)
        return queue.factors

    def _first_of(self, ways: list[Paused[Combined]]) -> Paused[Combined]:
        failure: type[Exception] = GivenUp
        try:
            while ways:
                share = self._left / len(ways)
                for way in list(ways):
                    self._left = share
                    try:
                        next(way)
                    except StopIteration as end:
                        found: Combined = end.value
                        return found
                    except (GivenUp, MemoryError) as error:
                        failure = MemoryError if isinstance(error, MemoryError) else failure
                        ways.remove(way)
                if ways:
                    yield
        finally:
            for way in ways:
                way.close()
        raise failure
