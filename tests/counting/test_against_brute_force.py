from dataclasses import replace

import pytest
from brute_force import brute_force
from counting_cases import MODES, in_mode, random_clauses, seeded, signed, small

from ie_nerve._native import Control
from ie_nerve.counting.planner.entry import ENGINES, count_formula, is_satisfiable
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula

SETTINGS = [(e, mode) for e in ENGINES for mode in MODES if not (e == "nerve" and "p" in mode)]


def with_xors(random):
    formula = small(random)
    variables = range(1, formula.variables + 1)
    xors = [
        signed(random, random.choices(variables, k=random.randint(1, 9)))
        for _ in range(random.randint(1, 5))
    ]
    clauses = list(formula.clauses)[: random.choice((0, 1, 2, 50))]
    return Formula(formula.variables, Clauses.of(clauses), xors=Clauses.of(xors))


def dnf(random):
    formula = small(random)
    units = random_clauses(random, range(1, formula.variables + 1), random.randint(0, 2), 1, 1)
    terms = Clauses.of(list(formula.clauses)[-random.randint(1, 9) :])
    return Formula(formula.variables, Clauses.of(units), terms=terms)


@pytest.mark.parametrize("make", [small, with_xors, dnf])
@pytest.mark.parametrize(("engine", "mode"), SETTINGS)
def test_counts(engine, mode, make):
    for random in seeded(80):
        formula = in_mode(random, make(random), mode)
        outcome = count_formula(formula, engine)
        assert (outcome.status, outcome.count) == ("ok", brute_force(formula))


@pytest.mark.parametrize("make", [small, with_xors, dnf])
def test_satisfiability_ignores_weights(make):
    for random in seeded(100):
        formula = in_mode(random, make(random), "pwmc")
        has_model = brute_force(replace(formula, weights=None, shown=None)) > 0
        assert is_satisfiable(formula, Control()) is has_model
