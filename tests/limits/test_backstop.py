"""The library's time limit holds in the phases that have no Control to look at."""

import io
import itertools
import threading
import time

import pytest
from processes import hopeless

import ie_nerve
from ie_nerve import LimitError
from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.numbers import product_of
from ie_nerve._native.reduce import Cnf
from ie_nerve.engines.estimators.jobs import TrialsJob
from ie_nerve.formula.clauses import Clauses
from ie_nerve.limits import backstop as backstops
from ie_nerve.limits.backstop import Overrun, backstop
from ie_nerve.planner import policy
from ie_nerve.planner.component import Component
from ie_nerve.reduce import reduction

QUESTIONS = {
    "count": ie_nerve.count,
    "estimate": ie_nerve.estimate,
    "marginals": ie_nerve.marginals,
    "sample": ie_nerve.sample,
    "models": lambda *given, **options: next(ie_nerve.models(*given, **options)),
    "compile": ie_nerve.compile,
}


@pytest.fixture(autouse=True)
def short_grace(monkeypatch):
    monkeypatch.setattr(backstops, "_SHORTEST_GRACE", 0.01)


def forever(*_):
    for _ in itertools.count():
        time.sleep(0.001)


@pytest.mark.parametrize("question", [*QUESTIONS.values(), ie_nerve.spectrum])
def test_reading_is_cut_off(question):
    endless = (time.sleep(0.001) or [1, 2] for _ in itertools.count())
    with pytest.raises(LimitError, match="time limit"):
        question(endless, timeout=0.01)


@pytest.mark.parametrize("name", QUESTIONS)
def test_any_other_phase_is_too_in_any_thread(name, monkeypatch):
    monkeypatch.setattr(reduction, "reduce_source", forever)
    caught = []

    def ask():
        with pytest.raises(LimitError) as limit:
            QUESTIONS[name]([[1, 2]], variables=9, timeout=0.2)
        caught.append((limit.value.status, limit.value.upper))

    (thread := threading.Thread(target=ask, daemon=True)).start()
    thread.join(60)
    assert caught == [("timeout", 512 if name == "count" else None)]


def test_an_engine_that_was_cut_off_is_not_asked_for_bounds(monkeypatch):
    asked = []
    monkeypatch.setattr(Component, "bounds", lambda _: asked.append(1))
    monkeypatch.setattr(TrialsJob, "advance", forever)
    monkeypatch.setattr(policy, "QUICK_EFFORT", 0)
    with pytest.raises(LimitError) as limit:
        ie_nerve.estimate(io.BytesIO(hopeless().encode()), timeout=1, jobs=1)
    assert limit.value.upper <= 2**400 and not asked


def test_a_compiled_formula_survives_it(monkeypatch):
    compiled = ie_nerve.compile([[1, 2], [-1, 3]])
    with monkeypatch.context() as patched, pytest.raises(LimitError):
        patched.setattr("ie_nerve.queries.compiled.weighed.evaluated", forever)
        compiled.marginals(timeout=0.01)
    assert compiled.marginals()[3].count == 3


def test_it_reaches_into_long_products_and_passes():
    """Either would take far longer than the backstop allows."""
    factors = [(1 << 400_000_000) - 1] * 2
    with pytest.raises(Overrun), backstop(Control(0)):
        product_of(factors)
    clauses = Clauses.of([[-each, each + 1] for each in range(1, 100_000)]).packed
    with pytest.raises(Overrun), backstop(Control(0)):
        # No Python code runs between these calls, so only a kernel can see the exception.
        calls = itertools.repeat((100_000, clauses, {}, None, (), reduction.TUNING, False), 10**6)
        all(itertools.starmap(Cnf, calls))


def test_it_reaches_into_conversions_that_hold_the_gil():
    calls = itertools.repeat(([(1, 1)] * 100_000, 256), 1000)
    with pytest.raises(Overrun), backstop(Control(0)):
        all(itertools.starmap(Random(1).toss, calls))
    assert next(calls, None)


def test_the_callers_own_code_is_never_interrupted():
    threads = threading.active_count()
    samples = ie_nerve.sample([[1, 2]], None, timeout=0.5)
    next(samples)
    assert threading.active_count() == threads
    time.sleep(0.7)
    with pytest.raises(LimitError):
        for _ in samples:
            pass


@pytest.mark.parametrize("seconds", [1e18, float("inf")])
def test_a_limit_may_be_beyond_any_timer(seconds):
    assert ie_nerve.count([[1, 2]], timeout=seconds) == 3
