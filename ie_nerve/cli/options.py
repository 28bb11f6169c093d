"""The options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any, TypeVar

import click

from ie_nerve.formula import ceilings
from ie_nerve.formula.directives import MODES
from ie_nerve.formula.reading import Reading
from ie_nerve.formula.variables import Variables

_Command = TypeVar("_Command", bound=Callable[..., Any])

_LEAST_MEMORY = 32 << 20
_MOST_MEMORY = 1 << 60
_MOST_JOBS = 4096

# It only tells a shell what to complete. A bad name gets our own message.
FILE = click.Path(readable=False)


def seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < float("inf"):
            return float(text)
    raise click.BadParameter(f"{text!r} is no number of seconds above 0, such as 60 or 0.5")


def size(text: str) -> int:
    """Bytes, from a number and a unit. Units are powers of 1024.

    >>> size("200M") == 200 * 2**20, size("1.5 GB") == size("1536MiB")
    (True, True)
    """
    found = re.fullmatch(r"(?ai)(\d{1,20}(?:\.\d*)?) ?(?:([kmgt])i?)?b?", text.strip())
    if not found:
        raise click.BadParameter(f"{text!r} is no size, such as 500M or 4G")
    amount = int(float(found[1]) * 1024 ** " kmgt".index((found[2] or " ").lower()))
    if amount < _LEAST_MEMORY:
        hint = "" if found[2] else f"; for megabytes, write {found[1]}M"
        raise click.BadParameter(f"at least {_LEAST_MEMORY >> 20}M is needed{hint}")
    return min(amount, _MOST_MEMORY)


def _variables(text: str) -> Variables:
    if text == "used":
        return "used"
    if re.fullmatch("[0-9]{1,18}", text) and int(text) <= ceilings.VARIABLES:
        return int(text)
    raise click.BadParameter(
        f"{text!r} is neither 'used' nor a number up to {ceilings.VARIABLES:,}"
    )


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds --mode, --assume, --show, --variables and --strict, as the one argument `reading`."""

    @click.option(
        "--mode",
        type=click.Choice(MODES),
        help="Plain, weighted, projected, or both.  [default: as the file says]",
    )
    @click.option(
        "--assume",
        metavar="LITERALS",
        multiple=True,
        help="Take only the models with these literals, by number or name: '3 -7'.",
    )
    @click.option(
        "--show",
        metavar="VARIABLES",
        multiple=True,
        help="Project on these, by number, range, name or pattern: '1..40 opt_*'."
        "  [default: the file's]",
    )
    @click.option(
        "--variables",
        type=_variables,
        metavar="N|used",
        help="Their number, or just those that occur.  [default: as the header says]",
    )
    @click.option("--strict", is_flag=True, help="Refuse a file that would get a warning.")
    @wraps(command)
    def with_reading(
        mode: str | None,
        assume: tuple[str, ...],
        show: tuple[str, ...],
        variables: Variables | None,
        strict: bool,
        **others: Any,
    ) -> Any:
        if show and mode and "p" not in mode:
            raise click.UsageError(f"--show projects, and --mode {mode} does not; use p{mode}")
        if show and not "".join(show).replace(",", "").strip():
            raise click.UsageError("--show lists nothing; to project on no variable, write 0")
        shown = ", ".join(show) if show else None
        return command(reading=Reading(mode, ", ".join(assume), shown, variables, strict), **others)

    return with_reading


def only_option(meaning: str) -> Callable[[_Command], _Command]:
    """Adds --only, whose lists come as one text."""

    def joined(_context: click.Context, _option: object, lists: tuple[str, ...]) -> str | None:
        if lists and not "".join(lists).replace(",", "").strip():
            raise click.UsageError("--only lists nothing")
        return ", ".join(lists) if lists else None

    return click.option(
        "--only",
        metavar="VARIABLES",
        multiple=True,
        callback=joined,
        help=f"{meaning}, listed as for --show. Nothing is projected.",
    )


def digits_option(command: _Command) -> _Command:
    return click.option(
        "--digits",
        type=click.IntRange(1, ceilings.DIGITS),
        metavar="N",
        help="Round to a decimal of N significant digits, all proven. That can be far "
        "quicker.  [default: exact]",
    )(command)


def limit_options(command: _Command) -> _Command:
    """Adds --timeout, --memory and --jobs."""
    timeout = click.option("--timeout", type=seconds, help="Time for each file, with reading.")
    memory = click.option(
        "--memory",
        type=size,
        help="Resident memory for each file, such as 500M or 4G.  [default: what is free]",
    )
    jobs = click.option(
        "--jobs",
        type=click.IntRange(1, _MOST_JOBS),
        metavar="N",
        help="Threads for one file, or processes for several.  [default: all cores]",
    )
    return timeout(memory(jobs(command)))
