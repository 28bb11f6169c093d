"""The five ways to write weights, and what each says of a literal that it leaves out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Generic, TypeVar

from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.header import parse_literals
from ie_nerve.formula.numerals import ExactWeight, of_parts, parse_number, parse_real

Weights = dict[int, tuple[ExactWeight, ExactWeight]]
Lines = list[tuple[int, bytes]]  # A line's number, and its text after the keywords.
_Weight = TypeVar("_Weight", bound=ExactWeight, covariant=True)

_ONE = Fraction(1)


class _Given(Generic[_Weight]):
    """The weight of each literal, and the first line that gives it."""

    def __init__(self, weights: Mapping[int, _Weight], lines: Mapping[int, int]) -> None:
        self.weights, self.lines = weights, lines


def competition_weights(lines: Lines, declared: int | None) -> Weights:
    """`c p weight LITERAL W 0`. A lone weight in [0, 1] leaves 1 - W to the other literal."""
    return _complemented(_by_literal(lines, declared, _any_weight))


def waps_weights(lines: Lines, declared: int | None) -> Weights | None:
    """`w LITERAL W`, where a lone weight leaves 1 - W. None if WAPS cannot have been meant."""
    given = _by_literal(lines, declared, _real_weight)
    lone = (weight for literal, weight in given.weights.items() if -literal not in given.weights)
    is_closed = any(len(text.split()) > 2 for _, text in lines)
    return None if is_closed or not all(0 <= each <= 1 for each in lone) else _complemented(given)


def _complemented(given: _Given[ExactWeight]) -> Weights:
    """Pairs of the same two objects are one object, so that `distinct_pairs` finds few."""
    weights = dict(given.weights)
    complements: dict[int, Fraction] = {}
    for literal, weight in given.weights.items():
        if -literal not in weights:
            if id(weight) not in complements:
                complements[id(weight)] = complement(literal, weight, given.lines[literal])
            weights[-literal] = complements[id(weight)]
    variables = dict.fromkeys(map(abs, weights))
    true, false = ([weights[sign * each] for each in variables] for sign in (1, -1))
    keys = zip(map(id, true), map(id, false), strict=True)
    pairs: dict[tuple[int, int], tuple[ExactWeight, ExactWeight]] = {}
    shared = map(pairs.setdefault, keys, zip(true, false, strict=True))
    return dict(zip(variables, shared, strict=True))


def complement(literal: int, weight: ExactWeight, line: int | None) -> Fraction:
    """The weight of the opposite of a literal, where it has none of its own."""
    if weight.imag or not 0 <= weight.real <= 1:
        cause = f"literal {-literal} has no weight, and that of {literal} is not in [0, 1]"
        raise InputError(cause, line=line)
    return 1 - weight.real


def literal_weights(lines: Lines, declared: int | None) -> Weights:
    """The 2020 competition's `w LITERAL W 0`. A literal that is not listed weighs 1."""
    given = _by_literal(lines, declared, _real_weight).weights
    return {v: (given.get(v, _ONE), given.get(-v, _ONE)) for v in map(abs, given)}


def cachet_weights(lines: Lines, declared: int | None) -> Weights:
    """`w VARIABLE P`, for P and 1 - P; -1 stands for 1 and 1. Holds the listed variables only."""
    weights: Weights = {}
    given = _by_literal(lines, declared, _real_weight)
    for variable, weight in given.weights.items():
        if weight != -1 and not 0 <= weight <= 1:
            raise InputError("a Cachet weight must be in [0, 1], or -1", line=given.lines[variable])
        weights[variable] = (_ONE, _ONE) if weight == -1 else (weight, 1 - weight)
    return weights


def minic2d_weights(lines: Lines, variables: int) -> Weights:
    """`c weights W1 W-1 W2 W-2 ...`, with both literals of every variable."""
    numbers = [parse_real(word, line) for line, text in lines for word in text.split()]
    if len(numbers) == 2 * variables + 1 and numbers[-1] == 0:
        numbers.pop()
    if len(numbers) != 2 * variables:
        cause = f"{len(numbers)} weights, but {variables} variables need {2 * variables}"
        raise InputError(cause, line=lines[-1][0])
    return dict(enumerate(zip(numbers[::2], numbers[1::2], strict=True), start=1))


def _real_weight(words: list[bytes], line: int) -> Fraction:
    """`W [0]`."""
    if words[1:] not in ([], [b"0"]):
        raise InputError(f"{quote(b' '.join(words))} is not one real weight", line=line)
    return parse_real(words[0], line)


def _any_weight(words: list[bytes], line: int) -> ExactWeight:
    """`W [0]`, where W may be a complex sum, or `REAL IMAGINARY 0`."""
    is_closed = len(words) > 1 and words[-1] == b"0"
    words = words[:-1] if is_closed else words
    if len(words) == 1 or words[-1].endswith((b"i", b"j", b"j)")):
        return parse_number(b" ".join(words), line)
    if len(words) == 2 and is_closed:
        return of_parts(parse_real(words[0], line), parse_real(words[1], line))
    cause = f"{quote(b' '.join(words))} is not a weight; expected 'W 0' or 'REAL IMAGINARY 0'"
    raise InputError(cause, line=line)


def _by_literal(
    lines: Lines, declared: int | None, parse: Callable[[list[bytes], int], _Weight]
) -> _Given[_Weight]:
    """A network has hundreds of thousands of lines, so each step takes all of them at once."""
    numbers, parts = [line for line, _ in lines], [text.split(None, 1) for _, text in lines]
    if min(map(len, parts), default=2) < 2:
        line, text = next(each for each in lines if len(each[1].split()) < 2)
        raise InputError(f"{quote(text)} is not a literal and a weight", line=line)
    literals = parse_literals([words[0] for words in parts], declared, numbers)
    texts = [words[1] for words in parts]
    first_lines = dict(zip(reversed(texts), reversed(numbers), strict=True))
    parsed = {text: parse(text.split(), first_lines[text]) for text in dict.fromkeys(texts)}
    weights = list(map(parsed.__getitem__, texts))
    given = _Given(
        dict(zip(literals, weights, strict=True)),
        dict(zip(reversed(literals), reversed(numbers), strict=True)),
    )
    if len(given.weights) < len(lines):
        first: dict[int, _Weight] = {}
        for literal, weight, line in zip(literals, weights, numbers, strict=True):
            if first.setdefault(literal, weight) != weight:
                cause = f"literal {literal} has a different weight on line {given.lines[literal]}"
                raise InputError(cause, line=line)
    return given
