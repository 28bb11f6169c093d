"""Every engine, forced to meet every goal that it claims, against brute force."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest
from circuit_cases import cubes_of_c2d, text_of
from counting_cases import (
    MODES,
    disguised,
    in_mode,
    seeded,
    small,
    structured,
    with_cardinalities,
    with_xors,
    xors_as_clauses,
)
from encoding_cases import small_near_miss
from group_cases import grouped
from query_cases import assumptions, expanded, rows_of, unweighted, weighed_models

from ie_nerve._native import Control
from ie_nerve.planner import roster
from ie_nerve.planner.context import Context
from ie_nerve.planner.outcome import UnsupportedModeError
from ie_nerve.planner.weighted_count import WeightedCount
from ie_nerve.queries.circuits import circuit_of
from ie_nerve.queries.marginals import marginals_of
from ie_nerve.queries.models import models_of
from ie_nerve.queries.rounded_marginals import rounded_marginals
from ie_nerve.queries.samples import sampler_of, samples

ENGINES = (*roster.PREPROCESSED, *roster.as_written())
CLAIMS = sorted({(engine.name, goal) for engine in ENGINES for goal in engine.goals})
KINDS = (
    small,
    with_xors,
    with_cardinalities,
    lambda random: xors_as_clauses(random, 12),
    lambda random: structured(random, random.randint(6, 12)),
    lambda random: disguised(random, grouped(random, random.randint(11, 12))),
    small_near_miss,
)
CASES = 8 * len(KINDS)


def check_count(formula, models, context):
    assert WeightedCount(formula, context, Control()).exact() == formula.multiplier * sum(
        models.values()
    )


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
    assert {each for each in possible if 4 * models[each] >= sum(models.values())} <= set(drawn)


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


def has_common_models(formula, models):
    """Rejection never finds out that there is no model, and rare ones take it long."""
    pairs = [formula.counted_weights.get(each, (1, 1)) for each in formula.shown_variables]
    share = Fraction(sum(models.values()))
    for pair in pairs:
        share /= sum(pair) or 1
    return share > Fraction(1, 5000)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize(("engine", "goal"), CLAIMS)
def test_every_engine_on_every_goal(engine, goal, mode):
    check, ends = globals()[f"check_{goal}"], Counter()
    for case, random in enumerate(seeded(CASES)):
        made = KINDS[case % len(KINDS)](random)
        formula = in_mode(random, made, mode, negative=goal != "samples")
        if made.shown is not None:  # Its helpers stay hidden.
            formula = replace(formula, shown=made.shown & (formula.shown or made.shown))
        formula = formula.assuming(assumptions(random, formula)[: random.choice((0, 0, 1, 3))])
        models = weighed_models(unweighted(formula) if goal in ("models", "circuit") else formula)
        if engine == "rejection" and not has_common_models(formula, models):
            continue
        context = Context(engine)
        try:
            check(formula, models, context)
        except UnsupportedModeError:
            ends["declined"] += 1
        else:
            ends["answered" if engine in context.journal.engines else "simplified"] += 1
    # The nerve cannot project, and neither can the one sweep that gives groups a circuit.
    cannot_project = engine == "nerve" or (engine, goal) == ("exactly_one", "circuit")
    # Simulation takes no weights, and no hidden variable that is not a function of the inputs.
    if engine == "simulation" and "w" in mode:
        assert ends["declined"], ends
        return
    is_limited = cannot_project or engine == "simulation"
    assert ends["answered"] >= ends.total() / (20 if is_limited and "p" in mode else 3), ends
    assert is_limited or not ends["declined"], ends
