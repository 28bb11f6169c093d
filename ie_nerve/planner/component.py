"""The work on one component, in two lines that take turns.

One keeps the component as it was written, for the engines that read gates, groups and XORs. The
other preprocesses it, and starts again on the result, its *successor*, whenever that has shrunk
enough. Where the component has constraints that are no clauses, the successor is their encoding.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, tighter
from ie_nerve.compiled.answers import UNWEIGHTED_GOALS, Answer
from ie_nerve.engines.protocol import Engine, Task
from ie_nerve.planner import policy, roster
from ie_nerve.planner.context import Context
from ie_nerve.planner.outcome import UnsupportedModeError
from ie_nerve.planner.product import Product
from ie_nerve.planner.scheduler import Scheduler
from ie_nerve.planner.shrinking import Shrinking
from ie_nerve.reduce.reduction import Reduction, Source, reduce_source


class Component:
    def __init__(
        self,
        task: Task,
        context: Context,
        as_written: bool = True,
        effort: float = 0,
        stage: int | None = 0,
        barred: Collection[str] = (),
        further: Sequence[Engine] = (),
    ) -> None:
        """It does without the `barred` engines. The `further` ones join those as written.

        Preprocessing begins at `stage`, unless that is None.
        """
        self.task, self._context = task, context
        self.answer: Answer | None = None
        self._barred, self._further = barred, further
        self._written = Scheduler(task, context, policy.first_effort_as_written(task))
        self._is_unread = as_written
        self._plain = Scheduler(task, context, effort)
        self._plain.enlist(each for each in roster.PREPROCESSED if context.admits(each, task))
        self._shrinking = Shrinking(task, context, stage)
        self._shrinks_first = context.is_further and policy.begins_with_preprocessing(task)
        self._successor: Product | None = None
        self._may_encode = task.problem.has_constraints
        self._lacked_memory = False

    @property
    def effort(self) -> float:
        """That of the next step."""
        return min(self._efforts())

    @property
    def bytes(self) -> int:
        return self._written.bytes + self._plain_bytes()

    @property
    def has_news(self) -> bool:
        """Whether the crew has ended one of its jobs."""
        return self._written.has_news or (self._successor or self._plain).has_news

    @property
    def seconds(self) -> float:
        """The work that it still needs, by the best steady forecast."""
        return min(self._written.seconds, (self._successor or self._plain).seconds)

    @property
    def searched(self) -> float:
        """The finished share of its search."""
        return (self._successor or self._plain).searched

    def enlist(self, engines: Sequence[Engine]) -> None:
        """Further engines, for the component as it was written."""
        self._written.enlist(engines)

    def step(self, lease: Control, rival_seconds: float = math.inf) -> None:
        """One round. Raises MemoryError or UnsupportedModeError once no engine can go on.

        `rival_seconds` is the steady forecast of the work on a formula that it came from.
        """
        written, plain = self._efforts()
        if written == plain == math.inf:
            self._give_up()
        elif self._written.has_news or (written <= plain and not self.has_news):
            self._step_as_written(lease.lease(lease.threads, self._plain_bytes()))
        else:
            rival_seconds = min(rival_seconds, self._written.seconds)
            self._step_plain(lease.lease(lease.threads, self._written.bytes), rival_seconds)

    def bounds(self) -> Bounds | None:
        """What is known of an unfinished count."""
        known = tighter(self._written.bounds(), self._plain.bounds())
        known = tighter(known, self._successor.bounds() if self._successor else None)
        return tighter(known, self.task.problem.trivial_bounds())

    def bounding_engines(self) -> Iterator[str]:
        """Those that the last `bounds` came from."""
        for each in self._written, self._plain, self._successor:
            yield from each.bounding_engines() if each else ()

    def release(self) -> None:
        """Ends all work on it."""
        for each in self._written, self._plain, self._shrinking, self._successor:
            if each:
                each.release()

    def _efforts(self) -> tuple[float, float]:
        is_alive = self._is_unread or self._written.has_jobs or self._may_encode
        written = self._written.effort if is_alive else math.inf
        if self._successor:
            return written, self._successor.effort
        return written, self._plain.effort if self._plain.has_jobs else math.inf

    def _plain_bytes(self) -> int:
        return (self._successor or self._shrinking).bytes + self._plain.bytes

    def _step_as_written(self, lease: Control) -> None:
        task, context, written = self.task, self._context, self._written
        if self._is_unread:
            self._is_unread = False
            engines = (
                e for e in roster.as_written(task.goal == "count") if context.admits(e, task)
            )
            written.enlist([*(e for e in engines if e.name not in self._barred), *self._further])
        rival = self._successor or self._plain
        written.run_round(lease, rival.seconds, rival.searched)
        self.answer = written.answer
        if self._may_encode and self.answer is None and not lease.stopped:
            self._encode_if_due(lease)

    def _step_plain(self, lease: Control, rival_seconds: float) -> None:
        if successor := self._successor:
            try:
                successor.step(lease, rival_seconds)
                self.answer = successor.answer(lease) if successor.finished else None
                return
            except (MemoryError, UnsupportedModeError) as failure:
                if not self._written.has_jobs:
                    raise
                self._lacked_memory |= isinstance(failure, MemoryError)
            successor.release()
            self._successor = None
            return
        effort = self._plain.effort
        if not self._shrinks_first:
            self._plain.run_round(lease, rival_seconds)
        self.answer, self._shrinks_first = self._plain.answer, False
        if self.answer is not None or lease.stopped or self._context.crew.has_news:
            return
        share = policy.ceding(min(rival_seconds, self._plain.seconds), effort)
        if reduction := self._shrinking.work(share * effort, lease):
            self._written.take_over_from(self._plain)
            self._start_again(reduction, math.sqrt(policy.GROWTH) * effort)

    def _start_again(self, reduction: Reduction, effort: float) -> None:
        """Each part goes on at its share of the effort."""
        context, stage = self._context, self._shrinking.stage
        largest = max([1, *(part.literal_count for part in reduction.parts)])

        def begin(task: Task) -> Component:
            own = effort * task.problem.literal_count / largest
            # A forced engine has nobody else for the parts that its plain jobs do not take.
            return Component(task, context, context.forced, own, stage)

        self._successor = Product.after(self.task, reduction, begin)

    def _encode_if_due(self, lease: Control) -> None:
        from ie_nerve.reduce.encoding import encoded, encoding_seconds

        (problem, goal, kept, *_), context = self.task, self._context
        sums = policy.LISTING_PARTIAL_SUMS if goal == "models" else policy.MOST_PARTIAL_SUMS
        patience = (
            policy.LISTING_ENCODING_PATIENCE if goal == "models" else policy.ENCODING_PATIENCE
        )
        is_cheap = encoding_seconds(problem, sums) <= patience * self._written.effort
        if self._written.has_jobs and (context.forced or not is_cheap):
            return
        self._may_encode = False
        try:
            source = Source.of(encoded(problem, sums, hide_helpers=goal in UNWEIGHTED_GOALS))
            reduction = reduce_source(source, lease, record=goal != "count", kept=kept)
        except MemoryError:
            self._lacked_memory = True
            return
        barred = () if context.forced else (*roster.FALLBACKS, *["xor"] * bool(problem.xors))
        begin = partial(Component, context=context, barred=barred)
        self._successor = Product.after(self.task, reduction, begin)

    def _give_up(self) -> None:
        lacked_memory = (
            self._lacked_memory or self._written.lacked_memory or self._plain.lacked_memory
        )
        if lacked_memory or not self._context.forced:
            raise MemoryError
        raise UnsupportedModeError(
            f"the {self._context.engine} engine cannot take this formula; try --engine auto"
        )
