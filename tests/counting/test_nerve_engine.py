import random
import signal
from itertools import product
from math import inf

import pytest
from nerve_kernel_cases import count_by_definition, nerve_bounds, problem_of, random_clauses

from ie_nerve._native import Control, nerve
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.engines import nerve as nerve_engine
from ie_nerve.engines.protocol import Task
from ie_nerve.engines.pruning import PruningJob
from ie_nerve.planner.context import Context


def wide(variables, size, width, weights=None):
    clauses = random_clauses(random.Random(size), variables, size, width)
    return problem_of(variables, clauses, weights and (weights,) * variables)


def test_problems_that_are_not_simplified():
    clauses = [[1], [1, 2], [2, 3], [2, 3], [5, -6]]
    expected = count_by_definition(8, clauses)
    assert nerve_bounds(problem_of(8, clauses), Control()) == (expected, expected)
    assert nerve_bounds(problem_of(3, []), Control()) == (8, 8)
    assert nerve_bounds(problem_of(0, []), Control()) == (1, 1)
    assert nerve_bounds(problem_of(1, [[1], [-1]]), Control()) == (0, 0)


def test_long_clauses():
    variables = 30_000
    clauses = [range(1, variables + 1), range(-variables, 0)]
    assert nerve_bounds(problem_of(variables, clauses[:1]), Control()).lower + 1 == 2**variables
    assert nerve_bounds(problem_of(variables, clauses), Control()).lower + 2 == 2**variables


def test_a_hypergraph_whose_nerve_is_a_full_simplex():
    pairs = 12
    clauses = product(*[(2 * pair + 1, 2 * pair + 2) for pair in range(pairs)])
    expected = 4**pairs - 3**pairs
    assert nerve_bounds(problem_of(2 * pairs, clauses), Control()) == (expected, expected)


def test_a_long_path_of_splits():
    """Each clause extends the last one's prefix, so there is a split for each."""
    size = 700
    clauses = [[*range(1, last), -last] for last in range(1, size + 1)]
    assert nerve_bounds(problem_of(size, clauses), Control()) == (1, 1)


@pytest.mark.parametrize("weights", [None, (2, 3)])
def test_a_budget_leaves_bounds_that_repeat(weights):
    problem = wide(50, 380, 9, weights)
    control = Control()
    exact = nerve_bounds(problem, control)
    assert exact.lower == exact.upper
    assert control.progress == pytest.approx(1)
    for budget in (0, 0.001, 0.02):
        bounds = nerve_bounds(problem, Control(), budget)
        assert 0 <= bounds.lower <= exact.lower <= bounds.upper
        assert bounds.lower < bounds.upper
        assert bounds == nerve_bounds(problem, Control(), budget)


@pytest.mark.parametrize(("variables", "size", "width"), [(80, 1500, 13), (1000, 400, 29)])
def test_a_count_that_cannot_end_in_time_gets_close_bounds(variables, size, width):
    job = PruningJob(Task(wide(variables, size * 2, width + 1)), Context())
    bounds = job.advance(0.6, Control(20)).bounds
    assert 0 < bounds.upper - bounds.lower < bounds.lower // 100


def test_negative_weights_leave_no_bounds():
    assert nerve_bounds(wide(50, 400, 9, (2, -3)), Control(), 0.02) is None


@pytest.mark.parametrize("threads", [1, 3])
def test_a_deadline_ends_a_hopeless_count(threads):
    problem = wide(2000, 8000, 3)
    assert nerve_engine.estimate(problem, Control()) == inf
    bounds = nerve_bounds(problem, Control(0.05, threads=threads))
    assert 0 <= bounds.lower < bounds.upper <= 2**2000


def test_a_stopped_control_gives_the_trivial_bounds():
    control = Control()
    control.stop()
    assert nerve_bounds(wide(50, 300, 9), control) == Bounds(0, 2**50)
    assert nerve_engine.estimate(wide(50, 300, 9), control) == inf


def test_too_little_memory_ends_the_count():
    control = Control(5, memory=1000)
    assert nerve_bounds(wide(100, 1500, 9), control) == Bounds(0, 2**100)
    assert not control.stopped


def test_a_count_that_ran_out_of_memory_loses_nothing():
    problem = wide(28, 500, 8)
    count = nerve.Count(problem, tuning=nerve_engine.Tuning(variable_bias=1e9))
    with pytest.raises(MemoryError):
        count.advance(Control(memory=100_000), 30)
    assert count.seconds > 0
    assert count.advance(Control(), 30)
    assert count.bounds() == nerve_bounds(problem, Control())


@pytest.mark.parametrize("threads", [1, 3])
def test_a_signal_handler_interrupts(threads):
    def interrupt(*_):
        raise KeyboardInterrupt

    problem = wide(200, 2000, 12)
    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.05)
            nerve_bounds(problem, Control(30, threads=threads))
    finally:
        signal.signal(signal.SIGALRM, previous)


@pytest.mark.parametrize(
    "shape", [(50, 330, 9), (28, 800, 8), (64, 3000, 17), (300, 300, 23), (20, 5, 4)]
)
def test_the_estimate_is_near_the_work(shape):
    problem = wide(*shape)
    count = nerve.Count(problem, nerve_engine.TUNING)
    assert count.advance(Control(), 30)
    assert 1 / 3 < nerve_engine.estimate(problem, Control()) / count.seconds < 3


def test_hopeless_estimates():
    assert nerve_engine.estimate(wide(3000, 3000, 8), Control()) == inf
    assert nerve_engine.estimate(wide(100, 2000, 7), Control()) > 1e5
