"""The components of a formula are worked on in turn, since any one of them may have no model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from math import inf
from typing import TYPE_CHECKING, cast

from ie_nerve._native import Control
from ie_nerve._native.reduce import is_satisfiable
from ie_nerve.arithmetic.bounds import Bounds, enclosing, multiplied
from ie_nerve.arithmetic.numbers import Value, product_of
from ie_nerve.compiled.answers import EMPTY, UNWEIGHTED_GOALS, Answer, Degrees, Question, check
from ie_nerve.engines.protocol import Task
from ie_nerve.planner import policy
from ie_nerve.reduce.reduction import Reduction

if TYPE_CHECKING:
    from ie_nerve.planner.component import Component

COUNT = Question()


class Product:
    """The answer for a reduction. Equal parts are answered once.

    Any goal but a count needs its reconstruction, in which the question's kept variables still
    equal some literal.
    """

    def __init__(
        self, reduction: Reduction, begin: Callable[[Task], Component], question: Question = COUNT
    ) -> None:
        self._reduction, self._begin, self._question = reduction, begin, question
        self._tasks = _tasks_of(reduction, question)
        self._fresh = list(dict.fromkeys(self._tasks))[::-1]
        self._open: dict[Task, Component] = {}
        self._answers: dict[Task, Answer] = {}
        self._satisfiable: set[Task] = set()
        self.is_empty = not reduction.factor

    @classmethod
    def after(cls, task: Task, reduction: Reduction, begin: Callable[[Task], Component]) -> Product:
        """For a reduction of the task's problem."""
        return cls(reduction, begin, Question.of(task))

    @property
    def effort(self) -> float:
        """That of the next step."""
        return 0 if self._fresh else min((each.effort for each in self._open.values()), default=0)

    @property
    def bytes(self) -> int:
        return sum(each.bytes for each in self._open.values())

    @property
    def has_news(self) -> bool:
        return any(each.has_news for each in self._open.values())

    @property
    def seconds(self) -> float:
        """The work that it still needs, by steady forecasts."""
        return inf if self._fresh else sum(each.seconds for each in self._open.values())

    @property
    def searched(self) -> float:
        """The least finished share of its parts' searches."""
        return 0 if self._fresh else min((e.searched for e in self._open.values()), default=0)

    @property
    def finished(self) -> bool:
        return self.is_empty or not (self._fresh or self._open)

    @property
    def has_fresh(self) -> bool:
        """Whether some part has had no turn."""
        return bool(self._fresh)

    @property
    def parts(self) -> int:
        """At least as many as have not finished, and at least one."""
        return max(1, len(self._tasks) - len(self._answers))

    @property
    def variables(self) -> int:
        return sum(each.problem.variables for each in self._tasks)

    def run(
        self,
        control: Control,
        most_effort: float = inf,
        after_step: Callable[[], None] = lambda: None,
    ) -> None:
        """Goes on to its end, or to that effort. Raises StoppedError or MemoryError at a limit."""
        while not self.finished and self.effort <= most_effort:
            check(control)
            self.step(control)
            after_step()

    def step(self, lease: Control, rival_seconds: float = inf) -> None:
        """Gives a turn to a part that has had none, or else to the one that has had least."""
        if self.finished:
            return
        if told := [task for task, each in self._open.items() if each.has_news]:
            task = told[0]
        elif self._open and self.bytes > policy.WAITING_MEMORY_SHARE * lease.memory:
            task = max(self._open, key=lambda each: self._open[each].bytes)
        elif not self._fresh:
            task = min(self._open, key=lambda each: self._open[each].effort)
        elif (task := self._fresh[-1]).problem.needs_engine:
            self._open[task] = self._begin(task)
            self._fresh.pop()
        else:
            return self._evaluate_next(lease)

        component = self._open[task]
        others = (each for each in self._open.values() if each is not component)
        own = lease.lease(lease.threads, sum(each.bytes for each in others))
        component.step(own, rival_seconds)
        while len(self._tasks) > 1 and component.effort < policy.FIRST_TURN_EFFORT:
            if component.answer or lease.stopped:
                break
            component.step(own, rival_seconds)

        if component.answer:
            self._answers[task], self.is_empty = component.answer, component.answer.is_empty
            self._open.pop(task).release()
        elif len(self._tasks) > 1 and task not in self._satisfiable and component.effort < inf:
            if lease.stopped:
                return
            verdict = is_satisfiable(task.problem, own, policy.SOLVER_SHARE * component.effort)
            self.is_empty = verdict is False
            if verdict:
                self._satisfiable.add(task)

    def answer(self, control: Control) -> Answer:
        """Once it has finished."""
        if self.is_empty:
            return EMPTY
        if self._question.goal == "count":
            counts = (cast(Value, each.count) for each in self.answers())
            return Answer(product_of([self._reduction.factor, *counts]))
        from ie_nerve.compiled.conjunction import Conjunction

        conjunction = Conjunction(self._reduction, self._question.shown)
        return conjunction.answer(self._question, self.answers(), control)

    def answers(self) -> list[Answer]:
        """Of each part, once it has finished and is not empty."""
        return [self._answers[task] for task in self._tasks]

    def counted(self) -> Value:
        """The factor, times the counts of the parts that have finished."""
        counts = (self._answers[task].count for task in self._tasks if task in self._answers)
        return product_of([self._reduction.factor, *(each for each in counts if each is not None)])

    def unfinished(self, control: Control) -> Iterator[tuple[Component, int]]:
        """Each part that has not and needs an engine, and how often it occurs."""
        while self._fresh:
            if self._fresh[-1].problem.needs_engine:
                task = self._fresh.pop()
                self._open[task] = self._begin(task)
            else:
                self._evaluate_next(control)
        occurrences = Counter(self._tasks)
        return ((component, occurrences[task]) for task, component in self._open.items())

    def bounds(self) -> Bounds | None:
        """What is known of an unfinished count."""
        if self.is_empty:
            return Bounds(0, 0)
        if any(each.count is None for each in self._answers.values()):  # It was only estimated.
            return None
        known = {task: component.bounds() for task, component in self._open.items()}
        known |= {task: task.problem.trivial_bounds() for task in self._fresh}
        others = [known[task] for task in self._tasks if task in known]
        return multiplied([enclosing(self.counted()), *others])

    def bounding_engines(self) -> Iterator[str]:
        """Those that the last `bounds` came from."""
        return (name for each in self._open.values() for name in each.bounding_engines())

    def release(self) -> None:
        """Ends all work on it."""
        for component in self._open.values():
            component.release()

    def _evaluate_next(self, control: Control) -> None:
        """Answers the next fresh part, which needs no engine."""
        from ie_nerve.compiled.circuits import answer_of, cube

        task = self._fresh[-1]
        circuit = task.problem.circuit or cube(task.problem.shown)
        self._answers[task] = answer_of(circuit, task, control)
        self._fresh.pop()


def _tasks_of(reduction: Reduction, question: Question) -> list[Task]:
    goal, shown, kept, precision, number, degrees = question
    parts, shares = reduction.parts, [frozenset[int]()] * len(reduction.parts)
    own_degrees: list[Degrees] = [()] * len(parts)
    if kept and reduction.reconstruction:
        shares = reduction.reconstruction.share_out(kept)
    if goal in UNWEIGHTED_GOALS:
        parts = [each._replace(weights=None) for each in parts]
    if goal == "sizes" and reduction.factor:
        from ie_nerve.compiled.conjunction import Conjunction

        own_degrees = Conjunction(reduction, shown).share_out(degrees)[1]
    return [
        Task(part, goal, share, precision, number, own)
        for part, share, own in zip(parts, shares, own_degrees, strict=True)
    ]
