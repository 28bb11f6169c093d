"""No bound exceeds the weight of all assignments to the shown variables."""

import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from families import random_clauses
from processes import ienerve

import ie_nerve
from ie_nerve._native import Control, sums
from ie_nerve.api.sources import formula_of
from ie_nerve.compiled.answers import StoppedError
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.planner.entry import count_formula
from ie_nerve.queries.estimates import Estimation

SIZES = [Random(each).randrange(10**12) for each in range(60)]
KNAPSACK = Formula(
    60, cardinalities=(Cardinality(tuple(range(1, 61)), tuple(SIZES), 0, sum(SIZES) // 2),)
)
CHANCES = {each: Fraction(each, 100) for each in range(1, 61)}
CLAUSES = random_clauses(Random(1), 60, 120, 3)


def test_half_of_a_knapsack(monkeypatch):
    tries, of_sum = [], sums.as_bdd
    monkeypatch.setattr(sums, "as_bdd", lambda *given: tries.append(1) or of_sum(*given))
    found = ie_nerve.estimate(KNAPSACK, error=0.02, seed=1)
    assert found.lower < 2**59 < found.upper < Decimal("1.05") * found.lower
    assert len(tries) == 1


@pytest.mark.parametrize(
    ("formula", "total"),
    [
        (KNAPSACK, 2**60),
        (replace(KNAPSACK, shown=frozenset(range(1, 51))), 2**50),
        (replace(KNAPSACK, multiplier=Fraction(-1, 8)), -(2**57)),
        (formula_of(KNAPSACK, weights=CHANCES), 1),
        (formula_of(CLAUSES, weights=CHANCES), 1),
    ],
)
def test_a_bound_that_says_nothing_is_the_total(formula, total):
    estimation = Estimation(0.1, 0.95, 1, print)
    with pytest.raises(StoppedError):
        estimation.run(formula, Control(0))
    outcome = count_formula(formula, control=Control(0))
    expected = sorted((0, total))
    assert list(estimation.finding[1:3]) == [outcome.lower, outcome.upper] == expected


def test_balls_do_not_lift_it():
    outcome = count_formula(formula_of(CLAUSES, weights=CHANCES), control=Control(0), digits=6)
    assert (outcome.lower, outcome.upper) == (0, 1)


def test_helper_variables_do_not_either():
    formula = replace(formula_of(CLAUSES), numbers=tuple(range(1, 41)))
    assert count_formula(formula, control=Control(0)).upper == 2**40


def test_the_command_spells_it_out_where_rounding_would_pass_it():
    # Too many assignments are over budget to count them, and too few for a trial to meet one.
    sizes = [Random(each).randrange(10**12) for each in range(160)]
    line = " ".join(f"{size}*{each}" for each, size in enumerate(sizes, 1))
    nearly_all = f"p cnf+ 160 1\nw {line} <= {sum(sizes) * 9 // 10}\n"
    options = "--error", "1e-4", "--seed", "1", "--format", "json"
    record = json.loads(ienerve("estimate", "-", *options, input=nearly_all).stdout)
    assert record["upper"] == "1.461501637330902918203684832716283019655932542976e+48"
    assert Decimal(record["upper"]) == 2**160
    assert Decimal(record["lower"]) < Decimal(record["estimate"]) <= 2**160
