"""The lookahead engine: a search that tries both values of many variables before each split.

It learns nothing. On small formulas without structure, its tree is far smaller than that of the
search that does. It can also foresee its end.
"""

from typing import NamedTuple

from ie_nerve.compiled.answers import GOALS
from ie_nerve.engines.protocol import Engine, Job, Planner, Task
from ie_nerve.engines.search.jobs import TUNING, SearchJob
from ie_nerve.reduce.problem import Problem


class Lookahead(NamedTuple):
    """A literal's force is how much it constrains. The variable of two forceful ones is split."""

    weighing_rounds: int = 2
    """Each follows force one clause further. One gives larger trees, and three no smaller ones."""
    most_passes: int = 40
    """Over the clauses, for one component. Stopping before the fixed point seldom saves time."""
    pair_force: float = 3.5
    """A binary clause implies a literal, which is worth so many shortened ternary clauses."""
    least_force: float = 0.15
    """Of a literal that shortens no clause, since it still takes a variable away."""
    length_factor: float = 0.3
    """Each literal past the third leaves a clause this share of its force."""
    splits_hidden: bool = False
    """Then its branches may overlap, and it must record them for a projection."""


MOST_VARIABLES = 2000
MOST_LITERALS = 50_000
"""Each step reads the whole component, so on larger formulas it gets nowhere."""


class LookaheadJob(SearchJob):
    method = "lookahead"
    _hands_over = False

    def describe(self) -> str:
        return f"{super().describe()}, forecast {self._forecast.seconds:.2g} s"


def fits(problem: Problem) -> bool:
    is_small = problem.variables <= MOST_VARIABLES and problem.literal_count <= MOST_LITERALS
    return is_small and not problem.is_wide


def _start(task: Task, planner: Planner) -> list[Job]:
    # Among the shown variables alone it has few to choose from, and its tree is no smaller.
    if planner.forced or (fits(task.problem) and not task.problem.hidden):
        return [LookaheadJob(task, planner, TUNING._replace(lookahead=Lookahead()))]
    return []


ENGINE = Engine("lookahead", GOALS, _start)
