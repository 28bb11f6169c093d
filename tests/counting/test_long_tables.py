"""Decompositions that are cut into segments, against the same without cuts."""

from collections import Counter

from counting_cases import in_mode, seeded, structured

from ie_nerve._native import Control
from ie_nerve.counting.engines.tables_engine import TUNING, Tables
from ie_nerve.counting.planner.entry import count_formula
from ie_nerve.counting.reduce.reduction import reduce_formula
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def test_cuts_keep_the_count():
    seen = Counter()
    for random in seeded(20):
        formula = in_mode(random, structured(random, random.randint(100, 200)), "wmc")
        for part in reduce_formula(formula, Control())[1].parts[-1:]:
            whole, cut = (
                Tables(part, Control(), widest=100, tuning=tuning)
                for tuning in (
                    TUNING._replace(least_segments=1e9),
                    TUNING._replace(segment_bits=random.choice((8, 40)), least_segments=1),
                )
            )
            whole.improve(0.01), cut.improve(0.01)
            assert cut.count() == whole.count()
            seen["cut"] += cut.plan.width > whole.plan.width
    assert seen["cut"]


def test_a_long_path_has_a_fibonacci_number_of_models():
    length, counts = 20_000, (1, 2)
    for _ in range(length):
        counts = counts[1], sum(counts)
    path = Formula(length, Clauses.of([-each, -each - 1] for each in range(1, length)))
    assert count_formula(path, "tables").count == counts[0]
