"""The native kernel must find what the plain-Python ac-algorithm finds."""

from random import Random

import pytest
from families import CLAUSES_21, cnf, random_clauses, untidy_clauses
from nerve_kernel_cases import nerve_bounds

import ie_nerve
from ie_nerve import _native
from ie_nerve.nerve.cnf import census, spectrum_by_exponent
from ie_nerve.reduce.problem import Problem

WORD_BOUNDARIES = [63, 64, 65, 127, 128, 129]


def check(variables, clauses):
    """Compares the faces and the count, with each set of vector instructions that is at hand."""
    formula = cnf(variables, clauses)
    expected = census(formula)
    spectrum = spectrum_by_exponent(expected, variables)
    count = sum((even - odd) << exponent for exponent, (odd, even) in spectrum.items())
    try:
        for instructions in _native.instruction_sets():
            _native.use_instruction_set(instructions)
            control = _native.Control(threads=1 + len(clauses) % 2)
            assert _native.nerve.spectrum(variables, formula.clauses.packed, control) == expected
            assert ie_nerve.count(formula, engine="nerve", jobs=1) == count
            if all(clause and len(set(map(abs, clause))) == len(clause) for clause in clauses):
                # Unsimplified, so that the kernel meets exactly these sizes.
                problem = Problem(variables, formula.clauses)
                assert nerve_bounds(problem, control) == (count, count)
    finally:
        _native.use_instruction_set(_native.instruction_sets()[-1])
    return expected


def test_formula_21():
    assert sum(check(6, CLAUSES_21).values()) == 16


def test_untidy_clauses():
    random = Random(1)
    for _ in range(100):
        variables = random.randint(1, 8)
        check(variables, untidy_clauses(random, variables, random.randint(0, 11)))


@pytest.mark.parametrize("clauses", WORD_BOUNDARIES)
@pytest.mark.parametrize("variables", WORD_BOUNDARIES)
def test_at_word_boundaries(variables, clauses):
    # About one pair of clauses in five agrees, which gives faces of three clauses and more.
    width = round((3.2 * variables) ** 0.5)
    formula = random_clauses(Random(1000 * variables + clauses), variables, clauses, width)
    assert {abs(each) for clause in formula for each in clause} == set(range(1, variables + 1))
    assert max(size for _, size in check(variables, formula)) >= 3


@pytest.mark.parametrize("size", WORD_BOUNDARIES)
def test_a_clash_in_the_last_variable_of_the_last_clauses(size):
    """A staircase of terms that all clash, and two that agree with its last step only."""
    staircase = [[*range(1, step), -step] for step in range(1, size - 1)]
    base = list(range(1, size - 2))
    faces = check(size, [*staircase, [*base, size - 1, size], [*base, -size]])
    assert sum(faces.values()) == 1 + size + 2
