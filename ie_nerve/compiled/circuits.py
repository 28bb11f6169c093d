"""A circuit answers every goal: one pass up counts, one down gives marginals, a walk a sample.

The same pass up gives the best model with maximum for sum, and the sizes with polynomials.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import chain

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random, Rows
from ie_nerve._native.compiled import Circuit, Valuation
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.compiled.answers import EMPTY, Answer, Goal, Ranking, Task, check


def answer_of(circuit: Circuit, task: Task, control: Control) -> Answer:
    """The circuit is over the shown variables of the task's problem."""
    problem, goal = task.problem, task.goal
    if not circuit.has_model:
        return EMPTY
    if goal in ("circuit", "ddnnf"):
        return Answer(circuit=circuit)
    if goal == "models":
        from ie_nerve.compiled.rows import lister_of

        return Answer(lister=lister_of(partial(Rows.of_circuit, circuit), problem.shown))
    weights = problem.shown_weights if problem.weights else ()
    if goal == "best":
        ratios, columns = circuit.heaviest(weights, task.number, control)
        check(control)
        return Answer(ranking=Ranking([Fraction(*each) for each in ratios], columns))
    if goal == "sizes":
        sizes = circuit.sizes(weights, chain.from_iterable(task.degrees), task.precision, control)
        check(control)
        return Answer(sizes=sizes)
    return evaluated(valuation_of(circuit, weights, task.precision, control), goal, control)


def valuation_of(
    circuit: Circuit, weights: Sequence[tuple[Value, Value]], precision: int, control: Control
) -> Valuation:
    valuation = Valuation.of(circuit, weights, precision, control)
    check(control)
    return valuation


def evaluated(valuation: Valuation, goal: Goal, control: Control) -> Answer:
    """For a count, marginals or samples."""
    count = valuation.count()
    if goal == "marginals":
        marginals = valuation.marginals(control)
        check(control)
        return Answer(count, marginals)

    def draw(number: int, random: Random, control: Control) -> list[int]:
        columns = valuation.draw(number, random, control)
        check(control)
        return columns

    return Answer(count, sampler=draw if goal == "samples" else None)


def cube(variables: int) -> Circuit:
    """So many free variables."""
    circuit = Circuit(variables, True)
    circuit.add_free(range(1, variables + 1))
    return circuit
