"""The comments of OPB that bear on a count: the header, XORs, weights, projections and names.

They are handed to `Directives` in DIMACS's words, so that modes work alike in both formats.
"""

from __future__ import annotations

import re
from dataclasses import replace

from ie_nerve.formula import ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.digits import to_text
from ie_nerve.formula.directives import Directives, split_keyword
from ie_nerve.formula.errors import InputError, Notes, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.header import Header, is_integer, only_header, parse_header
from ie_nerve.formula.numerals import parse_real
from ie_nerve.formula.opb.words import Literals

_KEYWORDS = (b"ind", b"p", b"t", b"varname", b"w", b"xor")
_BARE_WEIGHT = b"bare w"  # No comment has this keyword.
_HEADER_START = re.compile(rb"(?i)#variables?\s*=")
_HEADER = re.compile(rb"(?i)#variables?\s*=\s*(\d+)(?!\S)(?:.*?#constraints?\s*=\s*(\d+)(?!\S))?")
_WORD = re.compile(rb'~?"[^"]*"|\S+')


class Comments:
    """Collects the comments of one file. They are read at its end, when the variables are known."""

    def __init__(self, notes: Notes, literals: Literals) -> None:
        self.header: Header | None = None
        self._literals = literals
        self._directives = Directives(_Starred(notes))
        self._kept: list[tuple[bytes, bytes, int]] = []
        self._declared: int | None = None
        self._xors: list[list[int]] = []
        self._weights: dict[int, tuple[bytes, bytes, int]] = {}

    def add(self, text: bytes, line: int) -> None:
        """Takes the text after a star."""
        keyword, rest = split_keyword(text.lstrip(b"*"))
        if keyword in _KEYWORDS:
            self._keep(keyword, rest, line)
        elif _HEADER_START.match(text := keyword + b" " + rest):
            if not (found := _HEADER.match(text)):
                cause = f"the header {quote(text.strip())} is not '#variable= N #constraint= M'"
                raise InputError(cause, line=line)
            header = parse_header([b"cnf", *filter(None, found.groups())], line)
            self.header = only_header(self.header, header)

    def add_bare_weight(self, text: bytes, line: int) -> None:
        """Takes PBCounter's line `w x3 0.25`, without the w."""
        self._keep(_BARE_WEIGHT, text, line)

    def apply(
        self, formula: Formula, declared: int | None, mode: str | None, shows: bool
    ) -> Formula:
        """The formula with all that the comments say. The arguments are those of `Directives`."""
        self._declared = declared
        try:
            for entry in self._kept:
                self._read(*entry)
            self._add_opposite_weights()
            largest = max((abs(literal) for xor in self._xors for literal in xor), default=0)
            formula = replace(
                formula, variables=max(formula.variables, largest), xors=Clauses.of(self._xors)
            )
            # Under this header a `w` line weighs one literal, and leaves the other at 1.
            header = Header("wcnf", formula.variables, None, 0) if self._weights else None
            return self._directives.apply(formula, header, declared, mode, shows)
        except InputError as error:
            raise InputError(_starred(error.cause), line=error.line) from None

    def _keep(self, keyword: bytes, rest: bytes, line: int) -> None:
        self._kept.append((keyword, rest, line))
        if len(self._kept) > ceilings.DIRECTIVES:
            cause = "past the limit on lines of XORs, weights, projections and names"
            raise InputError(f"{cause} ({ceilings.DIRECTIVES:,})", line=line)

    def _read(self, keyword: bytes, rest: bytes, line: int) -> None:
        """Prose that only starts like a directive is passed over."""
        words = _WORD.findall(rest.removesuffix(b";"))
        if not words:
            return
        first, is_meant = words[0].lower(), self._literals.is_meant(words[0])
        # Where variables have names, a misspelt one must not turn a directive into prose.
        has_names = self._literals.other_name is not None
        is_meant = is_meant or (has_names and words[-1].lstrip(b"+-.")[:1].isdigit())
        if keyword == b"p" and first == b"show":
            self._add_projection(b"p show", words[1:], line)
        elif keyword == b"p" and first in (b"weight", b"complex") and len(words) > 1:
            literal = self._literal(words[1], line)
            self._add_comment(b"p weight %d %b" % (literal, b" ".join(words[2:])), line)
        elif keyword in (b"p", b"t"):
            self._add_comment(keyword + b" " + rest, line)
        elif keyword == b"ind" and is_meant:
            self._add_projection(b"ind", words, line)
        elif keyword == _BARE_WEIGHT or (keyword == b"w" and is_meant and len(words) > 1):
            self._add_weight(keyword, words, line)
        elif keyword == b"xor" and is_meant and len(words) > 1:
            if not is_integer(first) or all(map(is_integer, words)):  # Not `* xor 1 of 5`.
                self._add_xor(words, line)
        elif keyword == b"varname" and self._literals.is_meant(words[0]):
            literal = self._literals.final(words[0], None, line)
            self._directives.add_names(b"varname %d%b" % (literal, rest.removeprefix(words[0])))

    def _literal(self, word: bytes, line: int) -> int:
        return self._literals.final(word, self._declared, line)

    def _add_comment(self, text: bytes, line: int) -> None:
        self._directives.add_line(b"c", text, line)

    def _add_projection(self, style: bytes, words: list[bytes], line: int) -> None:
        words = words[:-1] if words[-1:] == [b"0"] else words
        numbers = (b"%d" % self._literal(word, line) for word in words)
        self._add_comment(b" ".join([style, *numbers, b"0"]), line)

    def _add_weight(self, keyword: bytes, words: list[bytes], line: int) -> None:
        literal = self._literal(words[0], line)
        self._weights.setdefault(literal, (keyword, words[1], line))
        self._directives.add_line(b"w", b"%d %b" % (literal, b" ".join(words[1:])), line)

    def _add_opposite_weights(self) -> None:
        """In PBCount a lone weight w below 1 leaves 1 - w to the other literal, and any other 1."""
        for literal, (keyword, word, line) in self._weights.items():
            if -literal in self._weights:
                continue
            if keyword == _BARE_WEIGHT:
                raise InputError(f"literal {literal} has a weight, but {-literal} none", line=line)
            if (weight := parse_real(word, line)) < 1:
                self._directives.add_line(b"w", f"{-literal} {to_text(1 - weight)}".encode(), line)

    def _add_xor(self, words: list[bytes], line: int) -> None:
        *operands, parity = words
        if parity not in (b"0", b"1") or any(map(is_integer, operands)):
            raise InputError("expected an XOR like '* xor x1 x2 1', ending in 0 or 1", line=line)
        first, *others = (self._literal(word, line) for word in operands)
        self._xors.append([first if parity == b"1" else -first, *others])


class _Starred(Notes):
    """Passes on the notes of `Directives`, with comments spelt as in OPB."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes

    def add(self, cause: str, line: int | None) -> None:
        self._notes.add(_starred(cause), line)

    def flaw(self, cause: str, line: int | None) -> None:
        self._notes.flaw(_starred(cause), line)


def _starred(cause: str) -> str:
    return re.sub(r"'c (?=p |t |ind')", "'* ", cause)
