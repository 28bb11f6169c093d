"""The state of reading one OPB file: its lines, its open statement, and the checks at its end."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from ie_nerve.formula import ceilings
from ie_nerve.formula.errors import InputError, Notes, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.header import USED_FITS, check_header, undeclared
from ie_nerve.formula.opb.comments import Comments
from ie_nerve.formula.opb.constraints import Constraints
from ie_nerve.formula.opb.statements import TOKEN, Objective, Parser, Preserved, Token
from ie_nerve.formula.opb.words import Literals, is_numbered
from ie_nerve.formula.variables import occurring

_BARE_WEIGHT = re.compile(rb"w\s+(x-?\d+\s+[^\s<>=;]+)\s*;?")
_DIMACS_LINE = re.compile(rb"c(?:\s+[^\s<>=+-].*)?|p\s+\w*[cdk]nf\b.*", re.IGNORECASE)
_CONTROL_Z = b"\x1a"
_MOST_NAMED = 1_000_000  # A header alone could otherwise ask for gigabytes of names.


class OpbReader:
    """Unless it `trusts_header`, a variable may be above the header's number."""

    def __init__(self, notes: Notes, trusts_header: bool) -> None:
        self._notes, self._trusts_header = notes, trusts_header
        self._literals = Literals()
        self._parser = Parser(self._literals)
        self._comments = Comments(notes, self._literals)
        self._constraints = Constraints()
        self._open: list[Token] = []  # The statement that has no semicolon yet.
        self._open_bytes = 0
        self._has_objective = False

    def read(self, chunks: Iterator[bytes], mode: str | None, shows: bool) -> Formula:
        for line, text in enumerate(_lines(chunks), 1):
            self._read_line(text.strip().rstrip(_CONTROL_Z), line)
        if self._open:
            self._close()
        header, found = self._comments.header, self._constraints.count
        if header is None and not found and not self._literals.places:
            raise InputError("not OPB: there is no header and no constraint")
        numbers = self._literals.numbers()
        variables = max([header.variables if header else 0, *numbers])
        formula = self._constraints.formula(variables, numbers)
        declared = header.variables if header and self._trusts_header else None
        if declared is not None and variables > declared:
            raise self._excess(formula, numbers, declared)
        formula = self._with_names(self._comments.apply(formula, declared, mode, shows))
        if formula.shown is not None and not formula.shown:
            self._notes.add("the projection is empty; --mode mc counts all models", None)
        check_header(self._notes, header, formula, found, "constraints", self._trusts_header)
        return formula

    def _read_line(self, text: bytes, line: int) -> None:
        if text.startswith((b"*", b"#variable")):  # p2d's header has no star.
            self._comments.add(text, line)
        elif self._open or not self._read_whole(text, line):
            self._read_tokens(text, line)

    def _read_whole(self, text: bytes, line: int) -> bool:
        """Takes a line that needs no tokens. False if it is none such."""
        self._literals.line = line
        if text.endswith(b";") and (constraint := self._parser.usual(text[:-1])):
            self._constraints.add(constraint, line)
        elif weight := _BARE_WEIGHT.fullmatch(text):
            self._comments.add_bare_weight(weight[1], line)
        elif _DIMACS_LINE.fullmatch(text):
            cause = "this line is DIMACS, but the file starts as OPB, whose comments start with '*'"
            raise InputError(cause, line=line)
        else:
            return False
        return True

    def _read_tokens(self, text: bytes, line: int) -> None:
        self._open_bytes += len(text)
        if self._open_bytes > ceilings.LINE_BYTES:
            raise _too_long("statement", line)
        for found in TOKEN.finditer(text):
            token = found[0]
            if token == b"*" and not self._open:
                self._comments.add(text[found.end() :], line)
                break
            if self._open or token != b";":
                self._open.append((token, line))
                if token == b";":
                    self._close()

    def _close(self) -> None:
        statement = self._parser.statement(self._open)
        if isinstance(statement, Objective):
            if not self._has_objective:
                self._notes.add("the objective is ignored, and all models count", statement.line)
            self._has_objective = True
        elif isinstance(statement, Preserved):
            self._comments.add(b" ".join([b"p show", *statement.words]), statement.line)
        else:
            self._constraints.add(statement, self._literals.line)
        self._open, self._open_bytes = [], 0

    def _excess(self, formula: Formula, numbers: list[int], declared: int) -> InputError:
        place = next(place for place, number in enumerate(numbers) if number > declared)
        error = undeclared(b"%d" % numbers[place], declared, self._literals.first_lines[place])
        if self._literals.other_name is not None:
            error.cause = f"{quote(list(self._literals.places)[place])} is {error.cause}"
        elif declared == len(occurring(formula)):
            error.cause += USED_FITS
        return error

    def _with_names(self, formula: Formula) -> Formula:
        """A name from `* varname` goes before the one in the constraints, which still works."""
        places, other = self._literals.places, self._literals.other_name
        if other is None:
            named = formula.variables if formula.variables <= _MOST_NAMED else 0
            written = {variable: f"x{variable}" for variable in range(1, named + 1)}
        else:
            written = {variable: name for name, variable in places.items()}
            if any(map(is_numbered, places)):
                cause = f"{quote(other)} is not one of x1, x2 and so on, so all variables are"
                line = self._literals.first_lines[places[other] - 1]
                self._notes.add(f"{cause} numbered in the order in which they first occur", line)
        aliases = ((each, written[each]) for each in formula.names if each in written)
        return replace(
            formula, names=written | dict(formula.names), aliases=(*formula.aliases, *aliases)
        )


def _lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The last chunk ends in a line feed."""
    held, line = bytearray(), 1
    for chunk in chunks:
        first, *others = chunk.split(b"\n")
        held += first
        if len(held) > ceilings.LINE_BYTES:
            raise _too_long("line", line)
        if others:
            yield bytes(held)
            yield from others[:-1]
            held, line = bytearray(others[-1]), line + len(others)


def _too_long(what: str, line: int) -> InputError:
    cause = f"the {what} is past the limit on length ({ceilings.LINE_BYTES:,} bytes)"
    return InputError(cause, line=line)
