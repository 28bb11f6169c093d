"""The report of `ienerve nerve` as tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.table import Table

from ie_nerve.cli.render.nerve_report import Report, roughly
from ie_nerve.cli.render.wrapping import wrapped

_Table = tuple[str, Sequence[str], Iterable[Sequence[Any]]]
_BORDERS = 3  # Columns that each cell takes beyond its text.


def print_report(report: Report) -> None:
    """A terminal gets the summary last, where it stays in view. A pipe gets each row on a line."""
    console = Console(markup=False, highlight=False, emoji=False)
    width = console.width if console.is_terminal else None
    console.width = width or 1_000_000
    summary = [
        f"{name:<17}{'left out' if fact is None else fact}" for name, fact in _summary(report)
    ]
    if width is None:
        click.echo("\n".join(summary))
    for title, headings, lines in _tables(report, console.width):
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
        click.echo("\n" + wrapped(_sum(report), width))
    if width is not None:
        click.echo("\n" + "\n".join(summary))


def _summary(report: Report) -> Iterator[tuple[str, Any]]:
    yield "variables", report["variables"]
    yield "clauses", report["clause_count"]
    yield "estimated faces", roughly(report["log2_face_estimate"])
    yield "conflict edges", report["edge_count"]
    yield "rows", report["row_count"]
    faces = report["face_count"]
    yield "faces", faces and f"{faces} of 2^{report['clause_count']}"
    yield "models", report["count"]


def _tables(report: Report, width: int) -> Iterator[_Table]:
    """Title, headings and lines of each table. A heading that starts with < is set flush left."""
    if report["clauses"]:
        yield _clauses(report["clauses"], width)
    if report["edges"]:
        later: dict[int, list[int]] = defaultdict(list)
        for first, second in report["edges"]:
            later[first].append(second)
        lines = ((first, _spaced(others)) for first, others in later.items())
        yield "Conflict edges", ("i", "<clashes with"), lines
    if rows := report.get("rows"):
        odd, even = ([each[key] for each in rows] for key in ("odd", "even"))
        fitted = _fitted(
            [each["row"] for each in rows], _room(width, [*odd, "odd"], [*even, "even"])
        )
        yield (
            "The nerve as 012ac-rows",
            ("<row", "odd", "even"),
            zip(fitted, odd, even, strict=True),
        )
    if report["face_numbers"]:
        yield "Face numbers", ("k", "f(k)"), enumerate(report["face_numbers"])
    if spectrum := report.get("spectrum"):
        yield "Spectrum", ("value", "odd", "even"), _pick(spectrum, "value", "odd", "even")
    if levels := report.get("filtration"):
        yield _filtration(levels, width)
    if (terms := report.get("sum")) and "face" in terms[0]:
        signed = (
            (_braced(each["face"]), "+-"[each["coefficient"] < 0] + each["value"]) for each in terms
        )
        yield "Upgrade B", ("<face", "term"), signed


def _clauses(clauses: list[Report], width: int) -> _Table:
    """Terms that would be broken across lines are left out. The clause says the same."""
    numbers = range(1, len(clauses) + 1)
    literals = [_spaced(each["literals"]) for each in clauses]
    if clauses[0]["term"] is not None:
        room = _room(width, numbers, [*literals, "clause"])
        terms = _fitted([each["term"] for each in clauses], room)
        if max(map(len, terms)) <= room:
            title = "Clauses, and the assignments that violate them"
            return title, ("i", "<clause", "<term"), zip(numbers, literals, terms, strict=True)
    return "Clauses", ("i", "<clause"), zip(numbers, literals, strict=True)


def _room(width: int, *columns: Iterable[Any]) -> int:
    """What is left for one more column beside these."""
    taken = sum(max(len(str(cell)) for cell in column) + _BORDERS for column in columns)
    return width - taken - _BORDERS - 1


def _fitted(rows: list[str], room: int) -> list[str]:
    """Rows that are too wide lose their spaces, but for those that end an index, as in n1."""
    if all(len(row) <= room for row in rows):
        return rows
    return ["".join(s + " " * (len(s) > 1) for s in row.split()).rstrip() for row in rows]


def _filtration(levels: list[Report], width: int) -> _Table:
    headings = ("v", "odd", "even", "<012n-rows of Ner[>= v]", "<minimal bad faces")
    values, odd, even = ([level[key] for level in levels] for key in ("value", "odd", "even"))
    bad = [list(map(_braced, level["minimal_bad_faces"])) for level in levels]
    room = _room(width, values, [*odd, "odd"], [*even, "even"], chain(*bad, ["minimal bad faces"]))
    fitted = iter(_fitted([row["row"] for level in levels for row in level["rows"]], room))
    rows = ("\n".join(islice(fitted, len(level["rows"]))) for level in levels)
    return "Filtration", headings, zip(values, odd, even, rows, map("\n".join, bad), strict=True)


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
