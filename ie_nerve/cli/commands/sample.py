"""`ienerve sample`: random models."""

from __future__ import annotations

from functools import partial

import click

from ie_nerve._native import Control
from ie_nerve.cli.options import FILE, limit_options, reading_options
from ie_nerve.cli.render.listings import format_option, print_blocks
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.samples import LARGEST_COVER, LARGEST_SEED, Request, sampler_of


@click.command("sample")
@click.argument("path", type=FILE, metavar="FILE|-")
@click.option("--number", type=click.IntRange(0), metavar="N", help="How many.  [default: 1]")
@click.option(
    "--seed",
    type=click.IntRange(0, LARGEST_SEED),
    metavar="S",
    help="The same seed gives the same samples.  [default: a new one]",
)
@click.option(
    "--cover",
    type=click.IntRange(1, LARGEST_COVER),
    metavar="T",
    help="Instead, few models that have every T literals that can hold together: 1, 2 or 3.",
)
@click.option(
    "--full", is_flag=True, help="Under a projection, add values of the hidden variables."
)
@reading_options
@format_option("json gives a list a line, and csv a column for each variable.")
@limit_options
def command(
    path: str,
    number: int | None,
    seed: int | None,
    cover: int | None,
    full: bool,
    reading: Reading,
    layout: str,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
) -> None:
    """Draw random models, exactly uniformly, or a t-wise cover.

    Each is a line of literals, closed by 0. They are independent, so one may come twice. With
    weights, a model's chance is in proportion to its weight.

    \b
    Examples:
      ienerve sample features.cnf --number 100 --seed 1 --format csv
      ienerve sample features.cnf --cover 2
    """
    if cover and number is not None:
        raise click.UsageError("a cover has as many lines as it needs, so it takes no --number")
    request = Request(1 if number is None else number, seed, cover, full)

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        blocks, listed = request.answer(partial(sampler_of, formula, control), formula, control)
        print_blocks(blocks, listed, layout, False, end_progress)

    run_guarded(path, reading, timeout, memory, jobs, work)
