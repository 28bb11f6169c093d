"""Samples are models, and seeded chi-square tests hold each sampler to its distribution."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from math import sqrt
from random import Random

import pytest
from counting_cases import MODES, in_mode, random_clauses, seeded, structured
from query_cases import (
    any_formula,
    assumptions,
    slow_the_search,
    starve_the_search,
    watch,
    weighed_models,
)

import ie_nerve
from ie_nerve._native import assignments
from ie_nerve.counting import cnf_problem
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.queries import sampling
from ie_nerve.queries.knowledge import Compiled
from ie_nerve.queries.rounds import Compilation
from ie_nerve.queries.splitting import Splitting

NUMBER = 8000
# Variables 6 and 7 are equal, 8 is a gate, 9 is free, and 10 is a unit.
CLAUSES = [[1, 2, 3], [-1, -2, 4], [2, -4, 5], [-3, -5, 6], [6, -7], [-6, 7], [10]]
CLAUSES += [[-8, 1], [-8, 5], [8, -1, -5]]
FORMULA = Formula(10, Clauses.of(CLAUSES))
WEIGHTS = {1: (1, 2), 4: (3, 2), 6: (2, 1), 7: (2**70, 2**70 + 2**69), 9: (3, 7), 10: (1, 5)}
WEIGHTS = {variable: tuple(map(Fraction, pair)) for variable, pair in WEIGHTS.items()}
SHOWN = frozenset({1, 2, 4, 7, 9})


def fits(counts, weights):
    """Pearson's test at a level of about 1 in 30,000, by Wilson and Hilferty's approximation."""
    assert set(counts) <= {model for model, weight in weights.items() if weight}
    scale = Fraction(counts.total()) / sum(weights.values())
    expected = {model: float(weight * scale) for model, weight in weights.items() if weight}
    assert min(expected.values()) >= 5
    statistic = sum((counts[model] - each) ** 2 / each for model, each in expected.items())
    spread = 2 / (9 * (len(expected) - 1))
    return (statistic / (len(expected) - 1)) ** (1 / 3) < 1 - spread + 4 * sqrt(spread)


def is_exact(formula):
    return fits(Counter(ie_nerve.sample(formula, NUMBER, seed=1, jobs=1)), weighed_models(formula))


def in_fixed_mode(formula, mode):
    return replace(
        formula, weights=WEIGHTS if "w" in mode else None, shown=SHOWN if "p" in mode else None
    )


@pytest.fixture
def no_rejection(monkeypatch):
    monkeypatch.setattr(sampling, "REJECTION_SHARE", 0)


@pytest.mark.parametrize("mode", MODES)
def test_circuits(mode, monkeypatch, no_rejection):
    steps = watch(monkeypatch, Compilation, "step")
    assert is_exact(in_fixed_mode(FORMULA, mode)) and steps["Circuit"]


@pytest.mark.parametrize("mode", ["mc", "wmc"])
def test_rejection(mode, monkeypatch):
    monkeypatch.setattr(cnf_problem, "WIDE_CLAUSE", 1)
    steps = watch(monkeypatch, Compilation, "step")
    assert is_exact(in_fixed_mode(FORMULA, mode)) and not steps


@pytest.mark.parametrize("mode", MODES)
def test_splitting(mode, monkeypatch, no_rejection):
    starve_the_search(monkeypatch)
    draws = watch(monkeypatch, Splitting, "draw")
    assert is_exact(in_fixed_mode(FORMULA, mode)) and draws


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(
    "formula",
    [
        replace(FORMULA, xors=Clauses.of([[1, 2, 3, 4, 5, 6], [9, -2, 3]])),
        replace(FORMULA, cardinalities=(Cardinality((1, 2, -3, 4, 9), (1, 2, 1, 1, 2), 2, 4),)),
        Formula(10, Clauses.of([[10], [-8], [5]]), terms=Clauses.of([[1, 2], [2, -4, 6], [7, 9]])),
        Formula(10, Clauses.of([[10], [-8], [5]]), terms=Clauses.of([[1], [-2], [4, 7], [9]])),
    ],
    ids=["xors", "cardinality", "rare terms", "overlapping terms"],
)
def test_other_constraints(formula, mode):
    assert is_exact(in_fixed_mode(formula, mode))


@pytest.mark.parametrize("mode", MODES)
def test_a_compiled_formula_under_assumptions(mode):
    formula = in_fixed_mode(FORMULA, mode)
    drawn = ie_nerve.compile(formula).sample(NUMBER, seed=2, assume=[-2, 9])
    assert fits(Counter(drawn), weighed_models(formula.assuming([-2, 9])))


@pytest.mark.parametrize("mode", MODES)
def test_a_biased_sampler_fails(mode, monkeypatch, no_rejection):
    """It takes a fifth of its samples as if variable 1 of each circuit were true."""
    honest = Compiled.sampler

    def biased(self, assumed, control):
        fair, unfair = honest(self, assumed, control), honest(self, [1], control)

        def draw(number, random, control):
            fifth = (1 << number // 5) - 1
            both = fair(number, random, control), unfair(number, random, control)
            return [one & ~fifth | other & fifth for one, other in zip(*both, strict=True)]

        return draw

    monkeypatch.setattr(Compiled, "sampler", biased)
    assert not is_exact(in_fixed_mode(FORMULA, mode))


def test_successive_samples_are_independent(no_rejection):
    formula = replace(FORMULA, shown=frozenset({1, 2, 4}))
    drawn, models = list(ie_nerve.sample(formula, NUMBER, seed=3)), weighed_models(formula)
    pairs = Counter(zip(drawn[::2], drawn[1::2], strict=True))
    assert fits(pairs, {(first, second): 1 for first in models for second in models})


@pytest.mark.parametrize("weights", [(1, 2), (1, 999), (2**64, 2**64 + 2**62), (3 << 62, 1 << 64)])
def test_coins(weights):
    number = 400_000
    heads = assignments.Random(1).toss([weights], number)[0].bit_count()
    assert fits(Counter({0: heads, 1: number - heads}), dict(enumerate(weights)))


def test_samples_of_any_formula_are_its_models():
    refused = 0
    for random in seeded(150):
        formula = any_formula(random, negative=False)
        assumed = assumptions(random, formula)
        weights = weighed_models(formula.assuming(assumed))
        possible = {model for model in weights if weights[model]}
        for source in formula, ie_nerve.compile(formula):
            draw = getattr(source, "sample", lambda *a, s=source, **o: ie_nerve.sample(s, *a, **o))
            if possible:
                drawn = list(draw(20, assume=assumed, seed=1))
                assert len(drawn) == 20 and set(drawn) <= possible
            else:
                with pytest.raises(ie_nerve.InputError, match="there is no model"):
                    draw(assume=assumed)
                refused += 1
    assert refused > 10


@pytest.mark.parametrize("mode", MODES)
def test_the_way_back_from_preprocessing(mode, monkeypatch, no_rejection):
    """Each variable is true about as often as its marginal says."""
    slow_the_search(monkeypatch)
    steps = watch(monkeypatch, Compilation, "step")
    restarts = 0
    for random in seeded(10):
        formula = in_mode(random, structured(random, 60), mode, negative=False)
        if not ie_nerve.count(formula):
            continue
        steps.clear()
        drawn = list(ie_nerve.sample(formula, 1000, seed=1))
        restarts += steps["Reduction"]
        assert all(ie_nerve.count(formula, assume=model) for model in drawn[:3])
        often = Counter(literal for model in drawn for literal in model)
        for variable, _, _, share in ie_nerve.marginals(formula).values():
            slack = 5 * sqrt(1000 * share * (1 - share)) + 3 * (0 < share < 1)
            assert abs(often[variable] - 1000 * share) <= slack
    assert restarts


def test_a_wide_formula_that_cannot_be_counted():
    clauses = random_clauses(Random(1), range(1, 65), 1000, 8, 8)
    drawn = set(ie_nerve.sample(clauses, 50, seed=1, timeout=60))
    assert len(drawn) == 50 and all(set(each) & set(model) for model in drawn for each in clauses)


def test_a_seed_repeats_whatever_the_number_and_the_threads():
    formula = structured(Random(4), 80)
    endless = list(islice(ie_nerve.sample(formula, None, seed=7, jobs=1), 100))
    assert list(ie_nerve.sample(formula, 21, seed=7, jobs=2)) == endless[:21]
    assert list(ie_nerve.sample(formula, 21, seed=8)) != endless[:21]
    assert list(ie_nerve.sample(formula, 21)) != list(ie_nerve.sample(formula, 21))


@pytest.mark.parametrize(("weight", "kind"), [(-1, "negative"), (1j, "complex")])
def test_weights_that_are_no_chances(weight, kind):
    weights = {2: 1, -2: weight}
    with pytest.raises(ie_nerve.InputError, match=f"literal -2 has a {kind} weight"):
        ie_nerve.sample([[1, 2]], weights=weights)
    assert set(ie_nerve.sample([[1, 2]], 99, weights=weights, show=[1])) == {(1,), (-1,)}
