"""The simulation engine on circuits with more inputs than a block holds, against the search."""

from itertools import product

import pytest
from counting_cases import disguised, gate, random_clauses, seeded, signed

from ie_nerve import _native
from ie_nerve._native import Control
from ie_nerve._native.reduce import find_netlist
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.context import Context
from ie_nerve.planner.outcome import UnsupportedModeError
from ie_nerve.queries.marginals import marginals_of
from ie_nerve.reduce.problem import Problem


def parity(output, operands):
    return [
        [*(sign * each for sign, each in zip(signs, operands, strict=True)), output * (-1) ** odd]
        for signs in product((1, -1), repeat=len(operands))
        for odd in [1 - signs.count(-1) % 2]
    ]


def majority(output, operands):
    pairs = [(operands[place - 1], operands[place]) for place in range(3)]
    return [[sign * a, sign * b, -sign * output] for a, b in pairs for sign in (1, -1)]


def circuit(random):
    inputs, clauses = random.randint(10, 17), []
    variables = inputs + random.randint(10, 30)
    for output in range(inputs + 1, variables + 1):
        if kind := random.choice((parity, majority, None)):
            clauses += kind(output, signed(random, random.sample(range(1, output), 3)))
        else:
            clauses += gate(random, output, range(1, output))
    clauses += random_clauses(random, range(1, variables + 1), random.randint(1, 6), 2, 4)
    shown = frozenset(range(1, inputs + 1)) if random.random() < 0.5 else None
    return Formula(variables, Clauses.of(clauses), shown=shown)


@pytest.mark.parametrize("instructions", _native.instruction_sets())
def test_marginals_agree_with_the_search(instructions):
    _native.use_instruction_set(instructions)
    large = 0
    try:
        for random in seeded(40):
            formula, context = circuit(random), Context("simulation")
            formula = formula if formula.shown else disguised(random, formula)
            expected = list(marginals_of(formula, Control(), Context("search")).exact())
            try:
                assert list(marginals_of(formula, Control(), context).exact()) == expected
            except UnsupportedModeError:  # Simplification has blurred a hidden gate.
                assert formula.shown
                continue
            inputs = [step.result.split()[1] for step in context.journal.steps]
            large += max(map(int, inputs), default=0) > 13
    finally:
        _native.use_instruction_set(_native.instruction_sets()[-1])
    assert large > 10


def test_a_gate_is_found_after_some_of_its_clauses_were_subsumed():
    rest = [each for each in parity(4, [1, 2, 3]) if not {-1, 2} <= set(each)]
    problem = Problem(4, Clauses.of([[-1, 2], *rest, [4, 1, 3]]), None, 1)
    netlist = find_netlist(problem, (), "cautious", Control(), 1)[0]
    assert (len(rest), netlist.gates, netlist.quantified) == (6, 1, 0)
