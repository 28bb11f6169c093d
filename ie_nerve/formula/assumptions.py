"""Literals and variables as people type them: `3 -7`, `Engine, -Sun roof`, or `1..40`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Formula

_NEGATIONS = ("-", "!", "~")
_WORD = r"""[-!~+]?(?:"[^"]*"|'[^']*')(?![^\s,])|[^\s,]+"""
_NUMBER = r"[0-9]{1,18}"
_RANGE = rf"({_NUMBER})\.\.({_NUMBER})"
# What Kconfig extractors write behind a name.
_TYPED = r"(\S+)\s+(?:\w*bool|boolean|tristate|int|hex|string)(?:\s.*)?"
_SUGGESTIONS = 3

_Names = dict[str, list[int]]  # The literals that have each name.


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
    """The variables that `text` lists, as for assumptions, or in ranges.

    >>> sorted(parse_shown("Engine 4..6", Formula(9, names={1: "Engine"})))
    [1, 4, 5, 6]
    """
    return frozenset(map(abs, _parse(text, formula, "show")))


def by_name(formula: Formula, verb: str) -> Callable[[str], int]:
    """A function from a name to the literal that has it."""
    full = cache(lambda: _grouped(formula.names.items()))
    every = cache(lambda: _every_name(formula))
    return lambda name: _by_name(name, name, full() if name in full() else every(), verb)


def _parse(text: str, formula: Formula, verb: str) -> list[int]:
    """Variables' full names go first, so that no other kind of name changes what they mean."""
    full = _grouped(formula.names.items())
    try:
        return list(_literals(text, formula, full, verb))
    except InputError:
        if (every := _every_name(formula)) == full:
            raise
    return list(_literals(text, formula, every, verb))


def _every_name(formula: Formula) -> _Names:
    opposites = [(-variable, name) for variable, name in formula.opposites.items()]
    typed = ((key, re.fullmatch(_TYPED, name)) for key, name in formula.names.items())
    bare = _grouped((variable, found[1]) for variable, found in typed if found)
    return bare | _grouped(opposites) | _grouped(formula.names.items())


def _grouped(entries: Iterable[tuple[int, str]]) -> _Names:
    names = defaultdict(list)
    for literal, name in entries:
        names[name].append(literal)
    return dict(names)


def _literals(text: str, formula: Formula, names: _Names, verb: str) -> Iterator[int]:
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
        else:
            # A misspelt name may have spaces too, so a message is about all between the commas.
            item = text[:start].rpartition(",")[2] + text[start:].partition(",")[0]
            yield sign * _by_name(term, item.strip(), names, verb)
        first = last + 1


def _range(low: int, high: int, formula: Formula) -> Iterable[int]:
    if low > high:
        raise InputError(f"cannot show {low}..{high}: a range starts at its lower end")
    if formula.numbers is not None:
        return [own for own, number in enumerate(formula.numbers, 1) if low <= number <= high]
    if low < 1 or high > formula.variables:
        raise InputError(f"cannot show {low}..{high}: {formula.describe_variables()}")
    return range(low, high + 1)


def _split_sign(phrase: str, names: _Names) -> tuple[int, str]:
    is_name = phrase in names and not re.fullmatch(_NUMBER, phrase[1:])
    if is_name or len(phrase) == 1 or not phrase.startswith((*_NEGATIONS, "+")):
        return 1, phrase
    return -1 if phrase.startswith(_NEGATIONS) else 1, phrase[1:]


def _by_name(term: str, item: str, names: _Names, verb: str) -> int:
    if term in _NEGATIONS and term not in names:
        raise InputError(f"cannot {verb} {quote(term)}: a sign must touch its variable")
    if term not in names and len(term) > 1 and term[0] == term[-1] and term[0] in "\"'":
        term = term[1:-1]
    if term not in names:
        raise _unknown([term, _split_sign(item, names)[1]], list(names), verb)
    if len(names[term]) > 1:
        numbers = ", ".join(map(str, sorted(names[term])))
        raise InputError(f"cannot {verb} {quote(term)}: it names the variables {numbers}")
    return names[term][0]


def _unknown(readings: list[str], names: list[str], verb: str) -> InputError:
    """The error for whichever reading of an unknown name is closest to a known one."""
    from difflib import SequenceMatcher, get_close_matches

    folded = {name.casefold(): name for name in names}
    best, best_ratio, hint = readings[0], 0.0, ""
    for reading in readings:
        close = get_close_matches(reading.casefold(), folded, _SUGGESTIONS)
        close = close or [name for name in folded if reading.casefold() in name][:_SUGGESTIONS]
        ratio = SequenceMatcher(None, reading.casefold(), close[0]).ratio() if close else 0.0
        if ratio > best_ratio:
            best, best_ratio = reading, ratio
            hint = f"; did you mean {' or '.join(quote(folded[name]) for name in close)}?"
    why = "no variable has this name" if names else "the file has no names ('c 12 Name')"
    if verb == "show" and re.fullmatch(r"[0-9]+[-:][0-9]+", best):
        hint = f"; a range is written {re.sub('[-:]', '..', best)}"
    return InputError(f"cannot {verb} {quote(best)}: {why}{hint}")
