"""Cardinality constraints as PySAT writes them, and an oracle for formulas with many helpers."""

from itertools import product
from math import prod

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


def by_solver(formula):
    """The projected count, with a SAT call for each assignment of the shown variables."""
    weights = formula.weights or {}
    with Solver(bootstrap_with=[list(each) for each in formula.clauses]) as solver:
        return sum(
            prod(weights.get(abs(each), (1, 1))[each < 0] for each in literals)
            for literals in product(*((each, -each) for each in formula.shown))
            if solver.solve(assumptions=literals)
        )
