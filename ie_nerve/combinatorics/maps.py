"""Maps from [m] to [n] that avoid conjunctions of identities pi(x) = y (3.1 to 3.3)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from math import comb, perm
from typing import Literal

from ie_nerve.combinatorics.expansion import Expansion
from ie_nerve.nerve.graph import Demand, Graph
from ie_nerve.nerve.valuation import Valuation

Kind = Literal["all", "injective", "surjective"]
Rule = Sequence[tuple[int, int]]


def restricted_maps(domain: int, codomain: int, kind: Kind, rules: Iterable[Rule]) -> Expansion:
    """The maps of a kind under which no rule, a list of pairs (x, y), holds in full.

    Rules that do not clash (3.2.1) prescribe a partial map. The number of its extensions depends
    only on how many arguments it fixes and, for surjections, on how many images it hits. Both are
    counted without repeats, so the Purity Condition is not needed.

    >>> restricted_maps(4, 4, "injective", [[(x, x)] for x in (1, 2, 3, 4)]).count()
    9
    """
    ordered = sorted(sorted(rule) for rule in rules)  # Rules on one argument are settled together.
    for x, y in (pair for rule in ordered for pair in rule):
        if not (1 <= x <= domain and 1 <= y <= codomain):
            raise ValueError(f"{x}={y} is out of range for a map from 1..{domain} to 1..{codomain}")
    if kind == "surjective" and domain == codomain:
        kind = "injective"
    image_worth = domain + 1  # The two numbers are the digits of one value in this base.

    def items(rule: Rule) -> dict[Hashable, int]:
        held: dict[Hashable, int] = dict.fromkeys(rule, 1)
        if kind == "surjective":
            held.update((y, image_worth) for _, y in rule)
        return held

    def extensions(value: int) -> int:
        hit, fixed = divmod(value, image_worth)
        if kind == "injective":
            return perm(codomain - fixed, domain - fixed)
        return _maps_hitting(domain - fixed, codomain, codomain - hit if kind != "all" else 0)

    graph = Graph.of_clashes([demands(rule, kind == "injective") for rule in ordered])
    return Expansion(graph, Valuation(map(items, ordered)), extensions)


def demands(pairs: Rule, injective: bool) -> list[Demand]:
    """An argument has one image, and under an injection an image has one argument."""
    wanted: list[Demand] = [(("image of", x), y) for x, y in pairs]
    if injective:
        wanted += [(("argument of", y), x) for x, y in pairs]
    return wanted


def _maps_hitting(arguments: int, images: int, required: int) -> int:
    """The maps that hit each of `required` given images: (9) once more, on the images missed."""
    if required > arguments:
        return 0
    return sum(
        (-1) ** missed * comb(required, missed) * (images - missed) ** arguments
        for missed in range(required + 1)
    )
