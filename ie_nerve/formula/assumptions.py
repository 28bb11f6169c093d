"""Assumptions as people type them: `3 -7`, or `Engine, -Sun roof`."""

from __future__ import annotations

import re
from collections import defaultdict

from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Formula

__all__ = ["parse_assumptions"]

_NEGATIONS = ("-", "!", "~")
_WORD = r"""[-!~+]?(?:"[^"]*"|'[^']*')(?![^\s,])|[^\s,]+"""
_NUMBER = r"[0-9]{1,18}"
_SUGGESTIONS = 3


def parse_assumptions(text: str, formula: Formula) -> list[int]:
    """The literals that `text` lists by number or by name, separated by commas or spaces.

    `-`, `!` or `~` negates. Of the names that fit at a place, the longest is taken, so one with
    spaces needs no quotes. A number is a variable's number unless it is quoted. Raises InputError.

    >>> car = Formula(3, names={1: "Engine", 2: "Sun roof"})
    >>> parse_assumptions("Engine, -Sun roof 3", car)
    [1, -2, 3]
    """
    variables: defaultdict[str, list[int]] = defaultdict(list)
    for variable, name in formula.names.items():
        variables[name].append(variable)
    longest = max(map(len, variables), default=0) + len("-")

    words = list(re.finditer(_WORD, text))
    if words and words[-1][0] == "0":  # The closing 0 of DIMACS.
        words.pop()
    literals = []
    first = 0
    while first < len(words):
        start, last = words[first].start(), first
        for later in range(first + 1, len(words)):
            phrase = text[start : words[later].end()]
            if len(phrase) > longest:
                break
            if _split_sign(phrase, variables)[1] in variables:
                last = later
        sign, term = _split_sign(text[start : words[last].end()], variables)
        # A misspelt name may have spaces too, so a message is about all between the commas.
        item = text[:start].rpartition(",")[2] + text[start:].partition(",")[0]
        literals.append(sign * _variable(term, item.strip(), variables, formula))
        first = last + 1
    return literals


def _split_sign(phrase: str, variables: dict[str, list[int]]) -> tuple[int, str]:
    is_name = phrase in variables and not re.fullmatch(_NUMBER, phrase[1:])
    if is_name or len(phrase) == 1 or not phrase.startswith((*_NEGATIONS, "+")):
        return 1, phrase
    return -1 if phrase.startswith(_NEGATIONS) else 1, phrase[1:]


def _variable(term: str, item: str, variables: dict[str, list[int]], formula: Formula) -> int:
    if re.fullmatch(_NUMBER, term):
        if not 1 <= int(term) <= formula.variables:
            raise InputError(f"cannot assume {term}: the variables are 1 to {formula.variables}")
        return int(term)
    if term in _NEGATIONS and term not in variables:
        raise InputError(f"cannot assume {quote(term)}: a sign must touch its variable")
    if term not in variables and len(term) > 1 and term[0] == term[-1] and term[0] in "\"'":
        term = term[1:-1]
    if term not in variables:
        raise _unknown([term, _split_sign(item, variables)[1]], list(variables))
    if len(variables[term]) > 1:
        numbers = ", ".join(map(str, sorted(variables[term])))
        raise InputError(f"cannot assume {quote(term)}: it names the variables {numbers}")
    return variables[term][0]


def _unknown(readings: list[str], names: list[str]) -> InputError:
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
    return InputError(f"cannot assume {quote(best)}: {why}{hint}")
