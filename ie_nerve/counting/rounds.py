"""Counts a component in rounds of growing effort, so that an easy one never pays for a hard one.

A round improves the estimates, and runs the cheapest engine if that costs no more than a fixed
multiple of the round. Otherwise it searches on, and preprocesses further. Efforts are work done, in
seconds of a typical core, so that the same formula always takes the same path.
"""

from __future__ import annotations

import math

from ie_nerve._native import Control, tables
from ie_nerve.counting import nerve_engine
from ie_nerve.counting.bounds import before_counting, exactly, is_exact, tighter
from ie_nerve.counting.context import Context, count_parts
from ie_nerve.counting.preprocessing import Preprocessor
from ie_nerve.counting.problem import Bounds, Problem
from ie_nerve.counting.reduction import reduce_problem
from ie_nerve.counting.search_engine import Search, Trees, is_telling
from ie_nerve.counting.tables_engine import Tables

FIRST_EFFORT = 3e-4
EFFORT_PER_LITERAL = 2e-7
GROWTH = 2
PATIENCE = 12
"""An engine runs once its estimate is at most so many times the round's effort."""
WIDE_PATIENCE = 300
"""The same for wide clauses, where search and preprocessing seldom get anywhere."""
WIDE_CLAUSE = 6
OVERRUN = 5
"""An engine is stopped when it has taken so many times its estimate."""
SHARING_EFFORT = 0.03
"""From this effort on, the search uses the other threads."""
PREPROCESSING_SHARE = 2.0
SHARE_DECAY = 0.7
LEAST_SHARE = 0.6
SEARCH_SHARE = 2
TREE_SHARE = 0.25
RESTART = 0.05
DIAGRAM_SHARES = (0.05, 0.05, 0.05, 0.25)
LAST_DIAGRAM_EFFORT = 3


class Rounds:
    """The state of one component."""

    def __init__(
        self, problem: Problem, context: Context, effort: float = 0, preprocessed: bool = False
    ) -> None:
        self._problem = problem
        self._context = context
        self._control = context.control
        literals = len(problem.clauses.literals) - len(problem.clauses)
        self._wide = literals >= WIDE_CLAUSE * len(problem.clauses)
        self._least_effort = FIRST_EFFORT + EFFORT_PER_LITERAL * literals
        self._effort = max(effort, self._least_effort)
        self._known = before_counting(problem)
        self._estimates: dict[str, float] = {}
        self._tables = Tables(problem, context.control)
        self._tables_overran = False
        self._search: Search | None = None
        self._searched = False
        self._trees: Trees | None = None
        self._levels_help = self._wide and not problem.hidden
        self._diagram_seed = 0
        self._preprocessor: Preprocessor | None = None
        self._preprocessed = preprocessed
        self._preprocessing_share = PREPROCESSING_SHARE

    def count(self) -> Bounds | None:
        steps = [self._search_on, self._preprocess]
        if self._context.engine == "auto":
            steps.insert(0, self._try_estimated_engines)
            steps += [self._try_diagrams] if self._problem.hidden else []
        try:
            while not self._done():
                for step in steps:
                    if not self._done():
                        step()
                self._effort *= GROWTH
        except MemoryError:
            self._context.out_of_memory = True
        finally:
            self._drop_search()
        return self._known

    def _done(self) -> bool:
        return is_exact(self._known) or self._context.at_limit

    def _try_estimated_engines(self) -> None:
        estimates = self._estimates
        # Probing the nerve of short clauses takes longer than most of them take to count.
        worth_probing = self._wide or self._effort > 0.02
        if "nerve" not in estimates and worth_probing and not self._problem.hidden:
            estimates["nerve"] = nerve_engine.estimate(self._problem, self._control)
        if not self._tables_overran:
            # A better order seldom gains more than a factor of a hundred.
            in_reach = self._tables.plan is None or self._tables.estimate < 100 * PATIENCE * self._effort
            seconds = self._effort * (1 if in_reach else 0.1)
            self._tables.improve(min(seconds, estimates.get("nerve", math.inf) / 30))
            estimates["tables"] = self._tables.estimate

        engine = min(estimates, key=estimates.__getitem__)
        patience = PATIENCE if self._searched else PATIENCE / 4
        if self._wide:
            patience = (
                WIDE_PATIENCE if engine == "nerve" and self._tables.plan is None else PATIENCE
            )
        if estimates[engine] > patience * self._effort:
            self._bound_by_nerve()
            return
        budget = OVERRUN * estimates[engine] + self._effort
        self._drop_search()
        if engine == "nerve":
            self._learn(engine, nerve_engine.count(self._problem, self._control, budget), "")
        else:
            self._learn(engine, self._tables.count(budget), self._tables.describe())
            self._tables_overran = True
        estimates[engine] = OVERRUN * budget

    def _bound_by_nerve(self) -> None:
        """Under a time limit, a few Bonferroni levels may be all that is known at the end."""
        left = self._control.seconds_left
        if self._levels_help and left < math.inf and self._known is not None:
            bounds = nerve_engine.count(self._problem, self._control, min(left / 2, 30 * self._effort))
            self._learn("nerve", bounds, "")
            gap = bounds.upper - bounds.lower if bounds else 0
            self._levels_help = bounds is not None and 5 * gap < bounds.lower < 200 * gap

    def _try_diagrams(self) -> None:
        """Their cost cannot be foreseen, and varies by far with the order, so several are tried."""
        for share in DIAGRAM_SHARES if self._effort < LAST_DIAGRAM_EFFORT else ():
            self._diagram_seed += 1
            seconds = share * self._effort
            count = tables.count_by_diagrams(
                self._problem, self._diagram_seed, self._control, seconds
            )
            if count is not None:
                return self._learn("tables", exactly(count), "as decision diagrams")

    def _search_on(self) -> None:
        if self._search is None or self._search.progress < 0.05:
            self._trees = self._trees or Trees(self._problem, self._control)
            tree = self._trees.improve(max(TREE_SHARE * self._effort, 2 * self._least_effort))
            if self._search is None or (
                tree.log_size < self._search.tree.log_size - 1.5 and is_telling(self._problem, tree)
            ):
                self._drop_search()
                hand_over = self._context.engine == "auto"
                self._search = Search(self._problem, self._control, tree, hand_over)
        if self._effort >= SHARING_EFFORT:
            self._search.share_out(self._count_branch)
        self._learn(
            "search", self._search.count(SEARCH_SHARE * self._effort), self._search.describe()
        )
        self._searched = True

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
        if self._preprocessed:
            return
        preprocessor = self._preprocessor or Preprocessor(self._problem, self._control)
        gain = preprocessor.run(max(self._preprocessing_share * self._effort, self._least_effort))
        self._preprocessor, self._preprocessed = preprocessor, preprocessor.finished
        if gain < 0.02:
            self._preprocessing_share = max(LEAST_SHARE, SHARE_DECAY * self._preprocessing_share)
        summary = f"{preprocessor.shrinkage:.0%} smaller"
        self._context.journal.note("preprocess", self._problem, summary)
        if preprocessor.shrinkage <= RESTART:
            return

        reduction = preprocessor.reduction()
        self._drop_search()
        self._preprocessor = None
        del preprocessor

        def count(part: Problem) -> Bounds | None:
            share = len(part.clauses.packed) / len(reduction.parts[-1].clauses.packed)
            return Rounds(
                part, self._context, 1.4 * share * self._effort, self._preprocessed
            ).count()

        self._known = tighter(self._known, count_parts(reduction, self._context, count))

    def _learn(self, engine: str, result: Bounds | None, details: str) -> None:
        self._known = tighter(self._known, result)
        if self._done():
            self._context.journal.credit(engine)
        verdict = "counted" if is_exact(self._known) else "unfinished"
        estimates = {name: each for name, each in self._estimates.items() if each < math.inf}
        summary = f"{verdict}: {details}" if details else verdict
        self._context.journal.note(engine, self._problem, summary, estimates)
