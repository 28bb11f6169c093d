"""`ienerve combinatorics`: the paper's words, maps and compositions."""

from __future__ import annotations

import re
from collections.abc import Callable

import click

from ie_nerve.combinatorics.compositions import bounded_compositions
from ie_nerve.combinatorics.expansion import Expansion
from ie_nerve.combinatorics.maps import Kind, restricted_maps
from ie_nerve.combinatorics.words import avoiding_permutations
from ie_nerve.formula.digits import to_text
from ie_nerve.formula.errors import InputError, quote

MOST_LETTERS = 100_000  # Their factorial has half a million digits.
_NUMBER = r"\s*[0-9]{1,100}\s*"

_stats = click.option(
    "--stats", is_flag=True, help="Tell on stderr how many of the 2^h terms were needed."
)


@click.group("combinatorics", short_help="Count permutations, maps and compositions.")
def command() -> None:
    """Count permutations, maps and compositions under constraints.

    \b
    Example:
      ienerve combinatorics words 9 123 923 9541
    """


@command.command(short_help="Count the permutations that avoid some words.")
@click.argument("letters", metavar="N")
@click.argument("forbidden", metavar="WORD...", nargs=-1)
@_stats
def words(letters: str, forbidden: tuple[str, ...], stats: bool) -> None:
    """Count the permutations of 1..N in which no WORD occurs as a block.

    Each digit of a WORD is a letter. For letters above 9, separate them by commas: 10,11,3.

    \b
    Example:
      ienerve combinatorics words 9 123 923 9541 3716 379 649
    """
    size = _size(letters, "N")
    parsed = [_word(each, size) for each in forbidden]
    _report(lambda: avoiding_permutations(size, parsed), stats)


@command.command(short_help="Count the maps that avoid some assignments.")
@click.argument("domain", metavar="M")
@click.argument("codomain", metavar="N")
@click.option(
    "--kind",
    type=click.Choice(["all", "injective", "surjective"]),
    default="all",
    show_default=True,
    help="Which maps to count. Permutations are the injective maps with M = N.",
)
@click.option(
    "--forbid",
    metavar="X=Y[,X=Y...]",
    multiple=True,
    help="Leave out the maps that send each of these X to its Y. May be repeated.",
)
@_stats
def maps(domain: str, codomain: str, kind: Kind, forbid: tuple[str, ...], stats: bool) -> None:
    """Count the maps from 1..M to 1..N under which no forbidden rule holds.

    \b
    Example:
      ienerve combinatorics maps 10 10 --kind injective --forbid 3=1,4=2 --forbid 1=5
    """
    sizes = _size(domain, "M"), _size(codomain, "N")
    rules = [_rule(each) for each in forbid]
    _report(lambda: restricted_maps(*sizes, kind, rules), stats)


@command.command(short_help="Count the ordered sums of bounded parts.")
@click.argument("total")
@click.option(
    "--below",
    metavar="A,B,...",
    required=True,
    help="One bound for each part. A part is at least 0 and below its bound.",
)
@_stats
def compositions(total: str, below: str, stats: bool) -> None:
    """Count the ways to write TOTAL as an ordered sum of bounded parts.

    \b
    Example:
      ienerve combinatorics compositions 9 --below 7,4,3,3,2,2
    """
    number = _number(total, "TOTAL")
    bounds = [_number(each, "a bound") for each in below.split(",")]
    _report(lambda: bounded_compositions(number, bounds), stats)


def _number(text: str, what: str) -> int:
    if not re.fullmatch(_NUMBER, text):
        raise InputError(f"{what} must be a whole number of up to 100 digits, not {quote(text)}")
    return int(text)


def _size(text: str, what: str) -> int:
    size = _number(text, what)
    if size > MOST_LETTERS:
        raise InputError(f"{what} is past the limit of {MOST_LETTERS:,}")
    return size


def _word(text: str, letters: int) -> list[int]:
    if re.fullmatch(f"({_NUMBER},)+({_NUMBER})?", text):
        return [int(letter) for letter in text.split(",") if letter]
    if not re.fullmatch("[0-9]+", text):
        raise InputError(f"{quote(text)} is no word; write its letters as 9541 or as 10,11,3")
    if "0" in text and letters > 9:
        raise InputError(f"{quote(text)} has the letter 0; write letters above 9 as 10,11,3")
    return [int(letter) for letter in text]


def _rule(text: str) -> list[tuple[int, int]]:
    pairs = [re.fullmatch(f"({_NUMBER})=({_NUMBER})", each) for each in text.split(",")]
    if None in pairs:
        raise InputError(f"{quote(text)} is no rule; write it as 3=1 or as 3=1,4=2")
    return [(int(pair[1]), int(pair[2])) for pair in pairs if pair]


def _report(pose: Callable[[], Expansion], stats: bool) -> None:
    try:
        expansion = pose()
    except ValueError as error:
        raise InputError(str(error)) from None
    click.echo(to_text(expansion.count()))
    if stats:
        constraints, (nonzero, collected) = expansion.graph.order, expansion.terms()
        in_all = f"2^{constraints}" + (f" = {1 << constraints}" if constraints <= 64 else "")
        needed = f"{to_text(nonzero)} of {in_all} terms are not zero"
        click.echo(f"{needed}; Upgrade A collects them into {collected}", err=True)
