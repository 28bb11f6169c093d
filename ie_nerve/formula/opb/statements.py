"""The grammar of OPB's statements, each of which ends in a semicolon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ie_nerve.formula.cardinalities import constraint
from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Cardinality
from ie_nerve.formula.opb.words import Literals, Numbers, split_literal

TOKEN = re.compile(
    rb"""(?x)
      [+;*-] | [<>=!]+
    | (?i:min|max|soft|preserved) \s* :
    | \d+ (?= ~?x\d )                          # The coefficient of `3x1`.
    | ~?x-?\d+ (?= [+-] )                      # The first literal of `x1-x2`.
    | ~?"[^"]*"
    | [^\s;*<>=!]+
    """
)

# Each relation as one that `constraint` takes, and what that adds to the bound.
_RELATIONS = {
    b">=": (">=", 0),
    b"<=": ("<=", 0),
    b"=": ("=", 0),
    b"==": ("=", 0),
    b">": (">=", 1),
    b"<": ("<=", -1),
    "≥".encode(): (">=", 0),
    "≤".encode(): ("<=", 0),
}
_UNSUPPORTED = {
    **dict.fromkeys((b"!=", b"<>", "≠".encode()), "the relation 'not equal' is not supported"),
    **dict.fromkeys((b"==>", b"<==", b"<==>"), "implications are not supported"),
}
_SOFT = "soft constraints (WBO) are not supported"
_NUMERAL = re.compile(rb"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")


Token = tuple[bytes, int]  # With its line.


class Objective(NamedTuple):
    line: int


class Preserved(NamedTuple):
    """VeriPB's list of the variables that tell solutions apart."""

    words: list[bytes]
    line: int


class Parser:
    """Reads the statements of one file."""

    def __init__(self, literals: Literals) -> None:
        self._literals = literals
        self._numbers = Numbers()
        self._rest: Iterator[Token] = iter(())
        self._token = b""  # Empty at the end of the file.

    def usual(self, text: bytes) -> Cardinality | None:
        """The constraint in a text like `+2 x1 -1 x2 >= 1`, read fast. None for any other."""
        words = text.split()
        if not words or len(words) % 2:
            return None
        try:
            relation, shift = _RELATIONS[words[-2]]
            *coefficients, bound = map(self._numbers.__getitem__, [*words[:-2:2], words[-1]])
            literals = map(self._literals.__getitem__, words[1:-2:2])
            return constraint(zip(coefficients, literals, strict=True), relation, bound + shift)
        except KeyError:
            return None

    def statement(self, tokens: list[Token]) -> Cardinality | Objective | Preserved:
        """Any statement, with its semicolon. Without one, the file is taken to end there."""
        self._rest = iter(tokens)
        self._advance()
        if self._token.startswith(b"@"):  # A label, by which a proof refers to the constraint.
            self._advance()
        line = self._literals.line
        keyword = b"".join(self._token.lower().split())
        if keyword == b"soft:" or keyword.startswith(b"["):
            raise self._error(_SOFT)
        if keyword in (b"min:", b"max:"):
            self._list("the objective", is_sum=True)
            return Objective(line)
        if keyword == b"preserved:":
            return Preserved(self._list("'preserved:'", is_sum=False), line)
        return self._constraint()

    def _constraint(self) -> Cardinality:
        terms: list[tuple[int, int]] = []
        while self._token not in _RELATIONS:
            if terms and self._token == b";":
                raise self._error("the constraint has no '>=', '<=' or '='")
            if terms and (self._token == b"*" or split_literal(self._token)):
                raise self._error("products of literals are not supported, only linear constraints")
            coefficient = self._sign()
            if self._token[:1].isdigit():
                coefficient *= self._number()
                if not terms and not coefficient and self._token in _RELATIONS:
                    break  # The empty sum, written as 0.
                if self._token == b"*":
                    self._advance()
            terms.append((coefficient, self._literal()))
        relation, shift = _RELATIONS[self._advance()]
        bound = self._sign() * self._number()
        if self._token != b";":
            raise self._unexpected("the ';' that closes a constraint")
        return constraint(terms, relation, bound + shift)

    def _list(self, what: str, is_sum: bool) -> list[bytes]:
        """The literals up to the semicolon. A sum has no part in a count, so any will do."""
        self._advance()
        words = []
        while (word := self._token) != b";":
            if word in _RELATIONS:
                raise self._error(f"{what} has no closing ';' before this constraint")
            if is_sum and (word in (b"+", b"-", b"*") or _NUMERAL.fullmatch(word)):
                self._advance()
            else:
                self._literal()
                words.append(word)
        return words

    def _sign(self) -> int:
        """Programs that join terms with a plus write `+ -3 x1`."""
        sign = 1
        while self._token in (b"+", b"-"):
            sign *= -1 if self._advance() == b"-" else 1
        return sign

    def _number(self) -> int:
        if not self._token.isdigit():
            raise self._unexpected("a whole number")
        return self._numbers[self._advance()]

    def _literal(self) -> int:
        try:
            literal = self._literals[self._token]
        except KeyError:
            raise self._unexpected("a literal") from None
        self._advance()
        return literal

    def _advance(self) -> bytes:
        """Moves to the next token, and gives the one that it leaves."""
        left = self._token
        self._token, self._literals.line = next(self._rest, (b"", self._literals.line))
        return left

    def _unexpected(self, wanted: str) -> InputError:
        if not self._token:
            return self._error("the file is truncated: its last statement has no closing ';'")
        cause = f"expected {wanted}, not {quote(self._token)}"
        return self._error(_UNSUPPORTED.get(self._token, cause))

    def _error(self, cause: str) -> InputError:
        return InputError(cause, line=self._literals.line)
