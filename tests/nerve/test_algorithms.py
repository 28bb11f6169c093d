"""The n-algorithm, the ac-algorithm and the upgrades against brute force."""

import sys
import traceback
from collections import Counter
from fractions import Fraction
from math import comb
from random import Random

import pytest
from brute_force import brute_force
from families import (
    avoiding,
    cnf,
    listed,
    minimal,
    power_set,
    random_edges,
    random_generators,
    untidy_clauses,
)

from ie_nerve.nerve.ac_algorithm import ac_algorithm
from ie_nerve.nerve.cnf import census, spectrum_by_exponent
from ie_nerve.nerve.factoring import Factoring, OverBudgetError
from ie_nerve.nerve.filtration import filtration
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.n_algorithm import n_algorithm
from ie_nerve.nerve.user_problem import Nerve
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.sets import elements, set_of


def test_n_rows_are_disjoint_and_cover_the_nerve():
    random = Random(1)
    for _ in range(300):
        length = random.randint(1, 9)
        generators = random_generators(random, length, largest=5)
        assert listed(n_algorithm(length, generators)) == avoiding(length, generators)


def test_an_empty_generator_leaves_no_face():
    assert list(n_algorithm(3, [0b110, 0])) == []


def test_ac_rows_are_disjoint_and_cover_the_anticliques():
    random = Random(2)
    for _ in range(300):
        order = random.randint(0, 9)
        edges = random_edges(random, order)
        graph = Graph.of_generators(order, edges)
        assert listed(ac_algorithm(graph)) == avoiding(order, edges)
        shuffled = random.sample(range(1, order + 1), order)
        assert listed(ac_algorithm(graph, shuffled)) == avoiding(order, edges)


def test_nothing_recurses_on_a_long_path():
    path = [0b11 << vertex for vertex in range(1, 300)]
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(len(traceback.extract_stack()) + 80)
    try:
        rows = [next(n_algorithm(300, path)), next(ac_algorithm(Graph.of_generators(300, path)))]
        faces = [next(row.maximal_faces()) for row in rows]
        numbers = Nerve(300, map(elements, path)).face_numbers()
    finally:
        sys.setrecursionlimit(usual)
    assert all(face and not face & face << 1 for face in faces)
    assert numbers == [comb(301 - size, size) for size in range(151)]


def test_factoring_sums_over_just_the_faces():
    random = Random(3)
    for _ in range(400):
        length = random.randint(1, 9)
        generators = random_generators(random, length, largest=4)[: random.randint(0, 10)]
        worths = random.choices(range(4), k=random.randint(2, 20))
        held = [random.sample(range(len(worths)), random.randint(0, 2)) for _ in range(length)]
        sign, degree = random.choice((1, -1)), random.randint(3, 20)
        expected = Counter()
        for face in avoiding(length, generators):
            items = {item for each in elements(face) for item in held[each - 1]}
            expected[sum(worths[item] for item in items)] += sign ** face.bit_count()
        factoring = Factoring(
            Graph.of_generators(length, [each for each in generators if each.bit_count() <= 2]),
            [each for each in generators if each.bit_count() > 2],
            Valuation({item: worths[item] for item in items} for items in held),
            sign,
            degree,
        )
        assert factoring.polynomial() == {v: n for v, n in expected.items() if n and v <= degree}


def test_factoring_stops_at_its_budget():
    graph = Graph.of_generators(60, [0b11 << vertex for vertex in range(1, 60)])
    with pytest.raises(OverBudgetError):
        Factoring(graph, (), Valuation.additive([1] * 60), budget=1000).polynomial()


def random_problems(seed):
    """Objects, each as the set of constraints that it violates, with their N and their nerve."""
    random = Random(seed)
    for _ in range(100):
        length = random.randint(1, 7)
        objects = [
            random.getrandbits(length) << 1 if random.random() < 0.8 else 0
            for _ in range(random.randint(1, 15))
        ]
        table = {face: sum(face & each == face for each in objects) for face in power_set(length)}
        generators = minimal([face for face, violators in table.items() if not violators])
        yield length, objects, table, generators


def test_upgrades_b_and_vertical_a_count_the_objects_that_violate_nothing():
    for length, objects, table, generators in random_problems(4):
        nerve = Nerve(length, map(elements, generators))
        violators = {elements(face): number for face, number in table.items() if number}
        assert sorted(nerve.faces()) == sorted(violators)
        assert all((elements(face) in nerve) == (table[face] > 0) for face in table)
        assert nerve.upgrade_b(violators.get) == objects.count(0)
        assert nerve.vertical_upgrade(violators.get) == objects.count(0)
        tally = Counter((number, len(face) % 2) for face, number in violators.items())
        assert nerve.spectrum(violators.get) == {v: (tally[v, 1], tally[v, 0]) for v, _ in tally}


def test_the_sieve_finds_each_level_by_minimal_bad_faces():
    for length, _, table, generators in random_problems(5):
        levels = list(filtration(n_algorithm(length, list(generators)), table.get))
        assert [level.value for level in levels] == sorted(set(table.values()) - {0})
        for level in levels:
            assert listed(level.rows) == [face for face in table if table[face] >= level.value]
            bad = [face for face in table if table[face] == level.value]
            assert set(level.bad_faces) == minimal(bad)


def test_all_three_upgrades_agree_where_a_value_function_decides():
    random = Random(6)
    for _ in range(100):
        length = random.randint(1, 8)
        nerve = Nerve(length, map(elements, random_generators(random, length, largest=4)))
        values = random.choices(range(4), k=length)

        def g(value):
            return Fraction(1, 1 + value)

        def violators(face, values=values):
            return g(sum(values[each - 1] for each in face))

        expected = nerve.upgrade_b(violators)
        assert nerve.horizontal_upgrade(g, values) == nerve.vertical_upgrade(violators) == expected
        assert nerve.horizontal_upgrade(g) == nerve.upgrade_b(lambda face: g(len(face)))
        assert dict(enumerate(nerve.face_numbers())) == Counter(map(len, nerve.faces()))
        assert sorted(map(set_of, nerve.faces())) == avoiding(
            length, [set_of(each) for each in nerve.generators()]
        )


def test_the_spectrum_of_a_cnf_gives_its_count():
    random = Random(7)
    for _ in range(200):
        variables = random.randint(1, 8)
        formula = cnf(variables, untidy_clauses(random, variables, random.randint(0, 10)))
        spectrum = spectrum_by_exponent(census(formula), variables)
        count = sum((even - odd) << exponent for exponent, (odd, even) in spectrum.items())
        assert count == brute_force(formula)
