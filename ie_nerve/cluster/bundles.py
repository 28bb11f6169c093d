"""A bundle is one job of a formula that is spread over a cluster: parts to count in turn."""

from __future__ import annotations

import pickle
import time
from functools import partial
from typing import NamedTuple

from ie_nerve.cluster.parts import Part, split_by_clauses, split_by_variables
from ie_nerve.cluster.remote import Site
from ie_nerve.formula.formula import Formula
from ie_nerve.limits.guard import Guard, Limits
from ie_nerve.planner import entry
from ie_nerve.planner.outcome import Outcome, UnsupportedModeError

# No further part is begun after this time. It grows with the cluster, so that the scheduler gets
# at most about 100 jobs a second.
_BUNDLE_SECONDS = 0.5
_BUNDLE_SECONDS_PER_SLOT = 0.01

# What a part costs before any counting: building it, simplifying it and planning.
_SECONDS_PER_PART = 2e-3
_SECONDS_PER_LITERAL = 1e-7
_CUBES_PER_SLOT = 4
_MOST_CUBES = 1024
_SHORTEST_SECONDS = 1e-3


class Bundle(NamedTuple):
    """Each part comes with the seconds after which it is split. `seconds` is for all of them."""

    parts: list[tuple[Part, float]]
    engine: str
    seconds: float
    memory: int | None
    slots: int


class Report(NamedTuple):
    """What became of a part. `pieces` is its split, if it overran and can be split."""

    outcome: Outcome
    pieces: list[Part]
    seconds: float
    notes: list[str]


def count_bundle(bundle: Bundle, site: Site) -> list[Report] | UnsupportedModeError:
    """Reports on the first parts of the bundle, at least one."""
    start = time.monotonic()
    formula = pickle.loads(site.shared)
    enough = min(max(_BUNDLE_SECONDS, _BUNDLE_SECONDS_PER_SLOT * bundle.slots), bundle.seconds)
    reports: list[Report] = []
    for part, allowance in bundle.parts:
        spent = time.monotonic() - start
        if reports and spent > enough:
            break
        try:
            reports.append(_attempt(formula, part, allowance, bundle.seconds - spent, bundle, site))
        except UnsupportedModeError as error:
            return error
    return reports


def _attempt(
    formula: Formula, part: Part, allowance: float, left: float, bundle: Bundle, site: Site
) -> Report:
    seconds = max(min(allowance, left), _SHORTEST_SECONDS)
    memory = bundle.memory or site.memory
    guard = Guard(Limits(seconds, memory), site.give_up)
    notes: list[str] = []

    def count() -> Outcome:
        piece = part.of(formula)
        return entry.count_formula(piece, bundle.engine, guard.begin_counting(), notes.append)

    outcome = guard.run(count) or Outcome("timeout", None, None, None, "")
    if outcome.status != "ok" and guard.reached == "memory":
        outcome = Outcome("memory", None, outcome.lower, outcome.upper, outcome.engine)
    pieces = None
    if outcome.status != "ok" and guard.seconds < left:
        split = partial(split_part, formula, part, allowance, bundle.engine, bundle.slots)
        pieces = Guard(Limits(left - guard.seconds, memory), site.give_up).run(split)
    return Report(outcome, pieces or [], guard.seconds, notes)


def split_part(
    formula: Formula, part: Part, allowance: float, engine: str, slots: int
) -> list[Part]:
    """Into no more parts than the cluster can set up in the time that this one has wasted."""
    overhead = _SECONDS_PER_PART + _SECONDS_PER_LITERAL * part.length
    most = max(int(allowance * slots / overhead), _CUBES_PER_SLOT)
    if engine in ("auto", "nerve") and entry.suits_nerve(part.of(formula)):
        return split_by_clauses(formula, part, most)
    return split_by_variables(formula, part, min(most, _CUBES_PER_SLOT * slots, _MOST_CUBES))
