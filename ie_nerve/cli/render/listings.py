"""Prints samples, models and rows, one a line, and variables' names as text."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, TypeVar

import click

from ie_nerve._native.assignments import Speller
from ie_nerve.batches.names import FORMULA_STARTS
from ie_nerve.compiled.rows import Block
from ie_nerve.formula.formula import Formula

_Command = TypeVar("_Command", bound=Callable[..., Any])


def format_option(meaning: str) -> Callable[[_Command], _Command]:
    choices = click.Choice(["text", "json", "csv"])
    return click.option(
        "--format", "layout", type=choices, default="text", help=f"{meaning}  [default: text]"
    )


def printable(name: str) -> str:
    """Escapes what would break a line or steer a terminal."""
    if name.isprintable():
        return name
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in name)


def csv_name(name: str) -> str:
    """A cell that a spreadsheet takes for text: an apostrophe keeps it from running the name.

    >>> print(csv_name("Sun roof"), csv_name("=1+1"), csv_name('17", alloy'))
    Sun roof '=1+1 "17"", alloy"
    """
    text = printable(name)
    if text.startswith((*FORMULA_STARTS, " ", "'")):
        text = f"'{text}"
    # Where a semicolon separates the cells, it could start one with a formula.
    return '"' + text.replace('"', '""') + '"' if set(text) & set('",;') else text


def _write(text: bytes) -> None:
    sys.stdout.buffer.write(text)
    sys.stdout.buffer.flush()


def print_blocks(
    blocks: Iterable[Block],
    formula: Formula,
    layout: str,
    as_rows: bool,
    end_progress: Callable[[], None],
) -> None:
    blocks = iter(blocks)
    first = next(blocks, Block(0, b""))
    end_progress()
    print_header(formula, layout)
    speller = speller_of(formula, layout, as_rows)
    for block in chain([first], blocks):
        _write(speller.spell(block.rows, block.cells))


def print_header(formula: Formula, layout: str) -> None:
    """Only CSV has one."""
    if layout == "csv":
        names = (formula.names.get(v, str(formula.original(v))) for v in formula.shown_variables)
        _write(f"{','.join(map(csv_name, names))}\n".encode(errors="backslashreplace"))


def speller_of(formula: Formula, layout: str, as_rows: bool) -> Speller:
    numbers = [formula.original(each) for each in formula.shown_variables]
    separator = b" " if layout == "text" else b","
    words = [
        (separator if place else b"") + b"%d" % word
        for place, number in enumerate(numbers)
        for word in ((0, 1, 2) if as_rows or layout == "csv" else (-number, number, 0))
    ]
    if layout == "json":
        return Speller(b"[", words, b"]\n")
    if layout == "csv" or as_rows:
        return Speller(b"", words, b"\n")
    return Speller(b"", words, b" 0\n" if numbers else b"0\n")
