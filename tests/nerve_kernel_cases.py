"""Formulas, settings and a second oracle for the tests of the nerve kernel."""

from collections import Counter
from contextlib import contextmanager, suppress
from math import inf, prod

from ie_nerve._native import instruction_sets, use_instruction_set, use_pext
from ie_nerve.arithmetic.bounds import Bounds
from ie_nerve.compiled.answers import Answer
from ie_nerve.engines.nerve import NerveJob, Tuning
from ie_nerve.engines.protocol import Task
from ie_nerve.formula.clauses import Clauses
from ie_nerve.planner.context import Context
from ie_nerve.reduce.problem import Problem

TUNINGS = {
    "usual": Tuning(),
    "no tables": Tuning(table_variables=0, variable_bias=0),
    "term splits": Tuning(walk_terms=0, table_variables=0, variable_bias=0),
    "variable splits": Tuning(walk_terms=0, table_variables=0, variable_bias=1e9),
    "small tables": Tuning(walk_terms=0, table_variables=11, variable_bias=1e9),
    "products": Tuning(walk_terms=0, table_variables=0, factoring_bias=1e9),
    "walks cut short": Tuning(walk_overrun=0, table_variables=0, variable_bias=0),
    "walks given up": Tuning(walk_seconds=2e-7, table_variables=0, variable_bias=0),
}


@contextmanager
def using(instruction_set):
    use_instruction_set(instruction_set.removesuffix("+pext"))
    before = use_pext(instruction_set.endswith("+pext"))
    try:
        yield
    finally:
        use_instruction_set(instruction_sets()[-1])
        use_pext(before)


def random_clauses(generator, variables, count, shortest, longest=None, positive=0.5):
    return [
        [
            variable if generator.random() < positive else -variable
            for variable in generator.sample(
                range(1, variables + 1), generator.randint(shortest, longest or shortest)
            )
        ]
        for _ in range(count)
    ]


def problem_of(variables, clauses, weights=None):
    return Problem(variables, Clauses.of(clauses), weights)


def nerve_bounds(problem, control, budget=inf):
    """The count twice, or what the engine knows of it at a limit."""
    job = NerveJob(Task(problem), Context("nerve"))
    with suppress(MemoryError):
        if isinstance(report := job.advance(budget, control), Answer):
            return Bounds(report.count, report.count)
    return job.bounds()


def faces(clauses):
    """Yields the size and the true literals of every face, straight from the definition."""
    terms = [frozenset(-literal for literal in clause) for clause in clauses]
    terms = [(term, frozenset(clause)) for term, clause in zip(terms, clauses, strict=True)]
    waiting = [(0, frozenset(), [pair for pair in terms if pair[0].isdisjoint(pair[1])])]
    while waiting:
        size, literals, candidates = waiting.pop()
        yield size, literals
        for index, (term, clause) in enumerate(candidates):
            rest = [pair for pair in candidates[:index] if clause.isdisjoint(pair[0])]
            waiting.append((size + 1, literals | term, rest))


def spectrum_by_definition(clauses):
    return Counter((len(literals), size) for size, literals in faces(clauses))


def count_by_definition(variables, clauses, weights=None):
    if weights is None:
        return sum((-1) ** size << variables - len(fixed) for size, fixed in faces(clauses))
    return sum(
        (-1) ** size
        * prod(
            true * (-variable not in fixed) + false * (variable not in fixed)
            for variable, (true, false) in enumerate(weights, 1)
        )
        for size, fixed in faces(clauses)
    )
