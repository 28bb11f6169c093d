"""`ienerve best`: the heaviest models."""

from __future__ import annotations

import sys

import click

from ie_nerve._native import Control
from ie_nerve.batches.count_text import count_text
from ie_nerve.cli.exits import note
from ie_nerve.cli.options import FILE, limit_options, reading_options
from ie_nerve.cli.render.listings import format_option, print_header, speller_of
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.best import LARGEST_NUMBER, best_models


@click.command("best")
@click.argument("path", type=FILE, metavar="FILE|-")
@click.option(
    "--number",
    type=click.IntRange(1, LARGEST_NUMBER),
    default=1,
    metavar="K",
    help="How many.  [default: 1]",
)
@reading_options
@format_option("json gives an object a line, with the weight and the model.")
@limit_options
def command(
    path: str,
    number: int,
    reading: Reading,
    layout: str,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
) -> None:
    """Find the heaviest models: the most probable explanation.

    Each is a line of literals, closed by 0, and its exact weight goes to stderr. The heaviest
    comes first.

    \b
    Example:
      ienerve best network.cnf --assume 'Cough=yes' --number 3
    """

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        found = best_models(formula, number, control)
        end_progress()
        print_header(formula, layout)
        speller = speller_of(formula, layout, as_rows=False)
        for weight, cells in found:
            line, text = speller.spell(1, cells), count_text(weight)
            if layout == "json":
                line = b'{"weight": "%s", "model": %s}\n' % (text.encode(), line.rstrip())
            sys.stdout.buffer.write(line)
            if layout != "json":
                sys.stdout.buffer.flush()
                note(f"weight {text}")
        sys.stdout.buffer.flush()

    run_guarded(path, reading, timeout, memory, jobs, work)
