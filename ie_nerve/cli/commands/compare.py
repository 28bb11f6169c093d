"""`ienerve compare`: our count beside those of other counters."""

from __future__ import annotations

import json
import os
import sys
from collections import Counter

import click

from ie_nerve.batches.count_text import count_text
from ie_nerve.batches.discovery import find_formulas
from ie_nerve.batches.names import to_line, to_unicode
from ie_nerve.batches.task import FileTask, Options
from ie_nerve.cli.exits import BAD_INPUT, DONE, LIMIT, MISMATCH, gravest, note
from ie_nerve.cli.options import FILE, reading_options, seconds, size
from ie_nerve.cli.render import numbers
from ie_nerve.cli.render.wrapping import terminal_width, wrapped
from ie_nerve.comparing.answers import Answer
from ie_nerve.comparing.comparison import Entry, compare, summarise
from ie_nerve.comparing.peers.counters import PEERS
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.reading import Reading

_COLOURS = {"agree": "green", "mismatch": "red", "inconclusive": "yellow"}
_EXIT_STATUS = {"agree": DONE, "mismatch": MISMATCH, "inconclusive": LIMIT, "bad": BAD_INPUT}
_FLOATING_DIGITS = 12


@click.command("compare", short_help="Check our counts against those of other counters.")
@click.argument("paths", metavar="FILE|FOLDER|- ...", type=FILE, nargs=-1, required=True)
@click.option(
    "--against",
    type=click.Choice(["pysat", *PEERS]),
    multiple=True,
    default=["pysat"],
    help="Repeat it for several. All but pysat need ienerve[peers].  [default: pysat]",
)
@click.option(
    "--timeout",
    type=seconds,
    metavar="SECONDS",
    default=10,
    show_default=True,
    help="Time for each counter on each file.",
)
@click.option(
    "--memory",
    type=size,
    metavar="SIZE",
    help="Memory for ienerve and each peer.  [default: what is free]",
)
@click.option(
    "--cap",
    type=click.IntRange(min=1),
    metavar="N",
    default=100_000,
    help="The most models that pysat lists.  [default: 100000]",
)
@reading_options
@click.option(
    "--format",
    "layout",
    type=click.Choice(["text", "json"]),
    default="text",
    help="json gives one line for each file and counter.  [default: text]",
)
def command(
    paths: tuple[str, ...],
    against: tuple[str, ...],
    timeout: float,
    memory: int | None,
    cap: int,
    reading: Reading,
    layout: str,
) -> None:
    """Check our counts against model enumeration, or against other counters.

    The exit status is 1 for a mismatch, 2 for a bad file or a missing counter, and 3 where a
    comparison is inconclusive, as at the cap or the time limit.

    \b
    Examples:
      ienerve compare formula.cnf
      ienerve compare benchmarks --against ganak --against d4 --timeout 60
    """
    others = list(dict.fromkeys(against))
    tally: Counter[str] = Counter()
    for path in find_formulas(paths):
        task = FileTask(path, Options(reading=reading))
        name = task.name
        try:
            formula = task.read(note)
        except InputError as error:
            note(str(error))
            if layout == "json":
                click.echo(_json(name, Entry("ienerve", Answer("error", note=str(error)), None)))
            tally["bad"] += 1
            continue
        if layout == "text":
            click.echo(to_line(name))
        entries = []
        for entry in compare(formula, others, seconds=timeout, memory=memory, cap=cap):
            click.echo(_text(entry) if layout == "text" else _json(name, entry))
            entries.append(entry)
        tally[summarise(entries)] += 1

    if layout == "text":
        parts = (f"{tally[each]} {each}" for each in _EXIT_STATUS if tally[each])
        click.echo(f"{tally.total()} file{'s' * (tally.total() != 1)}: {', '.join(parts)}")
    missing = [BAD_INPUT for each in others if each in PEERS and not PEERS[each].is_installed]
    sys.exit(gravest([*missing, *(_EXIT_STATUS[each] for each in tally)]))


def _text(entry: Entry) -> str:
    counter, answer, verdict = entry
    time = "" if answer.seconds is None else f"{answer.seconds:.3f} s"
    word = f"{verdict or '':12}"
    if verdict and not os.environ.get("NO_COLOR"):
        word = click.style(word, fg=_COLOURS[verdict])
    start, width = f"  {counter:7} {time:>10}  {word}  ", terminal_width(sys.stdout)
    if width is None:
        return start + _describe(answer, None)
    # Colours take no room, so the line is broken before they go in.
    blank = "." * len(click.unstyle(start))
    line = wrapped(blank + _describe(answer, width - len(blank)), width, len(blank))
    return start + line.removeprefix(blank)


def _describe(answer: Answer, room: int | None) -> str:
    """`room` is what a terminal's line has left. A pipe gets every digit."""
    if answer.count is None:
        return to_line(answer.note)
    text = count_text(answer.count)
    if answer.tolerance:
        value = numbers.as_decimal(text, _FLOATING_DIGITS)
        return f"{value} (floating point, tolerance {answer.tolerance:g})"
    decimal = numbers.value_of_long_fraction(text)
    if room is None:
        return f"{text} (about {decimal})" if decimal else text
    if decimal or len(text) > room:
        return f"{numbers.as_decimal(text, _FLOATING_DIGITS)} (exact, shown rounded)"
    return text


def _json(file: str, entry: Entry) -> str:
    counter, answer, verdict = entry
    record = {
        "file": to_unicode(file),
        "counter": counter,
        "status": answer.status,
        "count": None if answer.count is None else count_text(answer.count),
        "tolerance": answer.tolerance,
        "seconds": None if answer.seconds is None else round(answer.seconds, 6),
        "verdict": verdict,
        "note": answer.note,
    }
    return json.dumps(record)
