"""What `ienerve nerve` shows, as plain data: JSON prints it, and the tables are drawn from it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from math import log10
from typing import Any, NamedTuple, TypeVar

from ie_nerve.formula.digits import to_text
from ie_nerve.formula.formula import Formula
from ie_nerve.nerve.filtration import Level
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.survey import Survey
from ie_nerve.nerve.upgrades import sign
from ie_nerve.rows.row import Row
from ie_nerve.rows.sets import elements
from ie_nerve.rows.term import Term

Report = dict[str, Any]
T = TypeVar("T")

TERM_VARIABLES = 200  # Longer terms are nearly all 2s, and the clause says the same.
CLAUSE_LITERALS = 1_000  # For each entry that a list may have.
LISTED_CLAUSES = 1_000
NUMBERS_PER_ENTRY = 5
DECIMAL_EXPONENT = 64


class Request(NamedTuple):
    """The optional sections, and the most `entries` that a list may have."""

    rows: bool
    spectrum: bool
    filtration: bool
    upgrade: str | None
    entries: int | None


def build_report(survey: Survey, request: Request) -> Report:
    """What cannot be had is None, and is named under "left_out", as is the end of a cut list."""
    left_out: list[str] = []

    def known(what: str, fact: T | None) -> T | None:
        if fact is None:
            left_out.append(what)
        return fact

    def cut(what: str, entries: Iterable[T], total: int | None, most: int | None) -> list[T] | None:
        listed = list(islice(entries, most))
        if len(listed) == total:
            return listed
        left_out.append(f"all but {len(listed)} {what}" if listed else f"the {what}")
        return listed or None

    def short(what: str, entries: list[T] | None) -> list[T] | None:
        """For the lists that the count is made of, which are seldom long."""
        if entries is None:
            return known(f"the {what}", None)
        return cut(what, entries, len(entries), most and NUMBERS_PER_ENTRY * most)

    formula, most = survey.formula, request.entries
    estimate = round(survey.log2_estimate, 3)
    graph, count = survey.graph, survey.count
    edge_count = graph.edge_count if graph else None
    terms = _terms(formula, None if most is None else min(most, LISTED_CLAUSES))
    report: Report = {
        "variables": formula.variables,
        "clause_count": survey.clauses,
        "log2_face_estimate": estimate,
        "edge_count": edge_count,
        "row_count": known("the number of rows", survey.row_count),
        "face_count": survey.face_count,
        "count": known("the count", None if count is None else to_text(count)),
        "clauses": cut("clauses", terms, survey.clauses, most),
        "edges": cut("edges", graph.edges() if graph else (), edge_count, most),
        "face_numbers": short("face numbers", survey.face_numbers),
    }
    if request.rows:
        report["rows"] = cut("rows", map(_row, survey.rows()), survey.row_count, most)
    if request.spectrum or request.upgrade == "vertical":
        report["spectrum"] = short("values of the spectrum", _spectrum(survey))
    if request.filtration:
        levels = known("the filtration", survey.levels)
        report["filtration"] = levels and [_level(level) for level in levels]
    if request.upgrade == "vertical":
        report["sum"] = known("the sum", _vertical_upgrade(survey, len(report["spectrum"] or ())))
    elif request.upgrade == "b":
        report["sum"] = known("the sum", _upgrade_b(survey, most))
    return {**report, "left_out": left_out}


def dot_lines(formula: Formula, graph: Graph) -> Iterator[str]:
    """The conflict graph for Graphviz. Labels hold numbers only, so nothing needs escaping."""
    yield "graph conflicts {\n"
    for number, clause in enumerate(formula.clauses, 1):
        yield f'  {number} [tooltip="{" ".join(map(str, (*clause, 0)))}"];\n'
    for first, second in graph.edges():
        yield f"  {first} -- {second};\n"
    yield "}\n"


def roughly(log2: float) -> str:
    """2^log2 for a reader: "16", or "3.1e45"."""
    if log2 < 20:
        return str(round(2**log2))
    exponent, fraction = divmod(log2 * log10(2), 1)
    return f"{min(10**fraction, 9.9):.1f}e{exponent:.0f}"


def _terms(formula: Formula, most: int | None) -> Iterator[Report]:
    """The first clauses: at most `most`, and fewer if they are very long."""
    literals = 0
    for clause in islice(formula.clauses, most):
        literals += len(clause)
        if most is not None and literals > most * CLAUSE_LITERALS:
            return
        term = Term.violating(clause, formula.variables)
        yield {"literals": clause, "term": str(term) if term.length <= TERM_VARIABLES else None}


def _value(exponent: int) -> Report:
    text = str(1 << exponent) if exponent <= DECIMAL_EXPONENT else f"2^{exponent}"
    return {"value": text, "exponent": exponent}


def _row(row: Row[Any]) -> Report:
    odd, even = row.odd_and_even()
    return {"row": str(row), "odd": odd, "even": even}


def _level(level: Level[int]) -> Report:
    return {
        **_value(level.value),
        **level.parities._asdict(),
        "rows": [_row(row) for row in level.rows],
        "minimal_bad_faces": [elements(face) for face in level.bad_faces],
    }


def _spectrum(survey: Survey) -> list[Report] | None:
    if survey.spectrum is None:
        return None
    return [{**_value(exponent), **each._asdict()} for exponent, each in survey.spectrum.items()]


def _vertical_upgrade(survey: Survey, most: int) -> list[Report] | None:
    if survey.spectrum is None or len(survey.spectrum) > most:
        return None
    return [
        {**_value(exponent), "coefficient": even - odd}
        for exponent, (odd, even) in reversed(survey.spectrum.items())
    ]


def _upgrade_b(survey: Survey, most: int | None) -> list[Report] | None:
    """Every term, or None: part of a sum tells nothing."""
    faces = survey.face_count
    if faces is None or survey.row_count is None or (most is not None and faces > most):
        return None
    terms = sorted(survey.terms(), key=lambda term: (term[0].bit_count(), elements(term[0])))
    return [
        {"face": elements(face), **_value(exponent), "coefficient": sign(face)}
        for face, exponent in terms
    ]
