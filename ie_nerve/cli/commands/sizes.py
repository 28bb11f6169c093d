"""`ienerve sizes`: the counts by number of true variables."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence

import click

from ie_nerve._native import Control
from ie_nerve.batches.count_text import count_text
from ie_nerve.cli.options import FILE, digits_option, limit_options, only_option, reading_options
from ie_nerve.cli.render.listings import format_option
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.assumptions import parse_only
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.sizes import rounded_sizes, sizes_of

_LINES = {"text": "{}\t{}\n", "csv": "{},{}\n", "json": '{{"size": {}, "count": "{}"}}\n'}


@click.command("sizes")
@click.argument("path", type=FILE, metavar="FILE|-")
@only_option("Count just these in a model's size")
@reading_options
@digits_option
@format_option("json and csv give one line for each size.")
@limit_options
def command(
    path: str,
    only: str | None,
    reading: Reading,
    digits: int | None,
    layout: str,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
) -> None:
    """Count the models by their number of true variables.

    A line has a size k, and the count of the models in which exactly k variables are true. With
    weights, that is their total weight.

    \b
    Example:
      ienerve sizes pumps.cnf --only 'failed_*' --digits 3
    """

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        counted = parse_only(only, formula)
        if digits is None:
            texts = list(map(count_text, sizes_of(formula, counted, control).exact()))
        else:
            texts = [
                count_text(e, digits) for e in rounded_sizes(formula, counted, digits, control)
            ]
        end_progress()
        if layout == "text" and sys.stdout.isatty():
            from ie_nerve.cli.render.histogram import print_histogram

            print_histogram(texts, is_weighted=formula.weights is not None)
        else:
            sys.stdout.writelines(_lines(texts, layout))
        sys.stdout.flush()

    run_guarded(path, reading, timeout, memory, jobs, work)


def _lines(texts: Sequence[str], layout: str) -> Iterator[str]:
    if layout == "csv":
        yield "size,count\n"
    yield from (_LINES[layout].format(*each) for each in enumerate(texts))
