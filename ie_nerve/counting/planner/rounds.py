"""Counts a component in rounds of growing effort, so that an easy one never pays for a hard one.

A round improves the estimates, and runs the cheapest engine if that costs no more than a fixed
multiple of the round. Otherwise it searches on, and preprocesses further. Efforts are work done, in
seconds of a typical core, so that on one thread the same formula always takes the same path.
"""

from __future__ import annotations

import math

from ie_nerve._native import Control
from ie_nerve.counting.bounds import before_counting, is_exact, tighter
from ie_nerve.counting.cnf_problem import Bounds, Problem
from ie_nerve.counting.engines.search_engine import Search, Trees, is_telling
from ie_nerve.counting.planner.attempts import Attempt, Attempts
from ie_nerve.counting.planner.context import Context, count_parts
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.counting.reduce.reduction import Reduction, reduce_problem

FIRST_EFFORT = 3e-4
EFFORT_PER_LITERAL = 2e-7
"""About what it takes to set a kernel up, below which a round would be all overhead."""
GROWTH = 2
SHARING_EFFORT = 0.02
"""From this effort on, the search uses the other threads."""

# The shares of a round's effort. That of preprocessing sinks while it gains nothing.
_SEARCH_SHARE = 2
_TREE_SHARE = 0.25
_FIRST_PREPROCESSING_SHARE = 2.0
_LEAST_PREPROCESSING_SHARE = 0.6

# Starting again on a smaller formula loses the search's cache and learnt clauses. Early on that is
# no loss; later the formula must have shrunk by much.
_EARLY_EFFORT = 0.01
_EARLY_SHRINKAGE = 0.03
_LATE_SHRINKAGE = 0.15


class Rounds:
    """The state of one component."""

    def __init__(
        self, problem: Problem, context: Context, effort: float = 0, preprocessed: bool = False
    ) -> None:
        self._problem = problem
        self._context = context
        self._control = context.control
        self._least_effort = FIRST_EFFORT + EFFORT_PER_LITERAL * problem.literal_count
        self._effort = max(effort, self._least_effort)
        self._known = before_counting(problem)
        self._attempts = Attempts(problem, context.control)
        self._trees: Trees | None = None
        self._search: Search | None = None
        self._preprocessor: Preprocessor | None = None
        self._preprocessed = preprocessed
        self._preprocessing_share = _FIRST_PREPROCESSING_SHARE

    def count(self) -> Bounds | None:
        """The count, or what is known of it at a limit."""
        steps = [self._search_on, self._preprocess]
        if self._context.engine == "auto":
            steps = [self._run_cheapest, *steps, self._try_diagrams]
        try:
            while not self._done():
                for step in steps:
                    if not self._done():
                        step()
                self._effort *= GROWTH
            if self._search is not None and not is_exact(self._known):
                self._known = tighter(self._known, self._search.bounds())
                self._context.journal.credit("search")
        except MemoryError:
            self._context.out_of_memory = True
        finally:
            self._drop_search()
        return self._known

    def _done(self) -> bool:
        return is_exact(self._known) or self._context.at_limit

    def _run_cheapest(self) -> None:
        engine = self._attempts.choose(self._effort, searched=self._trees is not None)
        if engine is None:
            self._learn(self._attempts.bound_by_nerve(self._effort))
        else:
            self._drop_search()
            self._learn(self._attempts.run(engine, self._effort))

    def _try_diagrams(self) -> None:
        self._learn(self._attempts.project_by_diagrams(self._effort))

    def _search_on(self) -> None:
        search = self._search
        if search is None or search.progress < 0.05:
            self._trees = self._trees or Trees(self._problem, self._control)
            tree = self._trees.improve(max(_TREE_SHARE * self._effort, 2 * self._least_effort))
            if search is None or (
                tree.log_size < search.tree.log_size - 1.5 and is_telling(self._problem, tree)
            ):
                self._drop_search()
                hand_over = self._context.engine == "auto"
                search = self._search = Search(self._problem, self._control, tree, hand_over)
        if self._effort >= SHARING_EFFORT:
            search.share_out(self._count_branch)
        result = search.count(_SEARCH_SHARE * self._effort)
        self._learn(Attempt("search", result, search.describe()))

    def _count_branch(self, branch: Problem, control: Control) -> Bounds | None:
        context = Context(control, self._context.engine)
        try:
            reduction = reduce_problem(branch)
        except MemoryError:
            return None
        return count_parts(reduction, context, lambda part: Rounds(part, context).count())

    def _drop_search(self) -> None:
        if self._search is not None:
            self._search.close()
        self._search = None

    def _preprocess(self) -> None:
        reduction = None if self._preprocessed else self._shrunk()
        if reduction is None:
            return
        self._drop_search()
        self._preprocessor = None

        def count(part: Problem) -> Bounds | None:
            share = part.literal_count / reduction.parts[-1].literal_count
            effort = math.sqrt(GROWTH) * share * self._effort
            return Rounds(part, self._context, effort, self._preprocessed).count()

        self._known = tighter(self._known, count_parts(reduction, self._context, count))

    def _shrunk(self) -> Reduction | None:
        """The formula after more preprocessing, if it is worth starting again on."""
        preprocessor = self._preprocessor or Preprocessor(self._problem, self._control)
        gain = preprocessor.run(self._preprocessing_share * self._effort)
        self._preprocessor, self._preprocessed = preprocessor, preprocessor.finished
        if gain < 0.02:
            sunk = 0.7 * self._preprocessing_share
            self._preprocessing_share = max(_LEAST_PREPROCESSING_SHARE, sunk)
        shrinkage = preprocessor.shrinkage
        self._context.journal.note("preprocess", self._problem, f"{shrinkage:.0%} smaller")
        needed = _EARLY_SHRINKAGE if self._effort < _EARLY_EFFORT else _LATE_SHRINKAGE
        return preprocessor.reduction() if shrinkage > needed else None

    def _learn(self, attempt: Attempt | None) -> None:
        if attempt is None:
            return
        self._known = tighter(self._known, attempt.result)
        if self._done():
            self._context.journal.credit(attempt.engine)
        verdict = "counted" if is_exact(self._known) else "unfinished"
        summary = f"{verdict}: {attempt.details}" if attempt.details else verdict
        self._context.journal.note(attempt.engine, self._problem, summary, self._attempts.estimates)
