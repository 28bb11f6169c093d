"""Every encoding of PySAT's CardEnc, through the planner and through the diagrams alone."""

from collections import Counter
from dataclasses import replace
from math import comb
from random import Random

import pytest
from counting_cases import disguised, in_mode, random_clauses, seeded, signed
from encoding_cases import ANY_BOUND, BOUND_OF_ONE, RELATIONS, by_solver, encoded

import ie_nerve
from ie_nerve._native import Control
from ie_nerve._native.diagrams import Reading
from ie_nerve.counting.engines.diagram_count import TUNING, DiagramCount, GivenUp
from ie_nerve.counting.planner.entry import count_formula
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.formula.clauses import Clauses


def bound_for(random, encoding, relation, size):
    if encoding in BOUND_OF_ONE:
        return size - 1 if relation == "atleast" else 1
    return random.randint(2, size - 2)


def spoilt(random, formula):
    """With a few further clauses, or with one clause dropped or changed."""
    clauses = [list(each) for each in formula.clauses]
    kind, place = random.randrange(5), random.randrange(len(clauses))
    if kind == 0:
        clauses += random_clauses(random, sorted(formula.shown), 3, 2, 4)
    elif kind == 1:
        clauses += random_clauses(random, range(1, formula.variables + 1), 2, 2, 3)
    elif kind == 2:
        del clauses[place]
    elif kind == 3:
        clauses[place][random.randrange(len(clauses[place]))] *= -1
    else:
        clauses[place][0] = random.choice((1, -1)) * random.randint(1, formula.variables)
    return replace(formula, clauses=Clauses.of(clauses))


def near_miss(random, encoding, relation):
    shown = random.randint(6, 9)
    constraints = []
    for _ in range(random.choice((1, 1, 2))):
        literals = signed(random, random.sample(range(1, shown + 1), random.randint(5, shown)))
        bound = bound_for(random, encoding, relation, len(literals))
        constraints.append((encoding, relation, literals, bound))
    formula = spoilt(random, encoded(shown, constraints))
    return disguised(random, in_mode(random, formula, random.choice(("mc", "wmc"))))


def by_diagrams(formula, tuning, seen):
    """None if the attempt gives up, as a trusting one may."""
    scale, reduction = reduce_formula(formula, Control())
    count = scale * reduction.factor
    for part in reduction.parts:
        attempt, effort = DiagramCount(part, Control(), tuning), 1e-5
        try:
            while (finding := attempt.work(effort)) is None:
                effort *= 1.5
        except GivenUp:
            seen["given up"] += 1
            return None
        seen.update(attempt.statistics, least_values=attempt.circuit.least_values)
        count *= finding.bounds.lower
    return count


@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("encoding", ANY_BOUND + BOUND_OF_ONE)
def test_binomial_sums_in_disguise(encoding, relation):
    for random in seeded(2):
        size = random.randint(24, 40)
        bound = bound_for(random, encoding, relation, size)
        formula = encoded(size, [(encoding, relation, list(range(1, size + 1)), bound)])
        allowed = {"atmost": range(bound + 1), "atleast": range(bound, size + 1), "equals": [bound]}
        expected = sum(comb(size, each) for each in allowed[relation])
        assert count_formula(disguised(random, formula)).count == expected


@pytest.mark.parametrize("encoding", ANY_BOUND + BOUND_OF_ONE)
def test_near_misses_with_weights_and_further_clauses(encoding):
    seen = Counter()
    for random in seeded(30):
        formula = near_miss(random, encoding, random.choice(RELATIONS))
        expected = by_solver(formula)
        assert count_formula(formula).count == expected
        for reading in Reading:
            tuning = TUNING._replace(
                reading=reading,
                recovers_counters=random.random() < 0.7,
                first_crowd=random.choice((16, 1 << 15)),
                first_sifting=16,
                sifting_ratio=random.choice((0, 100)),
                seed=random.randrange(4),
            )
            count = by_diagrams(formula, tuning, seen)
            assert count == expected or (count is None and reading == Reading.trusting)
    paths = ("collections", "reorderings", "least_values") if encoding in ANY_BOUND else ("swept",)
    assert all(seen[path] for path in paths), seen


@pytest.mark.parametrize("encoding", ["seqcounter", "totalizer", "sortnetwrk"])
def test_a_counter_is_recovered(encoding):
    formula = encoded(60, [(encoding, "atmost", list(range(1, 61)), 25)])
    seen = Counter()
    count = by_diagrams(disguised(Random(1), formula), TUNING, seen)
    assert count == sum(comb(60, each) for each in range(26))
    assert seen["counters"]


def test_a_native_constraint_needs_no_clauses(tmp_path):
    path = tmp_path / "at-most.cnf"
    path.write_text(f"p cnf+ 60 1\n{' '.join(map(str, range(1, 61)))} <= 30\n")
    outcome = count_formula(ie_nerve.read_formula(path))
    assert outcome.count == sum(comb(60, each) for each in range(31))
    assert all(step.clauses == 0 for step in outcome.steps)
