"""Marginals, and counts under assumptions, against brute force and against `count`."""

from dataclasses import replace
from fractions import Fraction
from math import inf
from random import Random

import pytest
from counting_cases import MODES, in_mode, random_clauses, seeded, small, structured
from query_cases import (
    any_formula,
    assumptions,
    shown,
    slow_the_search,
    starve_the_search,
    watch,
    weighed_models,
)

import ie_nerve
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.queries import answers, backward_tables, preparing
from ie_nerve.queries.preparing import Uncompiled
from ie_nerve.queries.rounds import Compilation


def check_against_brute_force(random, formula):
    compiled = ie_nerve.compile(formula, jobs=1)
    for assumed in [], assumptions(random, formula), assumptions(random, formula):
        models = weighed_models(formula.assuming(assumed))
        total = formula.multiplier * sum(models.values())
        assert compiled.count(assume=assumed) == total
        marginals = compiled.marginals(assume=assumed)
        assert list(marginals) == list(shown(formula))
        for variable, marginal in marginals.items():
            count = formula.multiplier * sum(models[each] for each in models if variable in each)
            assert marginal == (variable, None, count, count / total if total else None)


def test_small_formulas_of_every_kind():
    for random in seeded(200):
        check_against_brute_force(random, any_formula(random))


def test_by_a_count_for_each_variable(monkeypatch):
    starve_the_search(monkeypatch)
    monkeypatch.setattr(preparing, "LONGEST_LAST_PASS", 0)
    calls = watch(monkeypatch, Uncompiled, "_count_for_each_variable")
    for random in seeded(30):
        check_against_brute_force(random, any_formula(random))
    assert calls.total() > 10


@pytest.mark.parametrize("most_bytes", [1 << 30, 0], ids=["whole", "with fixed variables"])
def test_by_tables(most_bytes, monkeypatch):
    starve_the_search(monkeypatch)
    monkeypatch.setattr(preparing._Rivals, "_nerve_seconds", inf)
    monkeypatch.setattr(backward_tables, "CACHED_BYTES", most_bytes)
    monkeypatch.setattr(backward_tables, "TOLERATED_GROWTH", 3)
    monkeypatch.setattr(backward_tables, "MOST_FIXED", 3)
    calls = watch(monkeypatch, backward_tables.BackwardTables, "marginals")
    for random in seeded(40):
        check_against_brute_force(random, any_formula(random))
    assert calls.total() > 10


def test_a_sparse_formula_needs_no_circuit(monkeypatch):
    random = Random(1)
    formula = Formula(500, Clauses.of(random_clauses(random, range(1, 501), 30, 12, 12)))
    monkeypatch.setattr(preparing._Rivals, "_nerve_seconds", inf)
    calls = watch(monkeypatch, backward_tables.BackwardTables, "marginals")
    marginals = ie_nerve.marginals(formula, jobs=1)
    for variable in map(abs, next(iter(formula.clauses))[:4]):
        assert marginals[variable].count == ie_nerve.count(formula, assume=[variable], jobs=1)
    assert calls


def test_complex_weights():
    for random in seeded(25):
        formula = small(random)

        def weight(random=random):
            return ie_nerve.Complex(Fraction(random.randint(-2, 2), 3), random.randint(-1, 1))

        weights = {each: (weight(), weight()) for each in shown(formula)[:5]}
        check_against_brute_force(random, replace(formula, weights=weights))


def test_weights_that_cancel_leave_marginals():
    # Variable 3 is free, and 1 and 2 make a component. Each in turn sums to 0.
    free = ie_nerve.marginals([[1, 2]], variables=3, weights={3: 1, -3: -1})
    assert [each.count for each in free.values()] == [0, 0, 3]
    bound = ie_nerve.marginals([[1, 2]], variables=3, weights={1: 1, -1: -2})
    assert [each.count for each in bound.values()] == [4, -2, 0]
    assert {each.share for each in (*free.values(), *bound.values())} == {None}


def check_against_counts(random, formula, checked=3):
    compiled = ie_nerve.compile(formula, jobs=1)
    assumed = assumptions(random, formula)[:1]
    marginals = compiled.marginals(assume=assumed)
    for variable in random.sample(list(marginals), min(checked, len(marginals))):
        expected = ie_nerve.count(formula, assume=[*assumed, variable], jobs=1)
        assert marginals[variable].count == expected == compiled.count(assume=[*assumed, variable])


@pytest.mark.parametrize("mode", MODES)
def test_marginals_equal_counts_under_assumptions(mode, monkeypatch):
    slow_the_search(monkeypatch)
    steps = watch(monkeypatch, Compilation, "step")
    for random in seeded(12):
        check_against_counts(random, in_mode(random, structured(random, 70), mode))
    assert steps["Reduction"] and steps["Circuit"]


@pytest.mark.parametrize("mode", ["mc", "wmc"])
def test_a_wide_formula_needs_no_circuit(mode, monkeypatch):
    random = Random(1)
    formula = Formula(60, Clauses.of(random_clauses(random, range(1, 61), 40, 14, 18)))
    monkeypatch.setattr(answers, "FOR_MANY_ANSWERS", preparing.FOR_ONE_ANSWER)
    calls = watch(monkeypatch, Uncompiled, "marginals")
    check_against_counts(random, in_mode(random, formula, mode))
    assert calls


def test_a_component_without_models_ends_the_work_on_a_hopeless_one():
    random = Random(1)
    hopeless = random_clauses(random, range(1, 301), 600, 3, 3)
    contradictory = random_clauses(random, range(301, 361), 900, 3, 3)
    assert ie_nerve.compile(hopeless + contradictory, timeout=60, jobs=1).count() == 0
