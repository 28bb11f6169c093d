"""The factors of a count, each of which narrows its own interval in rounds of growing effort."""

from __future__ import annotations

import math
import time
from fractions import Fraction
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.counting.bounds import before_counting
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.race import Race
from ie_nerve.queries.dnf import TermUnion
from ie_nerve.queries.endings import NoModelError
from ie_nerve.queries.estimates import hashing
from ie_nerve.queries.estimates.cores import core_of
from ie_nerve.queries.estimates.intervals import Interval
from ie_nerve.queries.estimates.relaxations import LEAST_GAIN, WORTHWHILE_GAIN, Relaxations
from ie_nerve.queries.estimates.trials import Trials, checking, of_union
from ie_nerve.queries.pieces import shown_count


class Tuning(NamedTuple):
    methods: frozenset[str] = frozenset({"exact", "relaxation", "hashing"})
    """For a component. Tests and benchmarks leave some out."""
    quick_effort: float = 0.02
    """What rounds of up to this effort count is never estimated."""
    refusing_effort: float = 1
    """The same for negative and complex weights, which are refused after it."""
    sight: float = 400
    """Trials that should end within so many efforts get most of each round."""
    hopeful_share: float = 30
    trials_share: float = 1
    """Of a round's effort, with and without that prospect."""
    relaxing_share: float = 0.06
    """Of a round's effort, for each count of a relaxation."""
    hashing_share: float = 6
    """ApproxMC gets so many times the clock time of all else. Where it works, little else does."""
    hashing_risk: float = 0.95
    """Its share of the risk. It pays for a small one by whole repetitions, and trials hardly."""


TUNING = Tuning()


class Goal(NamedTuple):
    """What one factor may use up."""

    log_ratio: float
    risk: float


class Factor:
    interval: Interval
    hint: str | None = None
    """Why ApproxMC, which would have had a turn, had none."""

    def work(self, effort: float, goal: Goal) -> None:
        """The goal's risk is the same in every call."""

    def close(self) -> None:
        """Gives back memory and processes, and adds what the unfinished count shows."""


class Terms(Factor):
    """A DNF. At least one candidate in as many as it has terms is a hit."""

    def __init__(self, union: TermUnion, random: Random, control: Control) -> None:
        self._union, self._random, self._control = union, random, control
        self._trials: Trials | None = None
        self.interval = Interval(1, math.floor(union.total))

    def work(self, effort: float, goal: Goal) -> None:
        union = self._union
        trials = self._trials or Trials(
            "union", union.total, of_union(union, self._random), goal.risk
        )
        self._trials = trials
        trials.work(effort, goal.log_ratio, self._control)
        self.interval = self.interval.within(trials.interval)


class Component(Factor):
    """A connected CNF. Its exact count goes on beside the estimators, which work on its core."""

    def __init__(self, problem: Problem, random: Random, context: Context, tuning: Tuning) -> None:
        self._problem, self._random, self._tuning = problem, random, tuning
        self._control = context.control
        self._context = context
        self._race = Race(problem, context) if "exact" in tuning.methods else None
        self._core: _Core | None = None
        bounds = before_counting(problem)
        assert bounds is not None
        self.interval = Interval(*bounds.ends)

    def count(self, effort: float) -> None:
        """Lets the exact count go on with its rounds of up to that effort."""
        race = self._race
        try:
            while race and not race.finished and not self._control.stopped:
                if race.next_effort > effort:
                    return
                race.step()
        except MemoryError:  # The estimators need little.
            self._context.out_of_memory = not self._tuning.methods - {"exact"}
        self._end_race()

    def work(self, effort: float, goal: Goal) -> None:
        start = time.monotonic()
        try:
            core = self._core or _Core(
                self._problem, goal.risk, self._random, self._control, self._tuning
            )
            self._core = core
            core.sample(effort, goal.log_ratio)
        except NoModelError:
            self.interval = Interval(0, 0)
            return
        self.interval = self.interval.within(core.interval)
        if self.interval.log_ratio > goal.log_ratio:
            self.count(effort)
        if self.interval.log_ratio > goal.log_ratio and not core.is_hopeful(effort, goal.log_ratio):
            core.hash(self._tuning.hashing_share * (time.monotonic() - start), goal.log_ratio)
            self.interval, self.hint = self.interval.within(core.interval), core.hint

    def close(self) -> None:
        self._end_race()
        if self._core:
            self._core.close()

    def _end_race(self) -> None:
        race, self._race = self._race, None
        if race and (bounds := race.close()):
            self.interval = self.interval.within(Interval(*bounds.ends))


class _Core:
    """The estimators of one component. Their risks add up to at most the one that is given."""

    def __init__(
        self, component: Problem, risk: float, random: Random, control: Control, tuning: Tuning
    ) -> None:
        self._factor, problem = core_of(component, tuning.quick_effort, control)
        if not self._factor:
            raise NoModelError
        self._problem, self._random, self._control, self._tuning = problem, random, control, tuning
        self._relaxations = Relaxations(problem)
        self._trials: Trials | None = None
        self._known = Interval(0, self._relaxations.best.total)
        self._hashing: hashing.Hashing | None = None
        suits = "hashing" in tuning.methods and not problem.weights and shown_count(problem) > 0
        self._obstacle = hashing.obstacle() if suits else None
        self._hashing_risk = tuning.hashing_risk * risk if suits and not self._obstacle else 0
        self._risk_left = risk - self._hashing_risk
        self.hint: str | None = None

    @property
    def interval(self) -> Interval:
        lower, upper, methods = self._known
        return Interval(self._factor * lower, self._factor * upper, methods)

    def is_hopeful(self, effort: float, log_ratio: float) -> bool:
        return self._forecast(log_ratio) < self._tuning.sight * effort

    def sample(self, effort: float, log_ratio: float) -> None:
        tuning = self._tuning
        if "relaxation" not in tuning.methods:
            return
        if self._trials is None:
            self._trials = self._new_trials()
        elif not self.is_hopeful(effort, log_ratio):
            gain = WORTHWHILE_GAIN if self._forecast(log_ratio) < math.inf else LEAST_GAIN
            if self._relaxations.improve(tuning.relaxing_share * effort, gain, self._control):
                self._trials = self._new_trials()
        self._trials.work(tuning.trials_share * effort, log_ratio, self._control)
        if self.is_hopeful(effort, log_ratio):
            self._trials.work(tuning.hopeful_share * effort, log_ratio, self._control)
        self._known = self._known.within(self._trials.interval)

    def hash(self, seconds: float, log_ratio: float) -> None:
        control = self._control
        try:
            if self._hashing_risk:
                seed, error = self._random.toss([(1, 1)], 31)[0], math.expm1(log_ratio / 2.000001)
                risk, self._hashing_risk = self._hashing_risk, 0
                self._hashing = hashing.Hashing(
                    self._problem, error, risk, seed, control.memory // 2
                )
            if self._hashing and (found := self._hashing.work(seconds, control)):
                self._known = self._known.within(found)
                self.close()
            elif self._hashing and control.threads == 1:
                self._hashing.pause()
        except hashing.HashingError as failure:
            self._obstacle = str(failure)
            self.close()
        self.hint = self._obstacle

    def close(self) -> None:
        if self._hashing:
            self._hashing.close()
        self._hashing = None

    def _forecast(self, log_ratio: float) -> float:
        return self._trials.forecast(log_ratio) if self._trials else math.inf

    def _new_trials(self) -> Trials:
        self._risk_left /= 2
        count, sampler, seconds = self._relaxations.best
        experiment = checking(self._problem, sampler, seconds, self._random)
        return Trials("relaxation", Fraction(count), experiment, self._risk_left)
