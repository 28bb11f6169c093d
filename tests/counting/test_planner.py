"""The planner's own paths: fallback, hand-over, threads, limits, and formulas of great size."""

import math
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from counting_cases import MODES, in_mode, pigeons, random_clauses, seeded, structured

from ie_nerve._native import Control
from ie_nerve.counting import cnf_problem
from ie_nerve.counting.engines import (
    lookahead_engine,
    nerve_engine,
    roster,
    search_engine,
    tables_engine,
)
from ie_nerve.counting.engines.tables_engine import Tables
from ie_nerve.counting.outcome import UnsupportedModeError
from ie_nerve.counting.planner import rounds
from ie_nerve.counting.planner.entry import ENGINES, count_formula, suits_nerve
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def uniform(random, variables, clauses, width):
    return Formula(
        variables,
        Clauses.of(random_clauses(random, range(1, variables + 1), clauses, width, width)),
    )


def hopeless():
    return uniform(Random(0), 400, 900, 3)


def numbers(outcome, name):
    """The sum of a number that the steps report, such as "3 handed over"."""
    phrases = (phrase for step in outcome.steps for phrase in step.result.split(", "))
    return sum(int(phrase.split()[0]) for phrase in phrases if phrase.endswith(name))


def test_an_engine_that_overruns_its_estimate_is_left(monkeypatch):
    formula = uniform(Random(1), 60, 50, 3)
    count = count_formula(formula, "search").count
    monkeypatch.setattr(cnf_problem, "WIDE_CLAUSE", 0)
    monkeypatch.setattr(nerve_engine, "estimate", lambda *_: 1e-9)
    outcome = count_formula(formula)
    assert outcome.count == count
    assert ("nerve", "unfinished") in [(step.action, step.result) for step in outcome.steps]


def test_tables_that_overrun_are_left(monkeypatch):
    formula = uniform(Random(3), 30, 90, 3)
    count = count_formula(formula, "tables").count
    improve = Tables.improve

    def too_hopeful(tables, _):
        work = improve(tables, 0.01)
        tables.estimate = 1e-9
        return work

    monkeypatch.setattr(Tables, "improve", too_hopeful)
    outcome = count_formula(formula)
    assert (outcome.count, outcome.engine) == (count, "search")
    assert [step.action for step in outcome.steps][:2] == ["simplify", "tables"]


@pytest.mark.parametrize("mode", MODES)
def test_handing_over_keeps_the_count(monkeypatch, mode):
    monkeypatch.setattr(rounds, "PATIENCE", 0)
    monkeypatch.setattr(rounds, "FIRST_PATIENCE", 0)
    monkeypatch.setattr(search_engine, "OFFER_TICKS", 10)
    monkeypatch.setattr(search_engine, "TAKEN_BELOW", 1000)
    handed_over = 0
    for random in seeded(12):
        formula = in_mode(random, uniform(random, 36, 90, 3), mode)
        outcome = count_formula(formula)
        assert outcome.count == count_formula(formula, "search").count
        handed_over += numbers(outcome, "handed over")
    assert handed_over > 10


@pytest.mark.parametrize("mode", MODES)
def test_search_on_threads(monkeypatch, mode):
    monkeypatch.setattr(search_engine, "SHARING_EFFORT", 0)
    monkeypatch.setattr(search_engine, "MOST_HITS_FOR_SHARING", 1000)
    monkeypatch.setattr(search_engine, "BETWEEN_ATTENDING", 2e-5)
    for random in seeded(4):
        formula = in_mode(random, uniform(random, 42, 110, 3), mode)
        control = Control(memory=1 << 26, threads=random.randint(2, 4))
        outcome = count_formula(formula, "search", control)
        assert outcome.count == count_formula(formula, "search").count
        assert control.memory == 1 << 26


@pytest.mark.parametrize("mode", ["mc", "wmc"])
@pytest.mark.parametrize("memory", [1 << 21, 1 << 30])
@pytest.mark.parametrize("cached_bytes", [1 << 16, 1 << 30])
def test_tables_on_threads(monkeypatch, mode, memory, cached_bytes):
    monkeypatch.setattr(tables_engine, "CACHED_BYTES", cached_bytes)
    monkeypatch.setattr(tables_engine, "TOLERATED_GROWTH", 2)
    formula = in_mode(Random(5), uniform(Random(4), 30, 75, 3), mode)
    outcome = count_formula(formula, "tables", Control(memory=memory, threads=3))
    assert outcome.count == count_formula(formula, "search").count


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("dnf", [False, True])
def test_bounds_at_a_time_limit_enclose_the_count(engine, dnf):
    stopped = 0
    for random in seeded(8):
        formula = uniform(random, 32, 110, random.choice((4, 7)))
        if dnf:
            formula = Formula(formula.variables, terms=formula.clauses)
        formula = in_mode(random, formula, random.choice(("mc", "mc", "wmc")), negative=False)
        count = count_formula(formula).count
        for seconds in (0, 0.002, 0.02):
            outcome = count_formula(formula, engine, Control(seconds))
            if outcome.status == "ok":
                assert outcome.count == count
            else:
                assert (outcome.status, outcome.count) == ("timeout", None)
                assert outcome.lower <= count <= outcome.upper
                stopped += 1
    assert stopped >= 4


def test_negative_weights_leave_no_bounds():
    formula = replace(hopeless(), weights={1: (Fraction(-1), Fraction(2))})
    outcome = count_formula(formula, control=Control(0.02))
    assert (outcome.status, outcome.lower, outcome.upper) == ("timeout", None, None)


@pytest.mark.parametrize("engine", ["nerve", "tables"])
def test_a_hopeless_forced_engine_warns(engine):
    control, warnings = Control(), []

    def warn(message):
        warnings.append(message)
        control.stop()

    assert count_formula(hopeless(), engine, control, warn).status == "timeout"
    assert len(warnings) == 1
    assert f"the {engine} engine looks hopeless" in warnings[0]


def test_the_nerve_refuses_a_projection():
    with pytest.raises(UnsupportedModeError, match="projected"):
        count_formula(Formula(2, shown=frozenset({1})), "nerve")


def test_wide_clauses_go_to_the_nerve():
    wide = uniform(Random(6), 100, 200, 20)
    assert count_formula(wide).engine == "nerve"
    assert suits_nerve(wide)
    assert not suits_nerve(structured(Random(6), 300))


CHAIN = [[-each, each + 1] for each in range(1, 50_001)]
LARGE = {
    "chain": (50_001, CHAIN, 50_002),
    "cycle": (50_001, [*CHAIN, [-50_001, 1]], 2),
    "units": (50_001, [*CHAIN, [1]], 1),
    "components": (60_000, [[each, each + 1] for each in range(1, 60_000, 2)], 3**30_000),
    "one clause": (30_000, [range(1, 30_001)], 2**30_000 - 1),
}


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize("engine", ["auto", "tables"])
def test_large_formulas(engine, name):
    variables, clauses, count = LARGE[name]
    assert count_formula(Formula(variables, Clauses.of(clauses)), engine).count == count


def test_a_system_of_xors_needs_no_engine():
    random = Random(7)
    xors = [[row, *random.sample(range(row + 1, 401), 30)] for row in range(1, 301)]
    outcome = count_formula(Formula(400, xors=Clauses.of(xors)))
    assert (math.log2(outcome.count), outcome.engine) == (100, "simplify")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_component_without_models_is_found_behind_a_hard_one(engine):
    behind = pigeons(list(range(401, 421)), 4)
    behind += random_clauses(Random(8), range(401, 1001), 2000, 3, 3)
    formula = Formula(1000, hopeless().clauses + Clauses.of(behind))
    assert count_formula(formula, engine, Control(60)).count == 0


def test_a_component_whose_weights_cancel_is_found_behind_a_hard_one():
    chain = [[each, each + 1] for each in range(401, 3000)] + [[401, 3001], [401, -3001, 402]]
    weights = {3001: (Fraction(1), Fraction(-1)), 401: (Fraction(1), Fraction(0))}
    chain += [[3001, 500, 600, 700], [-3001, 500, 600, 700]]
    formula = Formula(3001, hopeless().clauses + Clauses.of(chain), weights=weights)
    assert count_formula(formula, control=Control(60)).count == 0


@pytest.mark.parametrize("failing", [*roster.ALL, Preprocessor], ids=lambda kind: kind.__name__)
def test_the_others_go_on_when_one_lacks_memory(monkeypatch, failing):
    formula = uniform(Random(9), 44, 110, 3)
    count, calls = count_formula(formula).count, []

    def fail(*_):
        calls.append(failing)
        raise MemoryError

    for method in "estimate", "run", "work":
        monkeypatch.setattr(failing, method, fail, raising=False)
    assert count_formula(formula).count == count
    assert calls


def test_memory_is_the_status_once_no_engine_can_go_on(monkeypatch):
    def fail(*_):
        raise MemoryError

    for kind in roster.ALL:
        monkeypatch.setattr(kind, "work", fail)
        monkeypatch.setattr(kind, "estimate", fail)
    assert count_formula(hopeless()).status == "memory"


def test_bounds_leave_out_the_helpers_of_xors():
    xors = Clauses.of(range(start, start + 60) for start in range(1, 300, 7))
    outcome = count_formula(replace(hopeless(), xors=xors), control=Control(0.05))
    assert outcome.status == "timeout"
    assert outcome.upper <= 2**400


def test_the_lookahead_takes_the_threads_once_its_end_is_in_sight(monkeypatch):
    lent, share_out = [], search_engine.Search.share_out

    def watched(search, count_branch):
        share_out(search, count_branch)
        lent.append(search.counter.statistics["looks"] > 0 and search._lender is not None)

    monkeypatch.setattr(search_engine.Search, "share_out", watched)
    monkeypatch.setattr(search_engine, "SHARING_EFFORT", 0)
    monkeypatch.setattr(lookahead_engine, "FIRST_EFFORT", 0)
    monkeypatch.setattr(lookahead_engine, "MOST_SHARE", 2)
    formula = Formula(190, Clauses.of(random_clauses(Random(1), range(1, 191), 790, 3, 3)))
    control = Control(memory=1 << 28, threads=2)
    assert count_formula(formula, "auto", control).count == count_formula(formula, "search").count
    assert any(lent) and (control.threads, control.memory) == (2, 1 << 28)
