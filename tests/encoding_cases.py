"""Cardinality constraints as PySAT writes them, and an oracle for formulas with many helpers."""

from dataclasses import replace
from itertools import product
from math import prod

from counting_cases import disguised, random_clauses, signed
from pysat.card import CardEnc, EncType
from pysat.solvers import Solver

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula

ANY_BOUND = ("seqcounter", "sortnetwrk", "cardnetwrk", "totalizer", "mtotalizer", "kmtotalizer")
BOUND_OF_ONE = ("pairwise", "bitwise", "ladder")
RELATIONS = ("atmost", "atleast", "equals")


def encoded(shown, constraints):
    """Each constraint is an encoding, a relation, literals and a bound. Helpers are hidden."""
    clauses, top = [], shown
    for encoding, relation, literals, bound in constraints:
        cnf = getattr(CardEnc, relation)(literals, bound, top, encoding=getattr(EncType, encoding))
        clauses += cnf.clauses
        top = max(top, cnf.nv)
    return Formula(top, Clauses.of(clauses), shown=frozenset(range(1, shown + 1)))


def models_by_solver(formula):
    """The weight of each projected model, with a SAT call for each assignment."""
    weights = formula.weights or {}
    with Solver(bootstrap_with=[list(each) for each in formula.clauses]) as solver:
        return {
            literals: prod(weights.get(abs(each), (1, 1))[each < 0] for each in literals)
            for literals in product(*((each, -each) for each in sorted(formula.shown)))
            if solver.solve(assumptions=literals)
        }


def by_solver(formula):
    return sum(models_by_solver(formula).values())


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


def small_near_miss(random):
    """A spoilt encoding with so few helpers that brute force copes."""
    while True:
        encoding, relation = random.choice(ANY_BOUND + BOUND_OF_ONE), random.choice(RELATIONS)
        size = random.randint(4, 6)
        bound = bound_for(random, encoding, relation, size)
        formula = encoded(size, [(encoding, relation, signed(random, range(1, size + 1)), bound)])
        if formula.variables <= 14:
            return disguised(random, spoilt(random, formula))
