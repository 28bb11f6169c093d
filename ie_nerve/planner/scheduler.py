"""The one scheduler: it runs some jobs on one task, a round at a time, as the policy says."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from math import inf
from typing import TypeVar

from ie_nerve._native import Control
from ie_nerve.arithmetic.bounds import Bounds, tighter
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.protocol import Engine, Forecast, Handover, Task
from ie_nerve.planner import policy
from ie_nerve.planner.context import Context
from ie_nerve.planner.rounds import Round, Slot, steady_seconds

_Result = TypeVar("_Result")


class Scheduler:
    def __init__(self, task: Task, context: Context, effort: float) -> None:
        self._task, self._context = task, context
        self._least_effort = policy.least_effort(task)
        self.effort = max(effort, self._least_effort)
        """That of the next round."""
        self.answer: Answer | None = None
        self.lacked_memory = False
        self._slots: list[Slot] = []
        self._bounds: Bounds | None = None
        self._bounding = {"lower": "", "upper": ""}
        self._is_first = True

    @property
    def has_jobs(self) -> bool:
        return bool(self._slots) and self.effort < policy.LAST_EFFORT

    @property
    def bytes(self) -> int:
        return sum(each.job.bytes for each in self._slots)

    @property
    def has_news(self) -> bool:
        """Whether the crew has ended one of its jobs."""
        crew = self._context.crew
        return crew.has_news and any(each.job is crew.employer for each in self._slots)

    @property
    def seconds(self) -> float:
        """The work that it still needs, by the best steady forecast."""
        return steady_seconds(self._slots)

    @property
    def searched(self) -> float:
        """The finished share of its search."""
        return max((e.progress for e in self._slots if e.job.method == "search"), default=0)

    def enlist(self, engines: Iterable[Engine]) -> None:
        for engine in engines:
            try:
                jobs = engine.start(self._task, self._context)
            except MemoryError:
                self.lacked_memory = True
                continue
            self._slots += (Slot(engine.name, job) for job in jobs)

    def take_over_from(self, other: Scheduler) -> None:
        """Ends the other's jobs, but for those that the policy keeps in reserve."""
        kept = [each for each in other._slots if policy.is_worth_keeping(each, other.effort)]
        for slot in kept:
            other._slots.remove(slot)
            slot.is_outdated = True
        self._slots += kept
        other.release()

    def run_round(self, lease: Control, rival_seconds: float, rival_searched: float = 0) -> None:
        """If it is due, the cheapest job that cannot pause is first. Then the rest take turns."""
        context = self._context
        round = Round(
            self._task,
            self._slots,
            self.effort,
            self._least_effort,
            self._is_first,
            context.forced,
            lease.seconds_left * lease.threads,
            context.settling_effort,
            rival_seconds,
            rival_searched,
            context.crew.employer is not None,
        )
        if self.has_news:
            slot = next(each for each in self._slots if each.job is context.crew.employer)
            return self._advance(slot, 0, round, lease)
        self.effort, self._is_first = policy.GROWTH * self.effort, False
        context.spent += self._least_effort
        for slot in self._slots:
            slot.turn.clear()
        self._run_leaders(round, lease)
        self._run_cheapest(round, lease)
        planned: set[Slot] = set()
        while self._hand_out_slices(round, planned, lease):
            pass
        for slot in self._slots:
            if slot.turn and not self.answer and (details := slot.job.describe()):
                self._note(slot, f"unfinished: {details}")

    def bounds(self) -> Bounds | None:
        """What the unfinished work shows."""
        for slot in list(self._slots):
            if bounds := self._guarded(slot, slot.job.bounds):
                self._tighten(slot, bounds)
        return self._bounds

    def bounding_engines(self) -> Iterable[str]:
        return filter(None, self._bounding.values())

    def release(self) -> None:
        """Ends all jobs."""
        while self._slots:
            self._slots.pop().job.release()

    def _goes_on(self, lease: Control) -> bool:
        return self.answer is None and not lease.stopped and not self._context.crew.has_news

    def _hand_out_slices(self, round: Round, planned: set[Slot], lease: Control) -> bool:
        """One to each job that is due one. The jobs that one hands over to come next."""
        has_worked, waiting = False, self._slots[::-1]
        while waiting and self._goes_on(lease):
            slot = waiting.pop()
            rule = policy.RULES[slot.job.method]
            if slot not in planned and not rule.patience:
                planned.add(slot)
                self._plan(slot, round, lease)
            if slot not in self._slots or not (work := rule.work(round, slot)):
                continue
            has_worked, before = True, set(self._slots)
            self._advance(slot, work, round, lease)
            if new := [each for each in self._slots if each not in before]:
                waiting += reversed(new)
                if any(policy.RULES[each.job.method].patience for each in new):
                    self._run_cheapest(round, lease)
        return has_worked

    def _run_leaders(self, round: Round, lease: Control) -> None:
        while self._goes_on(lease):
            rules = ((each, policy.RULES[each.job.method]) for each in self._slots)
            slices = ((each, rule.work(round, each)) for each, rule in rules if rule.leads)
            if not (due := next((each for each in slices if each[1]), None)):
                return
            self._advance(*due, round, lease)

    def _run_cheapest(self, round: Round, lease: Control) -> None:
        for slot in list(self._slots):
            if (
                policy.RULES[slot.job.method].patience
                and not slot.has_overrun
                and self._goes_on(lease)
            ):
                self._plan(slot, round, lease)
        self._run_leaders(round, lease)  # Their work depends on those forecasts.
        offers = [e for e in self._slots if policy.RULES[e.job.method].patience and e.forecast]
        if not offers or not self._goes_on(lease):
            return
        slot = min(offers, key=lambda each: each.seconds)
        patience, estimate = policy.RULES[slot.job.method].patience, slot.seconds
        if patience is None or estimate > patience(round, slot) * round.effort:
            return
        for other in self._slots:
            if other is not slot:
                self._make_room(other, policy.kept_bytes(other, lease.memory))
        is_alone = round.forced and len(policy.counting(round)) == 1
        if is_alone and estimate > policy.HOPELESS_SECONDS and round.settling_effort == inf:
            self._warn_of(slot)
        if is_alone and policy.takes_turns(round, slot):
            return self._advance(slot, round.effort, round, lease, charged=round.effort)
        budget = inf if is_alone else policy.OVERRUN * estimate + round.effort
        self._advance(slot, budget, round, lease, charged=min(estimate, policy.LAST_EFFORT))
        if self.answer is None:
            self._note(slot, "unfinished")
        slot.turn.clear()
        slot.has_overrun, slot.forecast = True, Forecast(policy.OVERRUN * budget)

    def _plan(self, slot: Slot, round: Round, lease: Control) -> None:
        if work := policy.RULES[slot.job.method].planning(round, slot):
            own = self._planning_lease(slot, lease)
            slot.forecast = self._guarded(slot, partial(slot.job.plan, work, own)) or slot.forecast
            self._context.spent += min(work, round.least_effort)

    def _advance(
        self, slot: Slot, work: float, round: Round, lease: Control, charged: float | None = None
    ) -> None:
        slot.turn.append(work)
        slot.spent += work
        self._context.spent += work if charged is None else charged
        threads = lease.threads if policy.RULES[slot.job.method].shares_out(round, slot) else 1
        if threads > 1 and not slot.job.has_team:
            self._context.crew.dismiss()
        # The progress of a job with a small share would only make the bar jump.
        own = self._lease_for(slot, threads, lease, sum(slot.turn) >= round.effort / 2)
        lease.activity = slot.engine
        report = self._guarded(slot, partial(slot.job.advance, work, own))
        if isinstance(report, Handover):
            slot.job.release()
            place = self._slots.index(slot)
            self._slots[place : place + 1] = [Slot(slot.engine, job) for job in report.jobs]
        elif isinstance(report, Forecast) and charged is None:
            slot.forecast = report
        if isinstance(report, Answer):
            self._finish(slot, report)
        elif report is not None and report.bounds:
            self._learn(slot, report.bounds)

    def _learn(self, slot: Slot, bounds: Bounds) -> None:
        known = self._tighten(slot, bounds)
        if known.lower == known.upper and self._task.goal == "count":
            self._finish(slot, Answer(known.lower))
        elif watch := self._context.watch:
            watch.review()

    def _tighten(self, slot: Slot, bounds: Bounds) -> Bounds:
        before = self._bounds
        self._bounds = after = tighter(before, bounds) or bounds
        for end, old, new in zip(Bounds._fields, before or (None, None), after, strict=True):
            if old != new:
                self._bounding[end] = slot.engine
        return after

    def _finish(self, slot: Slot, answer: Answer) -> None:
        self.answer = answer
        self._context.journal.credit(slot.engine)
        self._note(slot, f"counted: {slot.job.describe()}".removesuffix(": "))

    def _lease_for(self, slot: Slot, threads: int, lease: Control, is_shown: bool) -> Control:
        set_aside = sum(each.job.bytes for each in self._slots if each is not slot)
        return lease.lease(threads, set_aside, policy.RULES[slot.job.method].memory, is_shown)

    def _planning_lease(self, slot: Slot, lease: Control) -> Control:
        """A job that cannot pause plans with the memory that the others will give up for it."""
        rule = policy.RULES[slot.job.method]
        if not rule.patience:
            return self._lease_for(slot, 1, lease, False)
        others = (each for each in self._slots if each is not slot)
        kept = sum(min(each.job.bytes, policy.kept_bytes(each, lease.memory)) for each in others)
        return lease.lease(1, kept, rule.memory, False)

    def _make_room(self, slot: Slot, most_bytes: int) -> None:
        try:
            has_shrunk = slot.job.make_room(most_bytes)
        except MemoryError:
            has_shrunk = False
        if not has_shrunk:
            self._release(slot)

    def _guarded(self, slot: Slot, call: Callable[[], _Result]) -> _Result | None:
        """A job that runs out of memory steps aside, and the others go on."""
        try:
            return call()
        except MemoryError:
            pass  # The traceback holds the job's memory until this block has ended.
        self._release(slot)
        self.lacked_memory = True
        self._note(slot, "unfinished: out of memory")
        slot.memory_failures += 1
        if slot.memory_failures >= policy.MEMORY_FAILURES:
            self._slots.remove(slot)
        return None

    def _release(self, slot: Slot) -> None:
        slot.job.release()
        if not policy.RULES[slot.job.method].patience:
            slot.forecast, slot.spent = None, sum(slot.turn)

    def _note(self, slot: Slot, result: str) -> None:
        planned = (each for each in self._slots if policy.RULES[each.job.method].patience)
        estimates = {each.engine: each.seconds for each in planned}
        self._context.journal.note(slot.engine, self._task.problem, result, estimates)

    def _warn_of(self, slot: Slot) -> None:
        days = slot.seconds / policy.HOPELESS_SECONDS
        cost = f"about {days:.1g} days" if days < inf else "beyond measure"
        self._context.warn_once(
            f"the {slot.engine} engine looks hopeless here: its estimate is {cost}; "
            "try --engine auto"
        )
