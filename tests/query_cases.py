"""What the tests of the questions share: formulas of every kind, their models, and forced paths."""

from collections import Counter
from dataclasses import replace
from itertools import product
from math import prod

from brute_force import models_of
from counting_cases import MODES, in_mode, random_clauses, signed, small
from counting_cases import with_cardinalities as cardinalities
from counting_cases import with_xors as xors

from ie_nerve.engines.conditioning import Recount
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner import policy
from ie_nerve.planner.context import Context


def dnf(random):
    size = random.randint(1, 10)
    terms = random_clauses(random, range(1, size + 1), random.randint(0, 8), 1, 6)
    terms += [signed(random, random.choices(range(1, size + 1), k=4))]
    return Formula(size, terms=Clauses.of(terms))


def any_formula(random, negative=True):
    kind = random.choice((small, small, small, small, xors, cardinalities, dnf))
    return in_mode(random, kind(random), random.choice(MODES), negative)


def assumptions(random, formula):
    """They may contradict one another, and name hidden variables."""
    return signed(random, random.choices(range(1, formula.variables + 1), k=random.randint(0, 3)))


def shown(formula):
    return range(1, formula.variables + 1) if formula.shown is None else sorted(formula.shown)


def weighed_models(formula):
    """The weight of each model, which is a tuple of the shown literals."""
    rows = models_of(formula)
    found = {tuple(v if row >> (v - 1) & 1 else -v for v in shown(formula)) for row in rows}
    weights = formula.weights or {}
    return {
        model: prod(weights[abs(each)][each < 0] for each in model if abs(each) in weights)
        for model in found
    }


def unweighted(formula):
    return replace(formula, weights=None, multiplier=1)


def watch(monkeypatch, owner, name):
    """Counts the calls of a method, by the type of what they return."""
    calls, original = Counter(), getattr(owner, name)

    def counted(*arguments):
        result = original(*arguments)
        calls[type(result).__name__] += 1
        return result

    monkeypatch.setattr(owner, name, counted)
    return calls


def without(monkeypatch, *methods):
    """These jobs get no work."""
    for each in methods:
        monkeypatch.setitem(policy.RULES, each, policy.Rule())


def without_circuits(monkeypatch):
    """No component of a compiled formula gets one. Returns the calls of what takes their place."""
    admits = Context.admits
    monkeypatch.setattr(policy, "RECOUNT_EFFORT", 0)
    monkeypatch.setattr(policy, "WIDE_RECOUNT_EFFORT", 0)
    monkeypatch.setattr(
        Context, "admits", lambda *given: given[2].goal != "ddnnf" and admits(*given)
    )
    return watch(monkeypatch, Recount, "advance")


def slow_the_search(monkeypatch):
    """Rounds so short that even small formulas are preprocessed before they are compiled."""
    monkeypatch.setattr(policy, "FIRST_EFFORT", 2e-7)
    monkeypatch.setattr(policy, "EFFORT_PER_LITERAL", 0)


def rows_of(blocks, width):
    return [cells[row * width : (row + 1) * width] for rows, cells in blocks for row in range(rows)]


def expanded(row, variables):
    """The models of a 012-row."""
    cells = zip(variables, row, strict=True)
    return product(*([(-each,), (each,), (-each, each)][cell] for each, cell in cells))
