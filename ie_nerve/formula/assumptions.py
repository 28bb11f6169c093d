"""Literals and variables as people type them: `3 -7`, `Engine, -Sun roof`, `1..40` or `opt_*`."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache

from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.names import (
    Names,
    every_name,
    full_names,
    is_pattern,
    literal_named,
    matching,
)

_NEGATIONS = ("-", "!", "~")
_WORD = r"""[-!~+]?(?:"[^"]*"|'[^']*')(?![^\s,])|[^\s,]+"""
_NUMBER = r"[0-9]{1,18}"
_RANGE = rf"({_NUMBER})\.\.({_NUMBER})"
_LONGEST_PATTERN = 16  # In words.


def parse_assumptions(text: str, formula: Formula) -> list[int]:
    """The literals that `text` lists by number or by name, separated by commas or spaces.

    `-`, `!` or `~` negates. Of the names that fit at a place, the longest is taken, so one with
    spaces needs no quotes. A number is a variable's number unless it is quoted. Raises InputError.

    >>> car = Formula(3, names={1: "Engine", 2: "Sun roof"})
    >>> parse_assumptions("Engine, -Sun roof 3", car)
    [1, -2, 3]
    """
    return _parse(text, formula, "assume")


def parse_shown(text: str, formula: Formula) -> frozenset[int]:
    """The variables that `text` lists, as for assumptions, or by ranges and patterns.

    >>> sorted(parse_shown("Eng* 4..6", Formula(9, names={1: "Engine"})))
    [1, 4, 5, 6]
    """
    return frozenset(map(abs, _parse(text, formula, "show")))


def parse_only(text: str | None, formula: Formula) -> Sequence[int]:
    """The variables to report on, in ascending order: those of `text`, or all shown ones."""
    if text is None:
        return formula.shown_variables
    return among_shown(parse_shown(text, formula), formula)


def among_shown(variables: Iterable[int], formula: Formula) -> list[int]:
    listed = sorted(set(variables))
    if formula.shown is not None and (hidden := [e for e in listed if e not in formula.shown]):
        raise InputError(
            f"cannot report on {formula.describe_some(hidden)}, hidden by the projection"
        )
    return listed


def by_name(formula: Formula, verb: str) -> Callable[[str], list[int]]:
    """A function from a name to its literal. To show, a pattern may stand for several."""
    full, every = cache(lambda: full_names(formula)), cache(lambda: every_name(formula))

    def literals(name: str) -> list[int]:
        names = full() if name in full() else every()
        if verb == "show" and name not in names and (found := matching(name, names)):
            return found
        return [literal_named(name, names, verb)]

    return literals


def _parse(text: str, formula: Formula, verb: str) -> list[int]:
    """Full names go first and patterns last, so that nothing changes what a name means."""
    with suppress(InputError):
        return list(_literals(text, formula, full_names(formula), verb))
    every = every_name(formula)
    try:
        return list(_literals(text, formula, every, verb))
    except InputError:
        if verb != "show" or not is_pattern(text):
            raise
    return list(_literals(text, formula, every, verb, with_patterns=True))


def _literals(
    text: str, formula: Formula, names: Names, verb: str, with_patterns: bool = False
) -> Iterator[int]:
    longest = max(map(len, names), default=0) + len("-")
    words = list(re.finditer(_WORD, text))
    if words and words[-1][0] == "0":  # The closing 0 of DIMACS.
        words.pop()
    first = 0
    while first < len(words):
        start, last = words[first].start(), first
        for later in range(first + 1, len(words)):
            phrase = text[start : words[later].end()]
            if len(phrase) > longest:
                break
            if _split_sign(phrase, names)[1] in names:
                last = later
        if with_patterns and (pattern := _pattern(text, words[first : first + _LONGEST_PATTERN])):
            length, term = pattern
            if first + length > last and term not in names and (found := matching(term, names)):
                yield from found
                first += length
                continue
        phrase = text[start : words[last].end()]
        sign, term = _split_sign(phrase, names)
        if verb == "show" and sign < 0:
            raise InputError(f"cannot show {quote(phrase)}: a projection lists variables")
        if verb == "show" and (ends := re.fullmatch(_RANGE, term)):
            yield from _range(int(ends[1]), int(ends[2]), formula)
        elif re.fullmatch(_NUMBER, term):
            if not (variable := formula.own(int(term))):
                raise InputError(f"cannot {verb} {term}: {formula.describe_variables()}")
            yield sign * variable
        elif term in _NEGATIONS and term not in names:
            raise InputError(f"cannot {verb} {quote(term)}: a sign must touch its variable")
        else:
            # A misspelt name may have spaces too, so a message is about all between the commas.
            item = text[:start].rpartition(",")[2] + text[start:].partition(",")[0]
            whole = _split_sign(item.strip(), names)[1]
            yield sign * literal_named(
                term if term in names else _unquoted(term), names, verb, [whole]
            )
        first = last + 1


def _pattern(text: str, words: Sequence[re.Match[str]]) -> tuple[int, str] | None:
    """The number of words and the text of the pattern that may start with these words.

    It ends with the first word that has a wildcard, unless a later one closes its brackets.
    """
    phrases = (text[words[0].start() : each.end()] for each in words)
    patterns = [(size, _unquoted(each)) for size, each in enumerate(phrases, 1) if is_pattern(each)]
    closed = (each for each in patterns if _open_brackets(each[1]) <= 0)
    return next(closed, patterns[0]) if patterns else None


def _open_brackets(text: str) -> int:
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def _range(low: int, high: int, formula: Formula) -> Iterable[int]:
    if low > high:
        raise InputError(f"cannot show {low}..{high}: a range starts at its lower end")
    if formula.numbers is not None:
        return [own for own, number in enumerate(formula.numbers, 1) if low <= number <= high]
    if low < 1 or high > formula.variables:
        raise InputError(f"cannot show {low}..{high}: {formula.describe_variables()}")
    return range(low, high + 1)


def _split_sign(phrase: str, names: Names) -> tuple[int, str]:
    is_name = phrase in names and not re.fullmatch(_NUMBER, phrase[1:])
    if is_name or len(phrase) == 1 or not phrase.startswith((*_NEGATIONS, "+")):
        return 1, phrase
    return -1 if phrase.startswith(_NEGATIONS) else 1, phrase[1:]


def _unquoted(term: str) -> str:
    return term[1:-1] if len(term) > 1 and term[0] == term[-1] and term[0] in "\"'" else term
