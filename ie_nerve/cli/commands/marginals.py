"""`ienerve marginals`: for each variable, the models in which it is true."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence

import click

from ie_nerve._native import Control
from ie_nerve.cli.exits import note
from ie_nerve.cli.options import FILE, digits_option, limit_options, only_option, reading_options
from ie_nerve.cli.render.listings import csv_name, format_option, printable
from ie_nerve.cli.render.marginal_entries import Entry, exact_entries, rounded_entries
from ie_nerve.cli.running.guarded import EndProgress, run_guarded
from ie_nerve.formula.assumptions import parse_only
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reading import Reading
from ie_nerve.queries.marginals import marginals_of


@click.command("marginals")
@click.argument("path", type=FILE, metavar="FILE|-")
@only_option("Report on just these")
@reading_options
@digits_option
@format_option("json and csv give one line for each variable.")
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
    """Count the models in which each variable is true.

    A line has the variable, its name, that count, and its share of all models. With weights, the
    share is the variable's probability, given that the formula holds.

    \b
    Example:
      ienerve marginals features.cnf --assume 'Electric, -Sun roof'
    """

    def work(formula: Formula, control: Control, end_progress: EndProgress) -> None:
        has_shares, entries = _entries(formula, parse_only(only, formula), digits, control)
        end_progress()
        if not has_shares:
            note("the count is 0, so there are no shares")
        if layout == "text" and sys.stdout.isatty():
            from ie_nerve.cli.render.marginal_table import print_table

            print_table(list(entries), is_weighted=formula.weights is not None)
        elif layout == "text":
            sys.stdout.writelines(_text_lines(entries))
        else:
            lines = _json_lines(entries) if layout == "json" else _csv_lines(entries)
            sys.stdout.buffer.writelines(each.encode(errors="backslashreplace") for each in lines)
        sys.stdout.flush()

    run_guarded(path, reading, timeout, memory, jobs, work)


def _entries(
    formula: Formula, only: Sequence[int], digits: int | None, control: Control
) -> tuple[bool, Iterator[Entry]]:
    """With whether there are shares."""
    if digits is None:
        marginals = marginals_of(formula, control, only=only)
        return marginals.has_shares, exact_entries(marginals.exact(), formula, only)
    from ie_nerve.queries.rounded_marginals import rounded_marginals

    pairs = rounded_marginals(formula, digits, control, only=only)
    return not pairs or pairs[0][1] is not None, rounded_entries(pairs, formula, only, digits)


def _text_lines(entries: Iterable[Entry]) -> Iterator[str]:
    for variable, name, count, share, _ in entries:
        yield f"{variable}\t{printable(name or '')}\t{count}\t{share or ''}\n"


def _csv_lines(entries: Iterable[Entry]) -> Iterator[str]:
    yield "variable,name,count,share\n"
    for variable, name, count, share, _ in entries:
        yield f"{variable},{csv_name(name or '')},{count},{share or ''}\n"


def _json_lines(entries: Iterable[Entry]) -> Iterator[str]:
    """A count is a string, as that of `count` is, since few readers of JSON keep long numbers."""
    from json import dumps

    for variable, name, count, share, _ in entries:
        number = dumps(share) if share is None or share.endswith("i") else share
        yield (
            f'{{"variable": {variable}, "name": {dumps(name)}, '
            f'"count": "{count}", "share": {number}}}\n'
        )
