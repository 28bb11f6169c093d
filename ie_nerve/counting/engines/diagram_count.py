"""One attempt to count by decision diagrams, which can be run a little at a time.

The clauses are read as a circuit, and each block of it becomes a diagram over the variables that
are left. One diagram is weighed. Several are swept together or conjoined, whichever ends first.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import NamedTuple, TypeVar

from ie_nerve._native import Control, diagrams
from ie_nerve._native.diagrams import Circuit, Compilation, Function, Reading, Sweep
from ie_nerve.counting.bounds import exactly, product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines.engine import Finding
from ie_nerve.counting.numbers import Value
from ie_nerve.counting.reduce.parities import Parity, members_of, shortest_spans

_Result = TypeVar("_Result")
Paused = Generator[None, None, _Result]  # Yields whenever the work is used up.


class Tuning(NamedTuple):
    reading: Reading = Reading.cautious
    as_one: bool = False
    """Whether all clauses go into one diagram, in place of one for each block."""
    follows_tree: bool = True
    """Whether a block with quantifiers is ordered by a tree decomposition, not along its gates."""
    recovers_counters: bool = True
    """Whether a block is first tried as a counter, which needs no diagram for each gate."""
    seed: int = 0
    """Varies the order."""
    longest_plain: int = 8
    """Longer clauses get a selector in that decomposition, and so make no clique."""
    most_levels: int = 4000
    """Operations recurse once for each level."""
    first_crowd: int = 1 << 15
    """Garbage is collected at so many nodes, and then whenever they have grown fourfold."""
    first_sifting: int = 1 << 15
    """Levels are reordered at so many nodes, and then whenever they have doubled."""
    sifting_ratio: float = 0
    """Reordering waits while it has taken so many times the other work."""
    most_growth: float = 1.1
    """A variable that is being moved turns back once the diagrams have grown by this factor."""
    most_partial_sums: int = 10_000_000
    """A cardinality constraint with more is left to its clauses."""
    most_tried: int = 100
    """The factors among which each step of a sweep's order chooses."""
    sure_sweep: float = 2e8
    """A sweep of at most so many states, by its order's bound, runs without the conjunction."""
    memory_share: float = 0.4


TUNING = Tuning()


class GivenUp(Exception):
    """No amount of work would finish this attempt."""


class DiagramCount:
    """`parities` are consistent XORs that hold beside the problem's clauses.

    A `circuit` is what an earlier attempt has read of the same.
    """

    def __init__(
        self,
        problem: Problem,
        control: Control,
        tuning: Tuning,
        parities: Sequence[Parity] = (),
        circuit: Circuit | None = None,
    ) -> None:
        self._problem, self._control, self._tuning = problem, control, tuning
        self._parities = list(parities)
        self._shown = problem.variables - problem.hidden
        self._left = 0.0
        self._running: list[Compilation | Sweep] = []
        self._steps: Paused[Value] | None = None
        self.circuit = circuit
        self.statistics: Counter[str] = Counter()

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self._running)

    @property
    def progress(self) -> float:
        return max((each.progress for each in self._running), default=0)

    @property
    def is_orderless(self) -> bool:
        """Whether it is recovering counters, which no other order would speed up."""
        return any(isinstance(each, Compilation) and each.is_counting for each in self._running)

    def work(self, seconds: float) -> Finding | None:
        """The count, if so much more work finds it. A call that reads the circuit stops there.

        After GivenUp or MemoryError the attempt is of no further use.
        """
        self._left += seconds
        self._steps = self._steps or self._count()
        try:
            next(self._steps)
        except diagrams.FalseClaim:
            raise GivenUp from None
        except StopIteration as end:
            numbers = (f"{number} {name}" for name, number in self.statistics.items() if number)
            return Finding(exactly(end.value), ", ".join(["as decision diagrams", *numbers]))
        return None

    def forgo_work(self) -> None:
        """Drops the work that it was given and has not used."""
        self._left = 0

    def close(self) -> None:
        """Frees the diagrams now: the paused steps refer to this object, and it to them."""
        self._steps = None
        self._running.clear()

    def _count(self) -> Paused[Value]:
        problem, tuning, control = self._problem, self._tuning, self._control
        pinned = members_of(self._parities)
        pinned.update(abs(literal) for each in problem.cardinalities for literal in each.literals)
        if self.circuit is None:
            self.circuit = yield from self._in_one_go(
                lambda seconds: diagrams.read_circuit(
                    problem, list(pinned), tuning.reading, control, seconds
                )
            )
            yield
        circuit = self.circuit
        compilation = yield from self._in_one_go(
            lambda seconds: diagrams.compile_circuit(circuit, tuning, control, seconds)
        )
        factors = yield from self._compiled(compilation)
        factors += self._cardinalities()
        self.statistics["factors"] = len(factors) + len(self._parities)
        used = {abs(literal) for each in factors for literal in each.literals} | pinned
        if len(factors) == 1 and not self._parities and max(used, default=0) <= self._shown:
            count = yield from self._weighed(factors[0], used)
        else:
            count = yield from self._combined(factors, used)
        return count * self._weight_of_all(set(circuit.outer) - used)

    def _cardinalities(self) -> Iterator[Function]:
        for constraint in self._problem.cardinalities:
            if sum(constraint.coefficients) >> 62:
                raise GivenUp
            function = diagrams.of_sum(*constraint, self._tuning.most_partial_sums)
            if function is None:
                raise GivenUp
            yield function

    def _combined(self, factors: list[Function], used: set[int]) -> Paused[Value]:
        problem, tuning = self._problem, self._tuning
        rigid = sorted((each for each in factors if not each.symmetric), key=lambda each: each.size)
        given = [abs(each) for each in rigid[-1].literals] if rigid else []
        given += sorted(used.difference(given))
        order, log_states, work = diagrams.sweep_order(
            factors,
            problem.variables,
            given,
            tuning.seed,
            tuning.most_tried,
            self._control,
            max(self._left, 5e-3),
        )
        self._left -= work
        order += sorted(used.difference(order))
        if self._parities:
            spans = shortest_spans(self._parities, order)
            factors = factors + [
                diagrams.of_parity(each.literals(min(each.members))) for each in spans
            ]
            free = len(order) - len(spans)
            log_states = min(log_states + len(spans), free + math.log2(len(order)))

        ways = []
        if max(used, default=0) <= self._shown:
            ways.append(self._swept(factors, order))
        if len(order) <= tuning.most_levels:
            conjoined = self._conjoined(factors, order, used)
            if not ways or log_states > math.log2(tuning.sure_sweep):
                ways.append(conjoined)
        return (yield from self._first_of(ways))

    def _swept(self, factors: list[Function], order: list[int]) -> Paused[Value]:
        rank = {variable: place for place, variable in enumerate(order)}
        aligned = []
        for factor in factors:
            own = [] if factor.symmetric else [abs(each) for each in factor.literals]
            if own != (wanted := sorted(own, key=rank.__getitem__)):
                if len(own) > self._tuning.most_levels:
                    raise GivenUp
                fixed = self._tuning._replace(sifting_ratio=0)
                [factor] = yield from self._compiled(
                    diagrams.conjoin([factor], wanted, self._shown, fixed)
                )
                self.statistics["realigned"] += 1
            aligned.append(factor)
        sweep = diagrams.sweep(aligned, order, self._problem)
        count = yield from self._to_its_end(sweep, sweep.run)
        self.statistics["swept"] += 1
        return count

    def _conjoined(
        self, factors: list[Function], order: list[int], used: set[int]
    ) -> Paused[Value]:
        [whole] = yield from self._compiled(
            diagrams.conjoin(factors, order, self._shown, self._tuning)
        )
        self.statistics["conjoined"] += 1
        return (yield from self._weighed(whole, used))

    def _weighed(self, function: Function, used: set[int]) -> Paused[Value]:
        while (count := function.weigh(self._problem, self._control)[0]) is None:
            yield
        return count * self._weight_of_all(used.difference(map(abs, function.literals)))

    def _weight_of_all(self, variables: set[int]) -> Value:
        counted = [each for each in variables if each <= self._shown]
        if (weights := self._problem.weights) is None:
            return 1 << len(counted)
        return product_of(weights[each - 1][0] + weights[each - 1][1] for each in counted)

    def _compiled(self, compilation: Compilation) -> Paused[list[Function]]:
        def run(control: Control, seconds: float, most_bytes: int) -> tuple[bool | None, float]:
            finished, work = compilation.run(control, seconds, most_bytes)
            return finished or None, work

        yield from self._to_its_end(compilation, run)
        self.statistics.update(compilation.statistics)
        return compilation.factors

    def _to_its_end(
        self,
        kernel: Compilation | Sweep,
        run: Callable[[Control, float, int], tuple[_Result | None, float]],
    ) -> Paused[_Result]:
        self._running.append(kernel)
        try:
            while True:
                room = self._tuning.memory_share * self._control.memory - self.bytes + kernel.bytes
                result, work = run(self._control, max(self._left, 0), max(int(room), 0))
                self._left -= work
                if result is not None:
                    return result
                yield
        finally:
            self._running = [each for each in self._running if each is not kernel]

    def _in_one_go(
        self, kernel: Callable[[float], tuple[_Result | None, float]]
    ) -> Paused[_Result]:
        """Saves up work for a kernel that cannot pause."""
        needed = 0.0
        while True:
            if (allowed := self._left) > needed:
                result, work = kernel(allowed)
                self._left -= min(work, allowed)
                if result is not None:
                    return result
                if work < 0.99 * allowed and not self._control.stopped:
                    raise GivenUp
                needed = 2 * allowed
            yield

    def _first_of(self, ways: list[Paused[Value]]) -> Paused[Value]:
        while ways:
            share = self._left / len(ways)
            for way in list(ways):
                self._left = share
                try:
                    next(way)
                except StopIteration as end:
                    count: Value = end.value
                    return count
                except (GivenUp, MemoryError):
                    ways.remove(way)
            yield
        raise GivenUp
