"""The engines that read a formula as it was written, each forced to count on its own."""

from collections import Counter
from itertools import product

import pytest
from brute_force import brute_force
from counting_cases import (
    MODES,
    disguised,
    in_mode,
    random_clauses,
    seeded,
    signed,
    small,
    structured,
    with_cardinalities,
)

from ie_nerve._native import Control
from ie_nerve._native.diagrams import Reading
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines import parities_engine
from ie_nerve.counting.engines.diagram_count import TUNING, DiagramCount, GivenUp
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.planner.context import Context
from ie_nerve.counting.planner.entry import count_formula
from ie_nerve.counting.planner.rounds import count_problem
from ie_nerve.counting.reduce.constrained import keep_cardinalities
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def cramped(random):
    return TUNING._replace(
        reading=random.choice(list(Reading)),
        as_one=random.random() < 0.3,
        follows_tree=random.random() < 0.5,
        seed=random.randrange(5),
        first_crowd=random.choice((8, 1 << 15)),
        first_sifting=8,
        sifting_ratio=random.choice((0, 100)),
        sure_sweep=random.choice((1, 1e9)),
    )


def by_diagrams(random, scale, reduction, seen):
    count = scale * reduction.factor
    for part in reduction.parts:
        tuning, finding, effort = cramped(random), None, 1e-6
        attempt = DiagramCount(part, Control(), tuning)
        while finding is None:
            effort *= 1.5
            try:
                finding = attempt.work(effort)
            except GivenUp:
                assert tuning.reading == Reading.trusting
                seen["false claims"] += 1
                tuning = tuning._replace(reading=Reading.cautious)
                attempt = DiagramCount(part, Control(), tuning)
        seen.update(attempt.statistics, gates=attempt.circuit.gates)
        count *= finding.bounds.lower
    return count


@pytest.mark.parametrize("mode", MODES)
def test_diagrams_agree_with_brute_force_and_the_search(mode):
    seen = Counter()
    for random in seeded(150):
        is_small = random.random() < 0.6
        formula = small(random) if is_small else structured(random, random.randint(20, 45))
        formula = disguised(random, in_mode(random, formula, mode))
        expected = brute_force(formula) if is_small else count_formula(formula, "search").count
        assert by_diagrams(random, *reduce_formula(formula, Control()), seen) == expected
    assert all(seen[path] for path in ("gates", "collections", "reorderings", "swept")), seen


@pytest.mark.parametrize("mode", MODES)
def test_diagrams_take_cardinality_constraints(mode):
    seen = Counter()
    for random in seeded(150):
        formula = in_mode(random, with_cardinalities(random), mode)
        if all(abs(size) < 2**60 for each in formula.cardinalities for size in each.coefficients):
            count = by_diagrams(random, *keep_cardinalities(formula, Control()), seen)
            assert count == brute_force(formula)
    assert seen["swept"] + seen["conjoined"] > 20, seen


def xors_as_clauses(random):
    size = random.randint(6, 16)
    variables, clauses = range(1, size + 1), []
    for _ in range(random.randint(2, size - 2)):
        members = signed(random, random.sample(variables, random.randint(3, 5)))
        signs = (each for each in product((1, -1), repeat=len(members)) if each.count(1) % 2)
        clauses += [[s * m for s, m in zip(each, members, strict=True)] for each in signs]
    if random.random() < 0.3:
        del clauses[random.randrange(len(clauses))]
    clauses += random_clauses(random, variables, random.randint(0, 8), 2, 5)
    return Formula(size, Clauses.of(clauses))


@pytest.mark.parametrize("mode", MODES)
def test_xors_written_as_clauses(monkeypatch, mode):
    def count_within(problem, effort):
        return count_problem(problem, Context(Control(), "auto"), effort)

    seen = Counter()
    for random in seeded(120):
        monkeypatch.setattr(parities_engine, "LISTING_BIAS", random.choice((1e-6, 1, 1e6)))
        monkeypatch.setattr(parities_engine, "MOST_CHARACTERS", random.choice((0, 4)))
        formula = disguised(random, in_mode(random, xors_as_clauses(random), mode))
        scale, reduction = reduce_formula(formula, Control())
        count = scale * reduction.factor
        for part in reduction.parts:
            engine = parities_engine.ParitiesEngine(part, Control())
            turn = Turn(1, 1e-3, False, {}, False, None, count_within)
            finding = engine.work(turn) or engine.work(turn)
            count *= (finding.bounds if finding else count_within(part, 1)).lower
            seen.update(w for w in ("space", "characters", "diagrams") if w in str(finding))
        assert count == brute_force(formula)
    assert seen["characters"] and seen["space" if mode == "mc" else "diagrams"], seen


def test_contradicting_xors_leave_no_model():
    def xor(members, odd):
        signs = (each for each in product((1, -1), repeat=4) if each.count(-1) % 2 != odd)
        return [[s * m for s, m in zip(each, members, strict=True)] for each in signs]

    clauses = xor((1, 2, 3, 4), 1) + xor((3, 4, 5, 6), 1) + xor((1, 2, 5, 6), 1)
    problem = Problem(6, Clauses.of([*clauses, [1, 2, 3, 4, 5, 6]]))
    engine = parities_engine.ParitiesEngine(problem, Control())
    assert engine.work(Turn(1, 1e-3, False, {}, False, None)).bounds == (0, 0)
