"""`ienerve sample`: random models."""

from __future__ import annotations

import click

from ie_nerve._native import Control
from ie_nerve.cli.options import FILE, limit_options, reading_options
from ie_nerve.cli.render.listings import format_option, print_blocks
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.samples import LARGEST_SEED, sampler_of, samples


@click.command("sample")
@click.argument("path", type=FILE, metavar="FILE|-")
@click.option(
    "--number", type=click.IntRange(0), default=1, metavar="N", help="How many.  [default: 1]"
)
@click.option(
    "--seed",
    type=click.IntRange(0, LARGEST_SEED),
    metavar="S",
    help="The same seed gives the same samples.  [default: a new one]",
)
@reading_options
@format_option("json gives a list a line, and csv a column for each variable.")
@limit_options
def command(
    path: str,
    number: int,
    seed: int | None,
    reading: Reading,
    layout: str,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
) -> None:
    """Draw random models, exactly uniformly.

    Each is a line of literals, closed by 0. They are independent, so one may come twice. With
    weights, a model's chance is in proportion to its weight.

    \b
    Example:
      ienerve sample features.cnf --number 100 --seed 1 --format csv
    """

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        sampler = sampler_of(formula, control)
        blocks = samples(sampler, len(formula.shown_variables), number, seed, control)
        print_blocks(blocks, formula, layout, False, end_progress)

    run_guarded(path, reading, timeout, memory, jobs, work)
