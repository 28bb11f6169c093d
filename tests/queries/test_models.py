"""Models come once each, and rows are disjoint and cover exactly the models."""

from itertools import islice, product
from random import Random

from counting_cases import in_mode, pigeons, random_clauses, seeded, structured
from query_cases import any_formula, assumptions, shown, unweighted, weighed_models

import ie_nerve
from ie_nerve.queries import blocks, listing


def expanded(row, variables):
    cells = zip(variables, row, strict=True)
    return product(*([(-each,), (each,), (-each, each)][cell] for each, cell in cells))


def test_small_formulas_of_every_kind(monkeypatch):
    # The kernel pauses after every few rows, and within the solver.
    monkeypatch.setattr(blocks, "MOST_ROWS", 7)
    monkeypatch.setattr(listing, "PATIENCE", 1e-6)
    compressed = 0
    for random in seeded(200):
        formula = any_formula(random)
        formula = formula.assuming(assumptions(random, formula))
        expected = sorted(weighed_models(unweighted(formula)))
        assert sorted(ie_nerve.models(formula)) == expected
        rows = list(ie_nerve.models(formula, rows=True))
        assert sorted(each for row in rows for each in expanded(row, shown(formula))) == expected
        compressed += len(rows) < len(expected)
    assert compressed > 50


def test_the_rows_of_larger_formulas_add_up_to_the_count():
    for random in seeded(25):
        formula = in_mode(random, structured(random, 24), random.choice(("mc", "pmc")))
        rows = list(ie_nerve.models(formula, rows=True))
        assert sum(1 << row.count(2) for row in rows) == ie_nerve.count(formula)
        assert len(set(rows)) == len(rows)


def test_a_wide_clause_takes_a_row_for_each_literal():
    rows = list(ie_nerve.models([range(1, 41)], rows=True))
    assert len(rows) == 40 and sum(1 << row.count(2) for row in rows) == 2**40 - 1


def test_the_first_models_of_a_formula_that_cannot_be_counted():
    clauses = random_clauses(Random(1), range(1, 401), 1200, 3, 3)
    first = list(islice(ie_nerve.models(clauses, timeout=60), 30))
    assert len(set(first)) == 30 and all(set(each) & set(first[-1]) for each in clauses)
    assert list(ie_nerve.models(clauses, limit=9)) == first[:9]
    assert not list(ie_nerve.models(clauses, limit=0))


def test_no_time_is_lost_where_a_late_clause_rules_a_branch_out():
    loose = [[each, each + 1] for each in range(100, 300, 2)]
    guarded = [[1, 2, *each] for each in pigeons(list(range(3, 40)), 4)]
    assert not list(ie_nerve.models(loose + guarded, assume=[-1, -2], timeout=60))
