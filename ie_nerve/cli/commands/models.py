"""`ienerve models`: every model, or rows that cover them."""

from __future__ import annotations

import click

from ie_nerve._native import Control
from ie_nerve.cli.options import FILE, limit_options, reading_options
from ie_nerve.cli.render.listings import format_option, print_blocks
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.models import models_of


@click.command("models")
@click.argument("path", type=FILE, metavar="FILE|-")
@click.option("--rows", is_flag=True, help="Print disjoint 012-rows, where 2 means either value.")
@click.option("--limit", type=click.IntRange(0), metavar="N", help="Stop after so many lines.")
@reading_options
@format_option("json gives a list a line, and csv a column for each variable.")
@limit_options
def command(
    path: str,
    rows: bool,
    limit: int | None,
    reading: Reading,
    layout: str,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
) -> None:
    """List the models, each once.

    Each is a line of literals, closed by 0. They are printed as they are found, so the first come
    even where there are too many to count. Weights play no part.

    \b
    Examples:
      ienerve models formula.cnf --limit 10
      ienerve models formula.cnf --rows
    """

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        print_blocks(models_of(formula, rows, limit, control), formula, layout, rows, end_progress)

    run_guarded(path, reading, timeout, memory, jobs, work)
