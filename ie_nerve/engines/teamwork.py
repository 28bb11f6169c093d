"""A job whose kernel is a team of workers, on which any number of threads can go on at once."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING, Generic, TypeVar

from ie_nerve._native import Control
from ie_nerve.engines.pace import Pace
from ie_nerve.engines.protocol import Forecast, Job, Planner, Task

if TYPE_CHECKING:
    from ie_nerve._native import _Team as Team

LEAST_SLICE = 0.002
"""The main thread looks at most this often whether the others have done the turn's work."""
PATIENCE = 0.005
"""If it finds no task for so long, it leaves the rest of the turn to the others."""
SEAT_BYTES_PER_LITERAL = 400
"""Each worker has its own copy of the clauses. So those take at most a quarter of the memory."""


_Team = TypeVar("_Team", bound="Team")


class TeamJob(Job, Generic[_Team]):
    """What the crew does between its turns counts towards the next."""

    has_team = True

    def __init__(self, task: Task, planner: Planner, records: bool) -> None:
        super().__init__(task, planner)
        self._records = records
        self._team: _Team | None = None
        self._failure: Exception | None = None
        self._reset()

    @property
    def bytes(self) -> int:
        return self._team.bytes if self._team else 0

    def release(self) -> None:
        self._dismiss_crew()
        self._team = self._failure = None
        self._reset()

    def make_room(self, most_bytes: int) -> bool:
        self._dismiss_crew()
        if self._team and self._team.bytes > most_bytes:
            self._team.shrink(most_bytes)
        return True

    def _reset(self) -> None:
        self._given = 0.0
        self._elsewhere = [0.0]
        """By seat, the work on the team's behalf that it has not counted itself."""
        self._pace = Pace()

    def _spent(self, team: _Team) -> float:
        return team.spent + sum(self._elsewhere)

    def _work_on(self, team: _Team, work: float, lease: Control) -> Forecast | None:
        """None once it has finished."""
        crew, own = self._planner.crew, lease.lease(1)
        room = lease.memory // (SEAT_BYTES_PER_LITERAL * self.task.problem.literal_count + 1)
        seats = 1 if self._records else min(lease.threads, room)
        if seats > 1 and crew.employer is not self and self._spent(team) < self._given + work:
            self._hire_crew(team, lease.lease(seats))
        has_crew = crew.employer is self
        if has_crew or len(self._elsewhere) > 1:
            self._given += work
        else:
            self._given = self._spent(team) + work
        while True:
            owed = max(0, self._given - self._spent(team))
            part = max(owed / lease.threads, LEAST_SLICE) if has_crew and owed else owed
            finished, spent = self._take_seat(team, 0, own, part)
            if finished or self._failure:
                self._dismiss_crew()
                if failure := self._failure:
                    raise failure
                return None
            # The kernel counts whole nanoseconds.
            if not spent or lease.stopped or self._given - self._spent(team) < 1e-8:
                break
        return self._pace.at(self._spent(team), team.progress)

    def _take_seat(self, team: _Team, seat: int, lease: Control, work: float) -> tuple[bool, float]:
        """Whether the team has finished, and the work spent, which may be less than was given."""
        return team.run(lease, work, seat, inf if seat else PATIENCE)

    def _hire_crew(self, team: _Team, lease: Control) -> None:
        def shift(seat: int, own: Control) -> None:
            try:
                while not self._take_seat(team, seat, own, inf)[0] and not own.stopped:
                    pass
            except Exception as failure:
                self._failure = self._failure or failure.with_traceback(None)

        self._planner.crew.dismiss()
        team.set_seats(lease.threads)
        self._elsewhere += [0.0] * (lease.threads - len(self._elsewhere))
        self._planner.crew.hire(self, shift, lease)

    def _dismiss_crew(self) -> None:
        if self._planner.crew.employer is self:
            self._planner.crew.dismiss()
