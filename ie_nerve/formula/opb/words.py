"""What the words of one OPB file stand for: whole numbers, and literals.

Both are dictionaries that work out a word when it is first asked for, so that a constraint of
known words is read without a line of Python for each.
"""

from __future__ import annotations

import re

from ie_nerve.formula.digits import from_digits
from ie_nerve.formula.errors import InputError, decode, quote
from ie_nerve.formula.header import is_integer, parse_literal

# A name has no + or -, since tools differ on whether `a-b` is one variable or two.
_NAME = re.compile(r'[^\W\d][\w\[\]{}^/.$]*|"[^"]+"')
_NUMBERED = re.compile(r"x[1-9][0-9]*")
_KEPT_CHARACTERS = 5  # Longer numbers seldom come twice.


class Numbers(dict[bytes, int]):
    """Raises KeyError for a word that is no whole number."""

    def __missing__(self, word: bytes) -> int:
        if not is_integer(word):
            raise KeyError(word)
        if len(word) > _KEPT_CHARACTERS:
            return from_digits(word.lstrip(b"+-").decode()) * (-1 if word.startswith(b"-") else 1)
        self[word] = number = int(word)
        return number


class Literals(dict[bytes, int]):
    """Numbers the variables as they first occur. Raises KeyError for a word that is no literal.

    Only the end of a file shows whether its variables are all like `x3`, and keep those numbers.
    """

    def __init__(self) -> None:
        self.line = 0  # The one being read.
        self.places: dict[str, int] = {}
        self.first_lines: list[int] = []
        self.other_name: str | None = None  # The first that is not like `x3`.

    def __missing__(self, word: bytes) -> int:
        if (found := split_literal(word)) is None:
            raise KeyError(word)
        sign, name = found
        if name not in self.places:
            self.places[name] = len(self.places) + 1
            self.first_lines.append(self.line)
            if self.other_name is None and not is_numbered(name):
                self.other_name = name
        self[word] = literal = sign * self.places[name]
        return literal

    def numbers(self) -> list[int]:
        """The final number of each variable, in the order in which they first occur."""
        if self.other_name is not None:
            return list(self.places.values())
        entries = zip(self.places, self.first_lines, strict=True)
        return [parse_literal(name[1:].encode(), None, line) for name, line in entries]

    def is_meant(self, word: bytes) -> bool:
        """Whether a word of a comment is a number, a variable of the file, or like `x3`."""
        _, name = split_literal(word) or (1, "")
        return is_integer(word) or is_numbered(name) or name in self.places

    def final(self, word: bytes, declared: int | None, line: int) -> int:
        """The literal that a word of a comment means, once the whole file is read."""
        sign, name = split_literal(word) or (1, "")
        if self.other_name is None:
            number = name[1:].encode() if is_numbered(name) else word
            return sign * parse_literal(number, declared, line)
        if name not in self.places:
            cause = f"{quote(word)} is none of the file's variables, which have names"
            raise InputError(f"{cause} such as {quote(self.other_name)}", line=line)
        return sign * self.places[name]


def split_literal(word: bytes) -> tuple[int, str] | None:
    """The sign and the name of a literal. PBCounter writes `x-3` for `~x3`.

    >>> split_literal(b'~"Sun roof"'), split_literal(b"x-3"), split_literal(b"3")
    ((-1, 'Sun roof'), (-1, 'x3'), None)
    """
    text = decode(word)
    if text.startswith("x-") and is_numbered(name := f"x{text[2:]}"):
        return -1, name
    name = text.removeprefix("~")
    return (1 if name == text else -1, name.strip('"')) if _NAME.fullmatch(name) else None


def is_numbered(name: str) -> bool:
    return _NUMBERED.fullmatch(name) is not None
