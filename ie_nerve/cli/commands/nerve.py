"""`ienerve nerve`: the paper's steps for one CNF, laid open."""

from __future__ import annotations

import sys

import click

from ie_nerve.cli.exits import LIMIT, note
from ie_nerve.cli.options import FILE
from ie_nerve.cli.render.nerve_report import Request, build_report, dot_lines, roughly
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError
from ie_nerve.nerve.survey import WALK_LOG2_FACES, Survey

TEXT_ENTRIES = 100
DATA_ENTRIES = 100_000


@click.command("nerve")
@click.argument("file", type=FILE)
@click.option("--rows", is_flag=True, help="List the nerve as disjoint 012ac-rows.")
@click.option("--spectrum", is_flag=True, help="List the odd and even faces of each value.")
@click.option("--filtration", is_flag=True, help="Sieve the faces by value, in 012n-rows.")
@click.option(
    "--upgrade",
    type=click.Choice(["b", "vertical"]),
    help="Show the count as a sum: over faces (b), or over values (vertical).",
)
@click.option(
    "--format",
    "layout",
    type=click.Choice(["text", "json", "dot"]),
    default="text",
    show_default=True,
    help="Tables, one JSON object, or just the conflict graph for Graphviz.",
)
@click.option("--full", is_flag=True, help="Leave nothing out, however long that takes.")
def command(
    file: str,
    rows: bool,
    spectrum: bool,
    filtration: bool,
    upgrade: str | None,
    layout: str,
    full: bool,
) -> None:
    """Show the terms, the conflict graph and the nerve of a CNF. FILE may be - for stdin.

    The nerve's size is estimated first. What would take more than a few seconds is left out, and
    a note on stderr says so.

    \b
    Example:
      ienerve nerve formula.cnf --rows --spectrum --upgrade vertical
    """
    if layout == "dot" and (rows or spectrum or filtration or upgrade):
        raise click.UsageError("--format dot shows the conflict graph only")
    name = "<stdin>" if file == "-" else file
    if file == "-" and sys.stdin is None:
        raise InputError("cannot be read: it is closed", name)
    source = sys.stdin.buffer if file == "-" else file
    formula = read_formula(source, name=name, warn=note)
    try:
        survey = Survey(formula, unlimited=full)
    except InputError as error:
        raise InputError(f"{error}; `ienerve count` counts it", name) from None
    ignored = {"weights": formula.weights, "projection": formula.shown}
    unused = [what for what, given in ignored.items() if given is not None]
    if unused:
        note(f"ignoring the {' and the '.join(unused)}: every model of the clauses counts as 1")

    entries = None if full else TEXT_ENTRIES if layout == "text" else DATA_ENTRIES
    if layout == "dot":
        _print_dot(survey, entries)
        return
    if full and survey.log2_estimate > WALK_LOG2_FACES:
        note(f"the nerve has about {roughly(survey.log2_estimate)} faces, so this may take long")
    report = build_report(survey, Request(rows, spectrum, filtration, upgrade, entries))
    if layout == "json":
        import json

        click.echo(json.dumps({"file": name, **report, "ignored": unused}))
    else:
        from ie_nerve.cli.render.nerve_tables import print_report

        print_report(report)
    if report["left_out"]:
        what = "; ".join(report["left_out"])
        note(f"left out as too large: {what}" + ("" if full else ". --full lifts the limits"))


def _print_dot(survey: Survey, entries: int | None) -> None:
    if survey.graph is None or (entries is not None and survey.graph.edge_count > entries):
        note(f"the graph of {survey.clauses} clauses is too large to draw; --full writes it")
        raise click.exceptions.Exit(LIMIT)
    sys.stdout.writelines(dot_lines(survey.formula, survey.graph))
    sys.stdout.flush()
