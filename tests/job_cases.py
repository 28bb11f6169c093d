"""Drives the engines' jobs by hand, and counts the ways of the planner."""

from functools import partial
from math import inf

from ie_nerve._native import Control
from ie_nerve._native.reduce import find_netlist
from ie_nerve.arithmetic.numbers import product_of
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.bdd.attempt import Attempt
from ie_nerve.engines.protocol import Forecast, Task
from ie_nerve.engines.search.jobs import SearchJob
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer
from ie_nerve.reduce.reduction import Source, reduce_source

FORCED = Context("forced")
"""A planner for jobs that must not give up, nor hand anything over."""


def run_to_its_end(job, work, growth=1.5, control=None):
    """Its answer, or its handover."""
    while isinstance(report := job.advance(work, control or Control()), Forecast):
        work *= growth
    return report


def by_search(problem):
    job = SearchJob(Task(problem), FORCED)
    job.plan(1e-3, Control())
    return job.advance(inf, Control()).count


def count_reduction(reduction):
    return reduction.factor * product_of(map(by_search, reduction.parts))


def by_planner(problem):
    return answer("count", reduce_source(Source.of(problem), Control()), (), Control()).count


def by_bdds(problem, gate_search, tuning, work, seen):
    """None if the attempt gives up."""
    find = partial(find_netlist, problem, problem.constrained_variables)
    netlist = find(gate_search, Control(), inf)[0]
    attempt = Attempt(Task(problem), FORCED, netlist, tuning)
    if not isinstance(report := run_to_its_end(attempt, work), Answer):
        seen["given up"] += 1
        return None
    seen.update(attempt.statistics, gates=netlist.gates, least_values=netlist.least_values)
    return report.count
