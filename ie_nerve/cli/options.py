"""The options that several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])

_LEAST_MEMORY = 32 << 20
_MOST_MEMORY = 1 << 60
_MOST_JOBS = 4096


def seconds(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < float("inf"):
            return float(text)
    raise ValueError(f"{text!r} is no number of seconds above 0, such as 60 or 0.5")


def size(text: str) -> int:
    """Bytes, from a number and a unit. Units are powers of 1024.

    >>> size("200M") == 200 * 2**20, size("1.5 GB") == size("1536MiB")
    (True, True)
    """
    found = re.fullmatch(r"(?ai)(\d{1,20}(?:\.\d*)?) ?(?:([kmgt])i?)?b?", text.strip())
    if not found:
        raise ValueError(f"{text!r} is no size, such as 500M or 4G")
    amount = int(float(found[1]) * 1024 ** " kmgt".index((found[2] or " ").lower()))
    if amount < _LEAST_MEMORY:
        hint = "" if found[2] else f"; for megabytes, write {found[1]}M"
        raise ValueError(f"at least {_LEAST_MEMORY >> 20}M is needed{hint}")
    return min(amount, _MOST_MEMORY)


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
