"""The report of `ienerve nerve` as tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.table import Table

from ie_nerve.cli.nerve_report import Report, roughly


def print_report(report: Report) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 1_000_000  # A file or a pipe gets each row on one line.
    for heading, fact in _summary(report):
        click.echo(f"{heading:<17}{'left out' if fact is None else fact}")
    for title, headings, lines in _tables(report):
        table = Table(box=box.SQUARE)
        for heading in headings:
            is_text = heading.startswith("<")
            table.add_column(heading.lstrip("<"), justify="left" if is_text else "right")
            table.columns[-1].overflow = "fold"
        for line in lines:
            table.add_row(*map(str, line))
        console.print(f"\n{title}", style="bold")
        console.print(table)
    if report.get("sum"):
        click.echo(f"\n{_sum(report)}")


def _summary(report: Report) -> Iterator[tuple[str, Any]]:
    yield "variables", report["variables"]
    yield "clauses", report["clause_count"]
    yield "estimated faces", roughly(report["log2_face_estimate"])
    yield "conflict edges", report["edge_count"]
    yield "rows", report["row_count"]
    faces = report["face_count"]
    yield "faces", faces and f"{faces} of 2^{report['clause_count']}"
    yield "models", report["count"]


def _tables(report: Report) -> Iterator[tuple[str, Sequence[str], Iterable[Sequence[Any]]]]:
    """Title, headings and lines of each table. A heading that starts with < is set flush left."""
    if clauses := report["clauses"]:
        columns = 2 if clauses[0]["term"] is None else 3
        yield (
            "Clauses" if columns == 2 else "Clauses, and the assignments that violate them",
            ("i", "<clause", "<term")[:columns],
            (
                (number, _spaced(each["literals"]), each["term"])[:columns]
                for number, each in enumerate(clauses, 1)
            ),
        )
    if report["edges"]:
        later: dict[int, list[int]] = defaultdict(list)
        for first, second in report["edges"]:
            later[first].append(second)
        lines = ((first, _spaced(others)) for first, others in later.items())
        yield "Conflict edges", ("i", "<clashes with"), lines
    if rows := report.get("rows"):
        yield "The nerve as 012ac-rows", ("<row", "odd", "even"), _pick(rows, "row", "odd", "even")
    if report["face_numbers"]:
        yield "Face numbers", ("k", "f(k)"), enumerate(report["face_numbers"])
    if spectrum := report.get("spectrum"):
        yield "Spectrum", ("value", "odd", "even"), _pick(spectrum, "value", "odd", "even")
    if levels := report.get("filtration"):
        headings = ("v", "odd", "even", "<012n-rows of Ner[>= v]", "<minimal bad faces")
        yield "Filtration", headings, map(_level, levels)
    if (terms := report.get("sum")) and "face" in terms[0]:
        signed = (
            (_braced(each["face"]), "+-"[each["coefficient"] < 0] + each["value"]) for each in terms
        )
        yield "Upgrade B", ("<face", "term"), signed


def _level(level: Report) -> Sequence[Any]:
    rows = "\n".join(row["row"] for row in level["rows"])
    bad_faces = "\n".join(map(_braced, level["minimal_bad_faces"]))
    return level["value"], level["odd"], level["even"], rows, bad_faces


def _sum(report: Report) -> str:
    """N = 64 - 32 - 3*16 + ... = 4, without the values whose terms cancel."""
    text = ""
    for term in report["sum"]:
        if times := abs(term["coefficient"]):
            text += " - " if term["coefficient"] < 0 else " + "
            text += term["value"] if times == 1 else f"{times}*{term['value']}"
    total = "" if report["count"] is None else f" = {report['count']}"
    return f"N = {text.removeprefix(' + ').strip() or 0}{total}"


def _pick(entries: Iterable[Report], *keys: str) -> Iterator[Sequence[Any]]:
    return ([entry[key] for key in keys] for entry in entries)


def _spaced(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


def _braced(face: Iterable[int]) -> str:
    return "{" + ", ".join(map(str, face)) + "}"
