"""The estimators of one component. They work on its core. Their risks add up to the target's."""

from __future__ import annotations

import math
from collections.abc import Collection
from fractions import Fraction

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.compiled.answers import EMPTY, Answer
from ie_nerve.engines.estimators import hashing
from ie_nerve.engines.estimators.cores import Core, core_of
from ie_nerve.engines.estimators.intervals import Interval
from ie_nerve.engines.estimators.relaxations import LEAST_GAIN, WORTHWHILE_GAIN, Relaxations
from ie_nerve.engines.estimators.trials import Trials
from ie_nerve.engines.protocol import (
    GIVEN_UP,
    Engine,
    Forecast,
    Handover,
    Job,
    Planner,
    Report,
    Task,
)

METHODS = ("relaxation", "hashing")
HASHING_RISK = 0.95
"""ApproxMC's part of the risk. It pays for a small one by whole repetitions, and trials hardly."""


class Target:
    """What is known of one count, how narrow that must become, and the risk that it may take."""

    def __init__(self, interval: Interval, log_ratio: float, risk: float, random: Random) -> None:
        self.interval, self.log_ratio, self.risk, self.random = interval, log_ratio, risk, random
        self.hint: str | None = None
        """Why ApproxMC, which would have had a turn, had none."""

    def narrow(self, interval: Interval) -> None:
        self.interval = self.interval.within(interval)

    def report(self, seconds: float = math.inf) -> Answer | Forecast:
        """An estimate's answer has no count: the interval is here."""
        if not self.interval.upper and not self.interval.methods:
            return EMPTY
        return Answer() if self.interval.log_ratio <= self.log_ratio else Forecast(seconds)


def engine_for(target: Target, methods: Collection[str]) -> Engine:
    def start(task: Task, planner: Planner) -> list[Job]:
        return [_CoreFinder(task, planner, target, methods)]

    return Engine("estimators", ("count",), start, as_written=True, takes_constraints=True)


class _CoreFinder(Job):
    method = "find core"

    def __init__(
        self, task: Task, planner: Planner, target: Target, methods: Collection[str]
    ) -> None:
        super().__init__(task, planner)
        self._target, self._methods = target, methods

    def advance(self, work: float, lease: Control) -> Report:
        task, planner, target = self.task, self._planner, self._target
        core = core_of(task.problem, work, planner, lease)
        if not core.factor:
            return EMPTY
        suits = "hashing" in self._methods and not core.problem.weights and core.problem.shown > 0
        risk = HASHING_RISK * target.risk if suits and not hashing.obstacle() else 0
        jobs: list[Job] = []
        if "relaxation" in self._methods:
            relaxations = Relaxations(task.problem, core, work, planner, lease)
            jobs.append(TrialsJob(task, planner, target, relaxations, target.risk - risk))
        if suits:
            jobs.append(HashingJob(task, planner, target, core, risk))
        return Handover(jobs)


class TrialsJob(Job):
    """Each new relaxation gets half of the risk that is left, and fresh samples."""

    method = "trials"

    def __init__(
        self, task: Task, planner: Planner, target: Target, relaxations: Relaxations, risk: float
    ) -> None:
        super().__init__(task, planner)
        self._target, self._relaxations, self._risk_left = target, relaxations, risk
        self._trials = self._new_trials()

    def plan(self, work: float, lease: Control) -> None:
        has_hits = self._trials.forecast(self._target.log_ratio) < math.inf
        if self._relaxations.improve(work, WORTHWHILE_GAIN if has_hits else LEAST_GAIN, lease):
            self._trials = self._new_trials()

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        target = self._target
        if self._trials.total:
            self._trials.work(work, target.log_ratio, lease)
            target.narrow(self._trials.interval)
        return target.report(self._trials.forecast(target.log_ratio))

    def _new_trials(self) -> Trials:
        self._risk_left /= 2
        total, proposals = self._relaxations.best
        self._target.narrow(Interval(0, total))
        random = self._target.random
        return Trials(
            "relaxation",
            Fraction(total),
            lambda *given: proposals.trials(random, *given),
            self._risk_left,
        )


class HashingJob(Job):
    """One run of ApproxMC. Its work is time on the clock."""

    method = "hashing"
    _run: hashing.Hashing | None = None

    def __init__(
        self, task: Task, planner: Planner, target: Target, core: Core, risk: float
    ) -> None:
        super().__init__(task, planner)
        self._target, self._core, self._risk = target, core, risk

    def advance(self, work: float, lease: Control) -> Report:
        target = self._target
        try:
            if obstacle := hashing.obstacle():
                raise hashing.HashingError(obstacle)
            if self._risk:  # A second run would take a second risk.
                seed, error = (
                    target.random.toss([(1, 1)], 31)[0],
                    math.expm1(target.log_ratio / 2.000001),
                )
                risk, self._risk = self._risk, 0
                self._run = hashing.Hashing(
                    self._core.as_clauses(), error, risk, seed, lease.memory
                )
            if self._run is None:
                return GIVEN_UP
            found = self._run.work(work, lease)
        except hashing.HashingError as failure:
            target.hint = str(failure)
            return GIVEN_UP
        if found is None:
            if lease.threads == 1:
                self._run.pause()
            return Forecast()
        factor = self._core.factor
        target.narrow(found._replace(lower=factor * found.lower, upper=factor * found.upper))
        report = target.report()
        return report if isinstance(report, Answer) else GIVEN_UP

    def release(self) -> None:
        if self._run:
            self._run.close()
        self._run = None
