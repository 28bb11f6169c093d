"""The paper's tables and numbers. Rows depend on the order of work, so they compare as faces."""

from math import comb, factorial

from families import CLAUSES_21, EDGES_21, FILTRATION_21, SPECTRUM_21, cnf, listed

from ie_nerve.combinatorics.compositions import bounded_compositions
from ie_nerve.combinatorics.maps import restricted_maps
from ie_nerve.combinatorics.words import avoiding_permutations, generators
from ie_nerve.nerve.ac_algorithm import ac_algorithm
from ie_nerve.nerve.cnf import (
    census,
    conflict_graph,
    face_numbers,
    intersection,
    spectrum_by_exponent,
    terms_of,
)
from ie_nerve.nerve.filtration import filtration, spectrum_of
from ie_nerve.nerve.n_algorithm import n_algorithm
from ie_nerve.nerve.upgrades import upgrade_b, vertical_upgrade
from ie_nerve.nerve.user_problem import Nerve
from ie_nerve.rows.ac_row import AcRow
from ie_nerve.rows.n_row import NRow
from ie_nerve.rows.sets import elements, set_of

WORDS_3 = [tuple(map(int, word)) for word in ("123", "923", "9541", "3716", "379", "649")]
GENERATORS_4 = [
    tuple(map(int, each)) for each in ("12", "14", "23", "25", "34", "36", "45", "56", "135", "246")
]
RULES_11 = [
    [(3, 1), (4, 2), (5, 3)],
    [(1, 5), (4, 6), (5, 4)],
    [(2, 1), (6, 7), (7, 10)],
    [(6, 4), (8, 6), (10, 7)],
    [(1, 3), (8, 5), (9, 8)],
    [(2, 7), (7, 2), (10, 10)],
]
FORMULA_21 = cnf(6, CLAUSES_21)


def n_rows(*rows):
    return [NRow.parse(" ".join(row)) for row in rows]


def violators_21(face):
    return intersection(terms_of(FORMULA_21), face, 6).size


def test_section_2_forbidden_words():
    assert sorted(map(elements, generators(WORDS_3))) == sorted(GENERATORS_4)
    rows = list(n_algorithm(6, generators(WORDS_3)))
    table_1 = n_rows("100002", "0n0n0n", "201000", "n0n010")
    assert listed(rows) == listed(table_1)
    assert sum(row.size for row in rows) == 14
    assert set_of([3, 5]) in table_1[3] and set_of([3, 5]) not in table_1[1]

    def violators(face):
        return factorial(9 - sum(len(WORDS_3[each - 1]) - 1 for each in elements(face)))

    assert [violators(set_of(each)) for each in ([], [1, 6], [4, 6])] == [362880, 120, 24]
    assert upgrade_b(rows, violators) == avoiding_permutations(9, WORDS_3).count() == 341736


def test_section_2_1_formula_7():
    assert listed([AcRow.parse("c 2 a c 2 2 c")]) == listed(n_rows("2202222", "0210220"))


def test_section_3_1_forbidden_positions():
    assert restricted_maps(10, 10, "injective", [rule[:1] for rule in RULES_11]).count() == 1891440


def test_section_3_2_permutations():
    expansion = restricted_maps(10, 10, "injective", RULES_11)
    nerve = Nerve(6, expansion.graph.edges())
    assert nerve.face_numbers() == [1, 6, 5]
    assert nerve.horizontal_upgrade(lambda k: factorial(10 - 3 * k)) == expansion.count() == 3598680
    assert restricted_maps(10, 10, "surjective", RULES_11).count() == 3598680
    for other in 5, 6:  # The two clashes that the paper misses.
        pair = restricted_maps(10, 10, "injective", [RULES_11[0], RULES_11[other - 1]])
        assert list(pair.graph.edges()) == [(1, 2)]


def test_section_3_3_all_maps():
    expansion = restricted_maps(10, 10, "all", RULES_11)
    nerve = Nerve(6, expansion.graph.edges())
    assert nerve.face_numbers() == [1, 6, 9, 2]
    assert nerve.horizontal_upgrade(lambda k: 10 ** (10 - 3 * k)) == expansion.count() == 9940089980


def test_section_3_4_compositions():
    bounds = [7, 4, 3, 3, 2, 2]
    expansion = bounded_compositions(9, bounds)
    assert expansion.g(expansion.valuation(set_of([3, 4, 5]))) == 6
    assert expansion.count() == 125
    assert Nerve(6).horizontal_upgrade(lambda v: comb(14 - v, 5), bounds, limit=9) == 125


def test_section_4_polynomial_15():
    row = NRow.parse("0 1 2 2 2 n1 n1 n2 n2 n3 n3 n3 n3 n3")
    assert row.polynomial() == dict(enumerate([1, 12, 64, 200, 406, 559, 525, 325, 120, 20], 1))


def test_section_5_2_formula_21():
    table_3 = ["010222", "020221", "120222", "222120", "211222", "222022"]
    assert [str(term) for term in terms_of(FORMULA_21)] == [" ".join(row) for row in table_3]
    assert str(intersection(terms_of(FORMULA_21), set_of([1, 2, 6]), 6)) == "0 1 0 0 2 1"
    graph = conflict_graph(CLAUSES_21)
    assert list(graph.edges()) == EDGES_21
    assert sum(row.size for row in ac_algorithm(graph)) == 16
    assert face_numbers(census(FORMULA_21)) == [1, 6, 8, 1]
    assert upgrade_b(ac_algorithm(graph), violators_21) == 4


def test_section_5_2_1_table_4():
    rows = ac_algorithm(conflict_graph(CLAUSES_21), cover=[3, 5, 4])
    assert [str(row) for row in rows] == ["0 0 0 a 1 c", "c 0 a 1 0 0", "c c a 0 0 2"]


def test_section_5_2_2_spectrum():
    spectrum = {2**k: each for k, each in spectrum_by_exponent(census(FORMULA_21), 6).items()}
    assert spectrum == SPECTRUM_21
    assert vertical_upgrade(spectrum) == 4


def test_section_5_2_2_table_5():
    table_5 = [
        n_rows("000n1n", "n0n100", "220002", "001002"),
        n_rows("nn000n", "001002", "000012", "002100", "000110"),
        n_rows("0n000n", "100000", "001002", "000012", "000100"),
        n_rows("000002", "001000", "000010", "000100"),
        n_rows("000002"),
        n_rows("000000"),
    ]
    ac_rows = ac_algorithm(conflict_graph(CLAUSES_21), cover=[3, 5, 4])
    levels = list(filtration((each for row in ac_rows for each in row.n_rows()), violators_21))
    assert levels[0].rows == table_5[0]
    assert [listed(level.rows) for level in levels] == [listed(rows) for rows in table_5]
    assert {level.value: level.parities for level in levels} == FILTRATION_21
    assert spectrum_of(levels) == SPECTRUM_21


def test_section_5_3_1_table_6():
    r1, r2 = NRow.parse("0 n1 n1 n1 2 n2 n2 n2 n2"), NRow.parse("1 n1 n2 n2 n3 n3 n3 n1 n2")
    r3, r4, r5 = r1.impose(set_of([4, 5, 6]))
    (r6,) = r5.impose(set_of([4, 5, 8, 9]))
    assert [str(row) for row in (r3, r4, r6, *r2.impose(set_of([2, 3, 4, 5])))] == [
        "0 2 2 0 2 n n n n",
        "0 n1 n1 1 0 n2 n2 n2 n2",
        "0 n1 n1 1 1 0 2 n2 n2",
        "1 0 n1 n1 n2 n2 n2 2 n1",
        "1 1 n1 n1 n2 n2 n2 0 2",
        "1 1 1 1 0 2 2 0 0",
    ]


def test_section_5_3_2_table_7():
    faces = set(NRow.parse("n1 n1 n1 2 1 0 1 n2 n2 n2 n2").maximal_faces())
    everything = set_of([1, 2, 3, 4, 5, 7, 8, 9, 10, 11])
    assert faces == {everything ^ set_of([a, b]) for a in (1, 2, 3) for b in (8, 9, 10, 11)}
