"""Tree decompositions for the search to branch along. The least width of any is the treewidth."""

from __future__ import annotations

import math

from ie_nerve._native import Control, search
from ie_nerve.engines.orders import OrderTrials
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import clause_lengths

_WIDEST = 400
_LONGEST_PLAIN = (24, 6)
_MOST_VARIATIONS = 400


class Trees:
    """Looks for ever narrower tree decompositions of one problem."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._trials = OrderTrials(clause_lengths(problem), _LONGEST_PLAIN)
        self._best: search.Decomposition | None = None

    def improve(self, seconds: float, control: Control) -> search.Decomposition:
        """The best one so far, after so much more work."""
        while self._best is None or (seconds > 0 and self._is_promising(self._best)):
            trial = self._trials.next()
            widest = _WIDEST if self._best is None else min(_WIDEST, self._best.width + 2)
            tree, work = search.decompose(
                self._problem, trial.longest_plain, widest, trial.seed, control, seconds
            )
            seconds -= work
            if seconds > 0:
                self._trials.report(tree.log_size)
            if self._best is None or tree.log_size < self._best.log_size:
                self._best = tree
            if control.stopped:
                break
        return self._best

    def _is_promising(self, best: search.Decomposition) -> bool:
        # Where no tree says much, a few variations show that.
        variations = _MOST_VARIATIONS if is_narrow(self._problem, best) else 2
        return best.width >= 8 and self._trials.seeded < variations


def is_narrow(problem: Problem, tree: search.Decomposition) -> bool:
    return problem.variables > 2.2 * tree.width


def closeness_weight(problem: Problem, tree: search.Decomposition) -> float:
    """A narrow decomposition is worth following strictly, and a wide one says little."""
    ratio = problem.variables / (tree.width + 1)
    return min(1e6, 100 * math.exp(min(ratio, 30)) / max(1, problem.variables))
