"""The models of a reduction extend one to one to those of what was reduced."""

from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from brute_force import models_of
from counting_cases import MODES, in_mode, seeded, small, structured, with_cardinalities, with_xors

from ie_nerve._native import Control
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.reduce.preprocessing import Preprocessor
from ie_nerve.reduce.reduction import reduce_formula


def projected_models(problem):
    """The values of the shown variables in each model, as zeros and ones."""
    formula = Formula(
        problem.variables, problem.clauses, problem.xors, cardinalities=problem.cardinalities
    )
    rows = {row % 2**problem.shown for row in models_of(formula)}
    return [[row >> place & 1 for place in range(problem.shown)] for row in rows]


def extended(reduction):
    """The extensions of all projected models of a reduction, as numbers."""
    rows = list(product(*map(projected_models, reduction.parts))) if reduction.factor else []
    if not rows:
        return []
    parts = (
        [sum(bit << k for k, bit in enumerate(column)) for column in zip(*models, strict=True)]
        for models in zip(*rows, strict=True)
    )
    values = reduction.reconstruction.extend(parts, len(rows))
    return [sum((each >> k & 1) << v for v, each in enumerate(values)) for k in range(len(rows))]


def assert_leads_back(reduction, formula):
    """Each projected model comes exactly once. Without hidden variables, those are the models."""
    mask = sum(1 << (variable - 1) for variable in formula.shown_variables)
    expected = Counter({each & mask for each in models_of(formula)})
    assert Counter(each & mask for each in extended(reduction)) == expected


@pytest.mark.parametrize("make", [small, with_xors, with_cardinalities])
@pytest.mark.parametrize("mode", MODES)
def test_simplification_and_xors(mode, make):
    kinds = Counter()
    for random in seeded(40):
        formula = in_mode(random, make(random), mode, negative=False)
        weights = {each: pair for each, pair in (formula.weights or {}).items() if all(pair)}
        formula = replace(formula, weights=weights)
        reduction = reduce_formula(formula, Control(), record=True)[1]
        assert_leads_back(reduction, formula)
        stack = reduction.reconstruction
        kinds.update(clauses=bool(stack.clauses), xors=bool(stack.xors))
    assert kinds["clauses"] > 5
    assert kinds["xors"] > 5 or make is not with_xors


@pytest.mark.parametrize("mode", ["mc", "pmc"])
def test_each_pass_of_preprocessing(mode):
    shrunk, names = Counter(), set()
    for random in seeded(120):
        formula = in_mode(random, structured(random, random.randint(6, 11)), mode)
        for part in reduce_formula(formula, Control())[1].parts:
            shown = frozenset(range(1, part.variables - part.hidden + 1))
            preprocessor = Preprocessor(part, record=True)
            passes = preprocessor._passes
            names.update(each.__name__ for each in passes)
            for each in random.sample(passes, len(passes)):
                before = preprocessor._cnf.size
                each(Control(), 1)
                if preprocessor._cnf.size != before:
                    shrunk[each.__name__] += 1
                    whole = Formula(part.variables, part.clauses, shown=shown)
                    assert_leads_back(preprocessor.reduction(), whole)
    assert set(shrunk) == names


def test_a_revealed_variable_can_stand_for_a_shown_one():
    """1 xor 2 is the shown 3 and the negation of the hidden 4."""
    parity = [[1, 2, -3], [-1, 2, 3], [1, -2, 3], [-1, -2, -3]]
    clauses = Clauses.of([*parity, [1, 2, 4], [-1, 2, -4], [1, -2, -4], [-1, -2, 4]])
    formula = Formula(4, clauses, shown=frozenset({1, 2, 3}))
    [part] = reduce_formula(formula, Control())[1].parts
    preprocessor = Preprocessor(part, record=True)
    preprocessor._reveal(Control(), 1)
    preprocessor._resolve(Control(), 1)
    assert 4 in preprocessor.reduction().reconstruction.numberings[0]
    assert_leads_back(preprocessor.reduction(), formula)


def test_a_plain_count_records_nothing():
    assert reduce_formula(small(next(seeded(1))), Control())[1].reconstruction is None
