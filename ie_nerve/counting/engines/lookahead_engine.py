"""A search that tries both values of many variables before each split, and learns nothing.

On small formulas without structure, its tree is far smaller than that of the search that learns.
It can foresee its end, and gets more of each round the nearer that is.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ie_nerve.counting.engines.engine import Engine, Finding, Turn
from ie_nerve.counting.engines.search_engine import TUNING, Search, Trees


class Lookahead(NamedTuple):
    """A literal's force is how much it constrains. The variable of two forceful ones is split."""

    weighing_rounds: int = 2
    """Each follows force one clause further. One gives larger trees, and three no smaller ones."""
    most_sweeps: int = 40
    """Over the clauses, for one component. Stopping before the fixed point seldom saves time."""
    pair_force: float = 3.5
    """A binary clause implies a literal, which is worth so many shortened ternary clauses."""
    least_force: float = 0.15
    """Of a literal that shortens no clause, since it still takes a variable away."""
    length_factor: float = 0.3
    """Each literal past the third leaves a clause this share of its force."""


FIRST_EFFORT = 0.008
MOST_VARIABLES = 2000
MOST_LITERALS = 50_000
"""Each step reads the whole component, so on larger formulas it gets nowhere."""
SIGHT = 150
"""The share of a round is this, over the forecast in efforts."""
LEAST_SHARE = 0.08
MOST_SHARE = 12
CLAIMING_SHARE = 1
"""From this share on it takes the other threads, until its share has sunk to a quarter of that."""
MEMORY_SHARE = 0.1
"""Its steps are slow, so its cache stays small."""


class LookaheadEngine(Engine):
    name = "search"
    _search: Search | None = None
    _spent = 0.0
    _forecast = math.inf

    def work(self, turn: Turn) -> Finding | None:
        problem, control = self._problem, self._control
        fits = problem.variables <= MOST_VARIABLES and problem.literal_count <= MOST_LITERALS
        # Under a projection it has few variables to choose from, and its tree is no smaller.
        if turn.effort < FIRST_EFFORT or not fits or problem.is_wide or problem.hidden:
            return None
        if self._search is None:
            tree = Trees(problem, control).improve(turn.least_effort)
            tuning = TUNING._replace(lookahead=Lookahead())
            self._search = Search(problem, control, tree, tuning=tuning)
        if self._share(turn.effort) < CLAIMING_SHARE / 4:
            self.claims_threads = False
            self._search.close()
        if self.claims_threads:
            self._search.share_out(turn.count_branch)
        held_back = int((1 - MEMORY_SHARE) * control.memory)
        control.memory -= held_back
        try:
            return self._advance(self._search, turn.effort)
        finally:
            control.memory += held_back

    @property
    def bytes(self) -> int:
        return self._search.bytes if self._search else 0

    def rest(self) -> None:
        if self._search:
            self._search.close()
        self._search, self._spent, self._forecast = None, 0, math.inf
        self.claims_threads = False

    def _share(self, effort: float) -> float:
        return min(MOST_SHARE, SIGHT * effort / max(self._forecast, effort))

    def _advance(self, search: Search, effort: float) -> Finding:
        spent = 0.0
        while not self._control.stopped:
            seconds, before = max(LEAST_SHARE * effort, spent / 2), search.progress
            if bounds := search.count(seconds):
                return Finding(bounds, search.describe())
            spent, self._spent = spent + seconds, self._spent + seconds
            done = search.progress
            # The slower of its pace so far and of late, as easy branches tend to come first.
            pace = min(done / self._spent, (done - before) / seconds)
            self._forecast = (1 - done) / pace if pace > 0 else math.inf
            if spent >= self._share(effort) * effort:
                break
        self.claims_threads |= self._share(effort) >= CLAIMING_SHARE
        return Finding(None, f"{search.describe()}, about {self._forecast:.2g} s to go")
