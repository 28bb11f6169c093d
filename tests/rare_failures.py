"""Formulas whose clauses seldom fail, or whose terms seldom hold."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from nerve_kernel_cases import random_clauses

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def rarely(random, variables, most_places=4):
    """Weights under which every variable is seldom true."""
    chances = (
        Fraction(random.randint(1, 99), 10 ** random.randint(3, most_places))
        for _ in range(variables)
    )
    return {variable: (each, 1 - each) for variable, each in enumerate(chances, 1)}


def cut_sets(random, variables=24, size=60, most_places=4):
    terms = Clauses.of(random_clauses(random, variables, size, 2, 5, positive=1))
    return Formula(variables, terms=terms, weights=rarely(random, variables, most_places))


def wide(random, variables=40, size=90, width=10):
    return Formula(variables, Clauses.of(random_clauses(random, variables, size, width, width + 3)))


def as_dnf(formula):
    return replace(formula, clauses=Clauses(), terms=formula.clauses)


def with_weights(random, formula):
    pairs = (
        tuple(Fraction(random.randint(3, 9), 7) for _ in "tf") for _ in range(formula.variables)
    )
    return replace(formula, weights=dict(enumerate(pairs, 1)))


def side_by_side(formulas):
    clauses, offset = [], 0
    for formula in formulas:
        clauses += ([v + offset if v > 0 else v - offset for v in each] for each in formula.clauses)
        offset += formula.variables
    return Formula(offset, Clauses.of(clauses))


FAMILIES = {
    "wide clauses": wide,
    "weighted clauses": lambda random: with_weights(random, wide(random)),
    "wide terms": lambda random: as_dnf(wide(random)),
    "cut sets": cut_sets,
    "very rare cut sets": lambda random: cut_sets(random, most_places=40),
    "assumed terms": lambda random: cut_sets(random).assuming([1, -2]),
    "projected terms": lambda random: replace(as_dnf(wide(random)), shown=frozenset(range(3, 41))),
    "a product": lambda random: side_by_side([wide(random) for _ in range(3)]),
    "a product of terms": lambda random: as_dnf(
        side_by_side([wide(random), wide(random, width=14)])
    ),
    "a negative multiplier": lambda random: replace(wide(random), multiplier=Fraction(-3, 7)),
}


HOPELESS = {
    "clauses": lambda: wide(Random(5), 200, 1500, 18),
    "cut sets": lambda: cut_sets(Random(5), 300, 1500, 6),
    "a product": lambda: side_by_side([wide(Random(each), 200, 900, 18) for each in range(3)]),
}
