"""The exactly-one engine: literals of which exactly one is true are one many-valued variable.

It backtracks over such groups, or sweeps them breadth first, and both foresee their cost roughly.
Going backwards, both leave a circuit over the values, from which the variables follow.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial, reduce
from operator import or_
from typing import NamedTuple, cast

from ie_nerve._native import Control, exactly_one
from ie_nerve._native.assignments import Random
from ie_nerve._native.compiled import Circuit, NoDecision
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import EMPTY, GOALS, VALUED_GOALS, Answer, Sampler
from ie_nerve.compiled.circuits import answer_of, evaluated, valuation_of
from ie_nerve.engines.projection import ProjectionJob, Prospect, can_project
from ie_nerve.engines.protocol import (
    GIVEN_UP,
    Engine,
    Forecast,
    Handover,
    Job,
    Planner,
    Report,
    Task,
    describe,
)
from ie_nerve.engines.teamwork import TeamJob

Symmetry = Sequence[Sequence[int]]
"""Interchangeable colours, as lists of values. Only solutions with the first one were kept."""


class Tuning(NamedTuple):
    least_grouped: float = 0.7
    """The share of the variables that must be in groups."""
    most_loose: float = 1
    """Clauses that span three or more groups, per variable. Each slows every step down."""
    least_likeness: float = 0.4
    """The share of its clauses that a bit of a number must have in common with another."""
    longest_group: int = 63
    """A group must fit into a word with one more bit. Longer ones are chained."""
    most_words: int = 192
    """Every step reads the whole state, so clause lists are faster on larger ones."""
    most_key_words: int = 4
    """A sweep with longer keys has too many of them."""
    revised_size: int = 4
    """A group of up to so many values removes the values that conflict with all of them."""
    slack: int = 1
    """By so many values the group to split on may be larger than the smallest."""
    ticks_per_look: float = 500
    """One more group is considered for each so many ticks that a component is likely to take."""
    shrinking: float = 2
    """A branch is taken to cost the number of values that it removes, to minus this power."""
    cache_ticks: float = 150
    """The cache is used where a look-up saves so many ticks on average."""
    split_ticks: float = 20
    """The same for the search for components, for every four values."""
    batch_ticks: int = 200_000
    """About so often a worker shows the others its new cache entries, and may give them work."""
    breaks_symmetries: bool = True
    """Whether one of several interchangeable values stands for all."""


TUNING = Tuning()
FORCED_TUNING = TUNING._replace(least_grouped=0, most_loose=math.inf, most_words=1 << 14)
MOST_VARIABLES = 6000
"""More would not fit into `most_words`."""
RECORDING_COST = 1.5
"""The work that the backtracker counts leaves out that of writing a circuit."""


class GroupFinder(Job):
    method = "find groups"

    def advance(self, work: float, lease: Control) -> Report:
        task, planner = self.task, self._planner
        tuning = FORCED_TUNING if planner.forced else TUNING
        if task.goal not in VALUED_GOALS:  # Only these can make up for broken symmetries.
            tuning = tuning._replace(breaks_symmetries=False)
        groups, ran_out = exactly_one.find_groups(task.problem, tuning, lease, work)
        if groups is None and ran_out:
            return Forecast()
        # The backtracker's alternatives are no decisions, and the sweep's have far more edges.
        unfit = {"circuit": BacktrackerJob, "models": SweepJob}.get(task.goal)
        jobs: list[Job] = [
            kind(task, planner, groups) for kind in _BOTH if groups and kind is not unfit
        ]
        if can_project(task.problem):
            whole = task.problem._replace(hidden=0, weights=None)
            tuning = tuning._replace(breaks_symmetries=False)
            groups, ran_out = exactly_one.find_groups(whole, tuning, lease, work)
            if groups:
                jobs.append(ProjectingJob(task, planner, groups))
            elif ran_out:
                return Forecast()
        return Handover(jobs)


class _GroupJob(Job):
    _groups: exactly_one.Groups

    def _answer(self, circuit: Circuit, lease: Control) -> Answer | Handover:
        goal, precision, groups = self.task.goal, self.task.precision, self._groups
        if not circuit.has_model:
            return EMPTY
        makers = groups.makers
        if goal not in VALUED_GOALS:
            if goal != "circuit":
                circuit = _over_variables(circuit, makers, len(groups.weights))
            return answer_of(circuit, self.task, lease)
        valuation = valuation_of(circuit, [(each, 1) for each in groups.weights], precision, lease)
        answer, symmetries = evaluated(valuation, goal, lease), groups.symmetries[::-1]
        count = cast(Value, answer.count) * math.prod(map(len, symmetries))
        if answer.sampler:
            return Answer(count, sampler=partial(_draw, answer.sampler, symmetries, makers[::2]))
        by_value = cast("list[Value]", answer.marginals)[::2]
        for symmetry in symmetries:
            by_value = _over_all_swaps(by_value, symmetry)
        return Answer(count, [sum(map(by_value.__getitem__, values)) for values in makers])


class BacktrackerJob(_GroupJob, TeamJob[exactly_one.Backtracker]):
    method = "backtrack over groups"
    _always_records = False

    def __init__(self, task: Task, planner: Planner, groups: exactly_one.Groups) -> None:
        super().__init__(task, planner, self._always_records or task.goal != "count")
        self._groups = groups

    def advance(self, work: float, lease: Control) -> Report:
        team = self._team = self._team or self._groups.backtracker(self._records)
        if (forecast := self._work_on(team, work, lease)) is None:
            return self._answer(team.circuit(), lease) if self._records else Answer(team.count())
        return forecast._replace(seconds=_believed(forecast.seconds, self._spent(team)))

    def describe(self) -> str:
        return describe(self._groups.statistics | (self._team.statistics if self._team else {}))


class ProjectingJob(BacktrackerJob):
    """Its groups are those of the formula with nothing hidden, so it may split on any."""

    _always_records = True

    def __init__(self, task: Task, planner: Planner, groups: exactly_one.Groups) -> None:
        super().__init__(task, planner, groups)
        self._prospect = Prospect(groups.makers[: 2 * task.problem.shown : 2])

    def advance(self, work: float, lease: Control) -> Report:
        report = super().advance(work, lease)
        if self._team and isinstance(report, Forecast):
            report = report._replace(seconds=RECORDING_COST * report.seconds)
            return self._prospect.added_to(report, self._team.recorded)
        return report

    def _answer(self, circuit: Circuit, lease: Control) -> Handover:
        return Handover([ProjectionJob(self.task, self._planner, circuit, self._prospect)])


class SweepJob(_GroupJob):
    method = "sweep over groups"

    def __init__(self, task: Task, planner: Planner, groups: exactly_one.Groups) -> None:
        super().__init__(task, planner)
        self._groups, self._spent = groups, 0.0
        self._sweep: exactly_one.Sweep | None = None

    def advance(self, work: float, lease: Control) -> Report:
        goal = self.task.goal
        try:
            self._sweep = self._sweep or self._groups.sweep(goal != "count", goal == "circuit")
            if (sweep := self._sweep) is None:
                return GIVEN_UP
            finished, spent = sweep.run(lease, work, lease.memory)
        except NoDecision:
            return GIVEN_UP
        if finished:
            return (
                Answer(sweep.count()) if goal == "count" else self._answer(sweep.circuit(), lease)
            )
        self._spent += spent
        return Forecast(_believed(sweep.forecast, self._spent), sweep.progress)

    def release(self) -> None:
        self._sweep, self._spent = None, 0

    def describe(self) -> str:
        return describe(self._groups.statistics | (self._sweep.statistics if self._sweep else {}))

    @property
    def bytes(self) -> int:
        return self._sweep.bytes if self._sweep else 0


_BOTH: list[type[BacktrackerJob | SweepJob]] = [BacktrackerJob, SweepJob]


def _believed(seconds: float, spent: float) -> float:
    """A forecast that has been wrong for long is not."""
    return max(seconds, spent / 4)


def _start(task: Task, planner: Planner) -> list[Job]:
    fits = planner.forced or task.problem.variables <= MOST_VARIABLES
    return [GroupFinder(task, planner)] if fits else []


ENGINE = Engine("exactly_one", GOALS, _start, as_written=True)


def _over_variables(circuit: Circuit, makers: Sequence[Sequence[int]], values: int) -> Circuit:
    literals: list[list[int]] = [[] for _ in range(values)]
    for place, some in enumerate(makers):
        for value in some:
            literals[value].append((place // 2 + 1) * (-1 if place % 2 else 1))
    return Circuit.join(len(makers) // 2, (), [(circuit, literals)])


def _over_all_swaps(marginals: list[Value], symmetry: Symmetry) -> list[Value]:
    """Those of the kept solutions, together with their copies under each swap of colours."""
    whole = [len(symmetry) * each for each in marginals]
    for first, *others in zip(*symmetry, strict=True):
        whole[first] = sum(map(marginals.__getitem__, others), marginals[first])
        for other in others:
            whole[other] = len(others) * marginals[other] + marginals[first]
    return whole


def _draw(
    sampler: Sampler,
    symmetries: Sequence[Symmetry],
    makers: Sequence[Sequence[int]],
    number: int,
    random: Random,
    control: Control,
) -> list[int]:
    """Each sample takes each swap of colours, or none, with the same chance."""
    columns = sampler(number, random, control)
    for first, *others in symmetries:
        waiting = (1 << number) - 1
        coins = random.toss([(1, rest) for rest in range(len(others), 0, -1)], number)
        for colour, heads in zip(others, coins, strict=True):
            lanes, waiting = waiting & heads, waiting & ~heads
            for one, other in zip(first, colour, strict=True) if lanes else ():
                differ = (columns[one] ^ columns[other]) & lanes
                columns[one] ^= differ
                columns[other] ^= differ
    return [reduce(or_, map(columns.__getitem__, values), 0) for values in makers]
