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
        literals.append(sign * _variable(term, variables, formula))
        first = last + 1
    return literals


def _split_sign(phrase: str, variables: dict[str, list[int]]) -> tuple[int, str]:
    is_name = phrase in variables and not re.fullmatch(_NUMBER, phrase[1:])
    if is_name or len(phrase) == 1 or not phrase.startswith((*_NEGATIONS, "+")):
        return 1, phrase
    return -1 if phrase.startswith(_NEGATIONS) else 1, phrase[1:]


def _variable(term: str, variables: dict[str, list[int]], formula: Formula) -> int:
    if re.fullmatch(_NUMBER, term):
        if not 1 <= int(term) <= formula.variables:
            raise InputError(f"cannot assume {term}: the variables are 1 to {formula.variables}")
        return int(term)
    if term not in variables and len(term) > 1 and term[0] == term[-1] and term[0] in "\"'":
        term = term[1:-1]
    if term not in variables:
        raise InputError(f"cannot assume {quote(term)}: {_why_unknown(term, list(variables))}")
    if len(variables[term]) > 1:
        numbers = ", ".join(map(str, sorted(variables[term])))
        raise InputError(f"cannot assume {quote(term)}: it names the variables {numbers}")
    return variables[term][0]


def _why_unknown(term: str, names: list[str]) -> str:
    from difflib import get_close_matches

    if not names:
        return "it is no variable's number, and the file has no names ('c 12 Name')"
    folded = {name.casefold(): name for name in names}
    close = get_close_matches(term.casefold(), folded, _SUGGESTIONS)
    close = close or [name for name in folded if term.casefold() in name][:_SUGGESTIONS]
    hint = " or ".join(quote(folded[name]) for name in close)
    return "no variable has this name" + (f"; did you mean {hint}?" if close else "")
