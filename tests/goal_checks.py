"""Each goal's answer against the weighed models that brute force has found."""

from collections import Counter
from fractions import Fraction
from math import sqrt

import pytest
from circuit_cases import cubes_of_c2d, text_of
from query_cases import expanded, rows_of, unweighted, weighed_models

from ie_nerve._native import Control
from ie_nerve._native.assignments import Rows
from ie_nerve._native.compiled import Circuit
from ie_nerve.compiled.answers import UNWEIGHTED_GOALS
from ie_nerve.compiled.rows import blocks_of
from ie_nerve.planner.context import Context
from ie_nerve.planner.entry import answer, reduce_for
from ie_nerve.planner.weighted_count import WeightedCount
from ie_nerve.queries.best import best_models
from ie_nerve.queries.circuits import circuit_of
from ie_nerve.queries.marginals import marginals_of
from ie_nerve.queries.models import models_of
from ie_nerve.queries.rounded_marginals import rounded_marginals
from ie_nerve.queries.samples import sampler_of, samples
from ie_nerve.queries.sizes import rounded_sizes, sizes_of

DRAWS = 8000
UNSIGNED_GOALS = ("samples", "best")


def models_for(goal, formula):
    return weighed_models(unweighted(formula) if goal in UNWEIGHTED_GOALS else formula)


def check_count(formula, models, context):
    assert WeightedCount(formula, context, Control()).exact() == formula.multiplier * sum(
        models.values()
    )


def check_digits(formula, models, context):
    exact = formula.multiplier * sum(models.values())
    for digits in 11, 30:
        found = WeightedCount(formula, context, Control()).rounded(digits)[0].value()
        for part, own in (found.real, exact.real), (found.imag, exact.imag):
            assert abs(part - own) <= abs(own) / 10 ** (digits - 1)


def check_marginals(formula, models, context):
    total = formula.multiplier * sum(models.values())
    expected = [
        formula.multiplier * sum(weight for model, weight in models.items() if variable in model)
        for variable in formula.shown_variables
    ]
    found = list(marginals_of(formula, Control(), context).exact())
    assert found == [(each, each / total if total else None) for each in expected]
    for (count, share), exact in zip(
        rounded_marginals(formula, 5, Control(), context), expected, strict=True
    ):
        assert abs(count.value() - exact) <= abs(exact) / 10**4
        assert (share is None) == (not total)
        if share:
            assert abs(Fraction(share.real) - exact / total) <= abs(exact / total) / 10**4
            assert (share.real == 1) == (exact == total)


def check_samples(formula, models, context):
    possible = {model for model, weight in models.items() if weight}
    if not possible:
        with pytest.raises(ValueError, match="no model"):
            sampler_of(formula, Control(), context)
        return
    sampler, width = sampler_of(formula, Control(), context), len(formula.shown_variables)
    rows = rows_of(samples(sampler, width, 80, 1, Control()), width)
    drawn = [model for row in rows for model in expanded(row, formula.shown_variables)]
    assert len(drawn) == 80 and set(drawn) <= possible
    # A model that takes a quarter of the weight is missed once in 10^10 times.
    total = sum(models.values())
    assert {each for each in possible if 4 * models[each] >= total} <= set(drawn)


def check_models(formula, models, context):
    width = len(formula.shown_variables)
    for as_rows in True, False:
        rows = rows_of(models_of(formula, as_rows, None, Control(), context), width)
        assert as_rows or not any(2 in row for row in rows)
        found = (model for row in rows for model in expanded(row, formula.shown_variables))
        assert sorted(found) == sorted(models)


def check_circuit(formula, models, context):
    lines = text_of(circuit_of(formula, Control(), context), formula, "c2d")
    assert sorted(map(sorted, cubes_of_c2d(lines))) == sorted(map(sorted, models))


def check_ddnnf(formula, models, context):
    shown, width = formula.shown_variables, len(formula.shown_variables)
    reduction = reduce_for("ddnnf", formula, Control())
    circuit = answer("ddnnf", reduction, shown, Control(), context=context).circuit
    assert bool(circuit) == bool(models)
    if circuit:
        assert Circuit.restored(circuit.stored(), width)  # So it is smooth and decomposable.
        rows = rows_of(blocks_of(Rows.of_circuit(circuit), width, Control()), width)
        assert sorted(model for row in rows for model in expanded(row, shown)) == sorted(models)


def is_ranking(found, number, models, multiplier=1):
    """Whether pairs of a weight and a model are so many of the heaviest, in order."""
    heaviest = sorted((multiplier * each for each in models.values()), reverse=True)[:number]
    are_true = all(weight == multiplier * models[model] for weight, model in found)
    return are_true and len(set(found)) == len(found) and [each for each, _ in found] == heaviest


def check_best(formula, models, context):
    if not models or formula.multiplier < 0:
        with pytest.raises(ValueError, match="negative" if formula.multiplier < 0 else "no model"):
            best_models(formula, 1, Control(), context)
        return
    for number in 1, 12:
        found = best_models(formula, number, Control(), context)
        pairs = [(each, *expanded(cells, formula.shown_variables)) for each, cells in found]
        assert is_ranking(pairs, number, models, formula.multiplier)


def by_size(models, counted, multiplier=1):
    sizes = [0] * (len(counted) + 1)
    for model, weight in models.items():
        sizes[len(set(counted).intersection(model))] += multiplier * weight
    return sizes


def check_sizes(formula, models, context):
    shown = formula.shown_variables
    assert list(sizes_of(formula, shown, Control(), context=context).exact()) == by_size(
        models, shown, formula.multiplier
    )
    found = rounded_sizes(formula, shown[1::3], 7, Control(), context)
    for own, exact in zip(found, by_size(models, shown[1::3], formula.multiplier), strict=True):
        assert abs(own.value() - exact) <= abs(exact) / 10**6


CHECKS = {
    "ddnnf": check_ddnnf,
    "best": check_best,
    "sizes": check_sizes,
    "count": check_count,
    "marginals": check_marginals,
    "samples": check_samples,
    "models": check_models,
    "circuit": check_circuit,
}
WEIGHED_CHECKS = {goal: CHECKS[goal] for goal in ("count", "marginals", "samples")}
WEIGHED_CHECKS["digits"] = check_digits


def results_of(goal, formula, engine, models=None):
    """Checks the answer, and tells what the steps have reported."""
    context = Context(engine)
    models = models_for(goal, formula) if models is None else models
    (CHECKS | WEIGHED_CHECKS)[goal](formula, models, context)
    return " ".join(step.result for step in context.journal.steps)


def fits(counts, weights):
    """Pearson's test at a level of about 1 in 30,000, by Wilson and Hilferty's approximation."""
    assert set(counts) <= {model for model, weight in weights.items() if weight}
    scale = Fraction(counts.total()) / sum(weights.values())
    expected = {model: float(weight * scale) for model, weight in weights.items() if weight}
    assert min(expected.values()) >= 5
    statistic = sum((counts[model] - each) ** 2 / each for model, each in expected.items())
    spread = 2 / (9 * (len(expected) - 1))
    return (statistic / (len(expected) - 1)) ** (1 / 3) < 1 - spread + 4 * sqrt(spread)


def drawn_by(engine, formula):
    context, shown = Context(engine), formula.shown_variables
    blocks = samples(sampler_of(formula, Control(), context), len(shown), DRAWS, 1, Control())
    assert engine in ("auto", context.journal.engines)
    return [model for row in rows_of(blocks, len(shown)) for model in expanded(row, shown)]


def is_exact(formula, engine="auto"):
    return fits(Counter(drawn_by(engine, formula)), weighed_models(formula))
