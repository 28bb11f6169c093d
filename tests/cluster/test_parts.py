from dataclasses import replace
from fractions import Fraction
from itertools import chain
from random import Random

import pytest
from brute_force import brute_force
from families import cnf, random_clauses, untidy_clauses

from ie_nerve.cluster.parts import Tally, split_by_clauses, split_by_variables, whole
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.formula import Cardinality


def any_formula(random):
    variables = random.randint(3, 7)
    everyone = range(1, variables + 1)
    formula = cnf(variables, untidy_clauses(random, variables, random.randint(0, 7)))
    if random.random() < 0.2:
        formula = replace(formula, clauses=Clauses(), terms=formula.clauses)
    elif random.random() < 0.2:
        formula = replace(formula, xors=Clauses.of(random_clauses(random, variables, 1, 3)))
    if random.random() < 0.3:
        formula = replace(formula, shown=frozenset(random.sample(everyone, 3)))
    if random.random() < 0.5:
        choices = [Fraction(each, 3) for each in range(random.choice((-2, 0, 0)), 6)]
        choices += [Complex(1, -2)] * (random.random() < 0.2)
        weights = {each: tuple(random.choices(choices, k=2)) for each in random.sample(everyone, 3)}
        formula = replace(formula, weights=weights)
    if formula.terms is None and random.random() < 0.2:
        at_most_two = Cardinality(tuple(everyone), (1,) * variables, 0, 2)
        formula = replace(formula, cardinalities=(at_most_two,))
    return replace(formula, multiplier=Fraction(random.choice((3, 3, 3, 1, 12, 0, -2)), 3))


def test_any_tree_of_splits_keeps_the_count_between_its_bounds():
    random = Random(0)
    splits = 0
    for _ in range(400):
        formula = any_formula(random)
        truth, tally = brute_force(formula), Tally(formula)
        waiting = [tally.root]
        while waiting:
            bounds = tally.bounds()
            if bounds is None:
                factors = [formula.multiplier, *chain(*(formula.weights or {}).values())]
                assert any(each.imag or each < 0 for each in factors)
            else:
                assert bounds[0] <= truth <= bounds[1]
            node = waiting.pop(random.randrange(len(waiting)))
            count = brute_force(node.part.of(formula))
            plain = formula.shown is None and formula.terms is None
            split = split_by_clauses if plain and random.random() < 0.6 else split_by_variables
            parts = split(formula, node.part, random.randint(2, 4))
            if parts and random.random() < (0.9 if node is tally.root else 0.35):
                if random.random() < 0.5:
                    node.found = count - random.randint(0, 3), count + random.randint(0, 3)
                waiting += tally.split(node, parts)
                splits += 1
            else:
                tally.settle(node, count)
        assert tally.count == truth and tally.progress == pytest.approx(1)
    assert splits > 400


def test_finished_parts_tighten_the_bounds_and_count_once():
    formula = cnf(3, [[1, 2], [1, 3], [-1, 2]])
    tally = Tally(formula)
    first, second = tally.split(tally.root, split_by_variables(formula, whole(formula), 2))
    assert tally.bounds() == (0, 8)
    tally.settle(first, 2)
    assert tally.bounds() == (2, 6)
    with pytest.raises(KeyError):
        tally.settle(first, 2)
    tally.settle(second, 1)
    assert tally.bounds() == (3, 3)


def test_cubes_skip_variables_that_are_forced_or_hidden():
    formula = replace(cnf(5, [[1], [-1, 2], [-2, 3, 4], [-3, -4, 5]]), shown=frozenset({1, 2, 5}))
    cubes = split_by_variables(formula, whole(formula), 8)
    assert [part.assumed for part in cubes] == [(5,), (-5,)]
