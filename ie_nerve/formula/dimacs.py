"""Reads DIMACS and its dialects into a Formula."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from contextlib import nullcontext
from typing import BinaryIO

from ie_nerve._native.reader import Tokenizer
from ie_nerve.formula import ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.directives import COMMENT_KEYWORDS, MODES, Directives, split_keyword
from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.header import MAXSAT, Header, is_integer, parse_header, undeclared
from ie_nerve.formula.text import read_text

__all__ = ["read_formula"]

_CONTROL_Z = b"\x1a"
_EMPTY_CLAUSE = Clauses.of([[]]).packed


def read_formula(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    name: str | None = None,
    mode: str | None = None,
    strict: bool = False,
    warn: Callable[[str], None] | None = None,
) -> Formula:
    """The formula in a file or a binary stream, compressed or not.

    `name` stands for the source in messages. `mode` (mc, wmc, pmc or pwmc) overrides the file's
    own. `warn` gets a line for each note, and for each flaw that leaves the meaning clear; under
    `strict` such a flaw is an error. Raises InputError, also if the file cannot be opened.

    >>> list(read_formula(io.BytesIO(b"p cnf 3 2\\n1 -2 0\\n3 0\\n")).clauses)
    [(1, -2), (3,)]
    """
    if mode is not None and mode not in MODES:
        raise ValueError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    if isinstance(source, io.TextIOBase):
        raise TypeError("a formula is read from a binary stream; open the file with 'rb'")
    if name is None:
        label = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
        name = os.fsdecode(label) if isinstance(label, str | os.PathLike) else "<stream>"

    reader = _Reader(strict)
    try:
        with _open(source) as stream:
            for chunk in read_text(stream):
                reader.feed(chunk)
        formula = reader.finish(mode)
    except InputError as error:
        error.file = name
        raise
    except OSError as error:
        if error.errno is None:  # Not from the system: a signal handler's TimeoutError, say.
            raise
        raise InputError(f"cannot be read: {error.strerror}", name) from None
    if warn:
        for cause, line in reader.notes:
            warn(str(InputError(cause, name, line)))
    return formula


def _open(source: str | os.PathLike[str] | BinaryIO) -> BinaryIO | nullcontext[BinaryIO]:
    if not isinstance(source, str | os.PathLike):
        return nullcontext(source)
    try:
        return open(source, "rb")
    except ValueError:
        raise InputError("cannot be read: no file can have this name") from None


class _Reader:
    """The state of reading one file."""

    def __init__(self, strict: bool) -> None:
        self.notes: list[tuple[str, int | None]] = []
        self._strict = strict
        self._tokenizer = Tokenizer(COMMENT_KEYWORDS, ceilings.LINE_BYTES)
        self._tokenizer.variable_limit = ceilings.VARIABLES
        self._directives = Directives(lambda cause, line: self.notes.append((cause, line)))
        self._header: Header | None = None
        self._end_line: int | None = None
        self._is_blank = True
        # A BytesIO grows in place and gives up its bytes without a copy.
        self._clauses = io.BytesIO()
        self._xors = io.BytesIO()
        self._after_end = b""

    def feed(self, chunk: bytes) -> None:
        self._is_blank = self._is_blank and not chunk.strip()
        position = 0
        while True:
            event, found, position = self._tokenizer.scan(chunk, position)
            if event == "end of chunk" or self._end_line is not None:
                self._collect_literals()
            if event == "end of chunk":
                break
            line = self._tokenizer.line
            if event == "directive":
                self._read_directive(found, line)
            elif event == "not a literal":
                raise self._not_a_literal(found, line)
            elif event == "large variable":
                raise self._undeclared(found, line)
            else:
                cause = f"the line is past the limit on length ({ceilings.LINE_BYTES:,} bytes)"
                raise InputError(cause, line=line)
        self._directives.add_names(self._tokenizer.take_numbered_comments())

    def finish(self, mode: str | None) -> Formula:
        header, tokenizer = self._header, self._tokenizer
        if header is None and not tokenizer.last_literal_line:
            cause = "not DIMACS: there is no header and no clause"
            raise InputError("the file is empty" if self._is_blank else cause)
        self._close_last_clause()
        clauses = Clauses(self._clauses.getvalue(), tokenizer.clause_count - bool(self._after_end))
        xors = Clauses(self._xors.getvalue(), tokenizer.xor_count)
        if header is None:
            formula = Formula(tokenizer.largest_variable, clauses, xors)
        elif header.kind != "dnf":
            formula = Formula(header.variables, clauses, xors)
        elif xors:
            raise InputError("a DNF cannot have XOR lines", line=header.line)
        else:
            formula = Formula(header.variables, terms=clauses)
        formula = self._directives.apply(formula, header, mode)
        self._check_header(formula, clauses)
        return formula

    def _read_directive(self, text: bytes, line: int) -> None:
        keyword, rest = split_keyword(text.rstrip(_CONTROL_Z))
        if keyword == b"c":
            self._directives.add_comment(rest, line)
        elif keyword in (b"w", b"vp"):
            self._directives.add(keyword.decode(), rest, line)
        elif keyword == b"p":
            self._set_header(parse_header(rest.split(), line))
        elif keyword in (b"%", b"") and not rest:
            self._end(line)
        elif keyword in (b"a", b"e", b"r", b"d") and rest[:1].isdigit():
            raise InputError("QDIMACS quantifiers are not supported", line=line)
        elif keyword == b"h" and rest and is_integer(split_keyword(rest)[0]):
            raise InputError(MAXSAT, line=line)
        else:
            raise self._not_a_literal(text.split()[0], line)

    def _set_header(self, header: Header) -> None:
        tokenizer, first = self._tokenizer, self._header
        if first and first._replace(line=header.line) != header:
            cause = f"a second, different header; the first is on line {first.line}"
            raise InputError(cause, line=header.line)
        self._header = first or header
        tokenizer.variable_limit = header.variables
        if tokenizer.largest_variable > header.variables:
            variable = b"%d" % tokenizer.largest_variable
            raise self._undeclared(variable, tokenizer.largest_variable_line)

    def _end(self, line: int) -> None:
        """SATLIB's `%`, or Ctrl-Z. One 0 may follow, and is no empty clause."""
        if self._end_line is None:
            self._close_last_clause()
            self._end_line = line

    def _collect_literals(self) -> None:
        clauses, xors = self._tokenizer.take_clauses(), self._tokenizer.take_xors()
        if self._end_line is not None:
            self._after_end += clauses
            if self._after_end not in (b"", _EMPTY_CLAUSE) or xors or self._tokenizer.is_open:
                raise InputError("clauses follow this mark of the end", line=self._end_line)
            return
        self._clauses.write(clauses)
        self._xors.write(xors)
        if self._clauses.tell() + self._xors.tell() > ceilings.LITERALS * len(_EMPTY_CLAUSE):
            cause = f"past the limit on literals ({ceilings.LITERALS:,})"
            raise InputError(cause, line=self._tokenizer.last_literal_line)

    def _close_last_clause(self) -> None:
        tokenizer = self._tokenizer
        if tokenizer.is_open:
            tokenizer.close()
            line, found = tokenizer.last_literal_line, tokenizer.clause_count + tokenizer.xor_count
            declared = self._header.clauses if self._header else None
            if declared is not None and found < declared:
                cause = f"the file is truncated: it ends inside clause {found} of {declared}"
                raise InputError(cause, line=line)
            self._flaw("the last clause has no closing 0", line)
        self._collect_literals()

    def _check_header(self, formula: Formula, clauses: Clauses) -> None:
        header, found = self._header, len(clauses) + len(formula.xors)
        if header is None:
            self._flaw(f"there is no header; the largest variable is {formula.variables}", None)
        elif header.clauses is None:
            self._flaw("the header gives no number of clauses", header.line)
        elif header.clauses not in (found, len(clauses)):  # Some writers leave XORs out of it.
            cause = f"the header declares {header.clauses} clauses, but the file has {found}"
            if found == header.clauses + 1 and clauses and not any(clauses.literals[-2:]):
                cause += "; the last is a lone 0, which is read as an empty clause"
            self._flaw(cause, header.line)

    def _flaw(self, cause: str, line: int | None) -> None:
        if self._strict:
            raise InputError(cause, line=line)
        self.notes.append((cause, line))

    def _not_a_literal(self, token: bytes, line: int) -> InputError:
        if self._header is None and not self._tokenizer.last_literal_line:
            return InputError(f"not DIMACS: {quote(token)} is no header or clause", line=line)
        return InputError(f"{quote(token)} is not a literal", line=line)

    def _undeclared(self, literal: bytes, line: int) -> InputError:
        error = undeclared(literal, self._header.variables if self._header else None, line)
        if self._directives.suggest_maxsat(self._header):
            error.cause += f" ({MAXSAT})"
        return error
