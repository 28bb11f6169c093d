"""Formulas past brute force, with every limit shrunk so that the rare paths run."""

from collections import Counter

import pytest
from counting_cases import MODES, disguised, in_mode, random_clauses, seeded, structured

from ie_nerve import _native
from ie_nerve._native import Control, search
from ie_nerve.counting.bounds import exactly, product_of
from ie_nerve.counting.cnf_problem import Problem
from ie_nerve.counting.engines import elimination_engine, search_engine
from ie_nerve.counting.engines.engine import Turn
from ie_nerve.counting.engines.lookahead_engine import Lookahead, LookaheadEngine
from ie_nerve.counting.engines.tables_engine import Tables
from ie_nerve.counting.planner.entry import count_formula
from ie_nerve.counting.reduce.preprocessing import Preprocessor
from ie_nerve.counting.reduce.reduction import reduce_formula, reduce_problem
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def formulas(count, mode, negative=True):
    for random in seeded(count):
        if random.random() < 0.25:
            size = random.randint(20, 26)
            clauses = random_clauses(random, range(1, size + 1), 4 * size, 3, 3)
            formula = Formula(size, Clauses.of(clauses))
        else:
            formula = structured(random, random.randint(20, 60 if "p" in mode else 200))
        yield random, in_mode(random, formula, mode, negative)


def problems(count, mode, negative=True):
    for random, formula in formulas(count, mode, negative):
        for part in reduce_formula(formula, Control())[1].parts[-1:]:
            yield random, part


def planned(problem, control):
    engine = Tables(problem, control, widest=100)
    engine.improve(0.02)
    return engine


def by_tables(problem):
    bounds = planned(problem, Control()).count()
    assert bounds.exact
    return bounds.lower


def cramped_search(random, problem):
    tuning = search_engine.TUNING._replace(
        fade_interval=random.choice((1, 50)),
        truth_table_variables=random.choice((0, 0, 5, 14)),
        learnt_limit=random.choice((2, 10, 1000)),
        suspicion=random.choice((0, 0, 1, 1000)),
    )
    if problem.variables <= 45:  # A lookahead ignores the decomposition that larger ones need.
        lookahead = random.choice((None, None, Lookahead(), Lookahead(most_sweeps=1)))
        tuning = tuning._replace(lookahead=lookahead)
    tree = search_engine.Trees(problem, Control()).improve(random.choice((1e-3, 1e-3, 2e-4)))
    return search.Counter(problem, tree, tuning, random.choice((300, 1e5)))


@pytest.mark.parametrize("mode", MODES)
def test_search_with_tiny_caches_agrees_with_tables(mode):
    seen = Counter()
    for random, problem in problems(60, mode):
        counter = cramped_search(random, problem)
        control = Control(memory=random.choice((4_000, 40_000, 1 << 24)))
        while not counter.run(control, random.choice((1e-5, 1e-3)))[0]:
            control.memory += 500
        assert counter.bounds() == exactly(by_tables(problem))
        seen.update(counter.statistics)
    assert min(seen.values()) > 0, seen


@pytest.mark.parametrize("mode", MODES)
def test_a_paused_search_encloses_the_count(mode):
    pauses = 0
    for random, problem in problems(25, mode, negative=False):
        count, counter, effort = by_tables(problem), cramped_search(random, problem), 1e-6
        while not counter.run(Control(), effort)[0]:
            lower, upper = counter.bounds()
            assert lower <= count <= upper
            effort *= 1.3
            pauses += 1
    assert pauses > 100


@pytest.mark.parametrize("mode", MODES)
def test_preprocessing_keeps_the_count_wherever_it_stops(mode):
    shrunk = 0
    for random, problem in problems(60, mode):
        preprocessor = Preprocessor(problem, Control())
        for _ in range(random.randint(1, 3)):
            preprocessor.run(random.choice((1e-4, 1e-3, 1e-2, 1)))
        assert count_reduction(preprocessor.reduction()) == by_tables(problem)
        shrunk += preprocessor.shrinkage > 0
    assert shrunk > 20


@pytest.mark.parametrize("mode", MODES)
def test_lent_branches_may_come_back_at_any_time(mode):
    repaid = 0
    for random, problem in problems(40, mode):
        counter, loans = cramped_search(random, problem), []
        share = random.choice((0.1, 0.5))
        effort = 1e-7
        while not counter.run(Control(), effort)[0]:
            effort *= 1.05
            if lent := random.random() < share and counter.lend():
                loans.append(lent)
            if loans and random.random() < share:
                loan, branch = loans.pop(random.randrange(len(loans)))
                repaid += counter.is_owed(loan)
                counter.repay(loan, count_reduction(reduce_problem(Problem.from_kernel(branch))))
        assert counter.bounds() == exactly(by_tables(problem))
    assert repaid > 10


@pytest.mark.parametrize("mode", ["mc", "wmc"])
def test_the_lookahead_agrees_with_the_search_that_learns(mode):
    """With more variables than it has probes, and so many clauses that most probes fail."""
    looked = 0
    for random in seeded(6):
        clauses = random_clauses(random, range(1, 151), 610, 3, 3)
        formula = in_mode(random, Formula(150, Clauses.of(clauses)), mode)
        for problem in reduce_formula(formula, Control())[1].parts[-1:]:
            engine = LookaheadEngine(problem, Control())
            while not (finding := engine.work(Turn(0.01, 1e-3, False, {}, False, None))).bounds:
                pass
            assert finding.bounds == exactly(count_part(problem))
            looked += "looks" in finding.details
    assert looked


@pytest.mark.parametrize("mode", ["pmc", "pwmc"])
def test_elimination_that_reorders_goes_on_from_round_to_round(mode, monkeypatch):
    for name, value in {"SHARES": (), "SIFTING_EFFORT": 0, "FIRST_SIFTING": 8}.items():
        monkeypatch.setattr(elimination_engine, name, value)
    sifted = pauses = 0
    for random in seeded(20):
        formula = in_mode(random, structured(random, random.randint(20, 45)), mode)
        for problem in reduce_formula(formula, Control())[1].parts:
            engine = elimination_engine.EliminationEngine(problem, Control())
            if not problem.hidden:
                continue
            while not (finding := engine.work(Turn(1e-4, 1e-4, False, {}, False, None))):
                pauses += 1
            assert finding.bounds == exactly(count_part(problem))
            sifted += "reorderings" in finding.details
    assert sifted and pauses


def count_reduction(reduction):
    return reduction.factor * product_of(map(count_part, reduction.parts))


def count_part(problem):
    tree = search_engine.Trees(problem, Control()).improve(1e-3)
    return search_engine.Search(problem, Control(), tree).count().lower


@pytest.mark.parametrize("mode", ["mc", "wmc"])
def test_tables_condition_when_memory_is_short(mode):
    conditioned = 0
    for _, problem in problems(30, mode, negative=False):
        peak = planned(problem, Control()).plan.cost([])[1]
        memory = max(20_000, int(peak / 3))
        engine = planned(problem, Control(memory=memory))
        count = count_part(problem)
        assert engine.count() == exactly(count)
        lower, upper = engine.count(budget=engine.estimate / 3)
        assert lower <= count <= upper
        conditioned += memory < peak
    assert conditioned > 3


def test_tables_that_lack_memory_try_again_only_within_their_budget(monkeypatch):
    attempts = []

    def refuse(self, plan, fixed, budget):
        attempts.append(fixed)
        raise MemoryError

    monkeypatch.setattr(Tables, "_sum_of_passes", refuse)
    engines = (planned(problem, Control()) for _, problem in problems(30, "mc"))
    engine = max(engines, key=lambda each: each.estimate)
    assert not engine.count(budget=1.5 * engine.estimate).exact
    assert len(attempts) == 1


@pytest.mark.parametrize("mode", MODES)
def test_counts_survive_disguise_threads_and_instruction_sets(mode):
    names = _native.instruction_sets()
    try:
        for random, formula in formulas(15, mode):
            count = count_formula(formula).count
            for engine in ("auto", "tables", "search"):
                _native.use_instruction_set(random.choice(names))
                control = Control(threads=random.randint(1, 3))
                assert count_formula(disguised(random, formula), engine, control).count == count
    finally:
        _native.use_instruction_set(names[-1])
