"""The models of a reduction extend one to one to those of what was reduced."""

from collections import Counter
from dataclasses import replace
from itertools import product

import pytest
from brute_force import models_of
from counting_cases import MODES, in_mode, seeded, small, structured, with_cardinalities, with_xors
from pysat.solvers import Solver

from ie_nerve._native import Control
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def projected_models(problem):
    """One whole model, as zeros and ones, for each assignment of the shown variables."""
    shown = problem.variables - problem.hidden
    with Solver(bootstrap_with=list(problem.clauses)) as solver:
        while solver.solve():
            model = solver.get_model()
            yield [int(literal > 0) for literal in model]
            solver.add_clause([-literal for literal in model[:shown]])


def extended(reduction, forget_hidden):
    """The extensions of all projected models of a reduction, as numbers."""
    if not reduction.factor:
        return []
    way_back = reduction.way_back
    choices = [
        [model[: part.variables - part.hidden * forget_hidden] for model in projected_models(part)]
        for part in reduction.parts
    ]
    choices.append(list(product((0, 1), repeat=len(way_back.free))))
    rows = list(product(*choices))
    if not rows:
        return []
    *parts, free = (
        [sum(bit << k for k, bit in enumerate(column)) for column in zip(*models, strict=True)]
        for models in zip(*rows, strict=True)
    )
    values = way_back.extend(parts, free, len(rows))
    return [sum((each >> k & 1) << v for v, each in enumerate(values)) for k in range(len(rows))]


def assert_leads_back(reduction, formula):
    shown = range(1, formula.variables + 1) if formula.shown is None else formula.shown
    mask = sum(1 << (variable - 1) for variable in shown)
    models = set(models_of(formula))
    assert {each % 2**formula.variables for each in extended(reduction, False)} <= models
    found = Counter(each & mask for each in extended(reduction, True))
    assert set(found) == {each & mask for each in models}
    # A free variable that was hidden repeats every model, unless a pass has revealed it.
    if found:
        [repeats] = set(found.values())
        assert repeats <= 2 ** sum(each not in shown for each in reduction.way_back.free)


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
        kinds.update(each.are_xors for each in reduction.way_back.stack if each.constraints)
    assert kinds[False] > 5
    assert kinds[True] > 5 or make is not with_xors


@pytest.mark.parametrize("mode", ["mc", "pmc"])
def test_each_pass_of_preprocessing(mode):
    shrunk, names = Counter(), set()
    for random in seeded(120):
        formula = in_mode(random, structured(random, random.randint(6, 11)), mode)
        for part in reduce_formula(formula, Control())[1].parts:
            shown = frozenset(range(1, part.variables - part.hidden + 1))
            preprocessor = Preprocessor(part, Control(), record=True)
            passes = preprocessor._passes
            names.update(each.__name__ for each in passes)
            for each in random.sample(passes, len(passes)):
                before = preprocessor._piece.size
                each(1)
                if preprocessor._piece.size != before:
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
    preprocessor = Preprocessor(part, Control(), record=True)
    preprocessor._reveal(1)
    preprocessor._resolve(1)
    assert 4 in preprocessor.reduction().way_back.free
    assert_leads_back(preprocessor.reduction(), formula)


def test_a_plain_count_records_nothing():
    assert reduce_formula(small(next(seeded(1))), Control())[1].way_back is None
