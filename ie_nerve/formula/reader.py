"""The state of reading one DIMACS file: its header, its clauses and constraints, and its end.

A circuit may stand in place of the header and the clauses, among the same comments.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ie_nerve._native.reader import BadCircuit, Tokenizer
from ie_nerve.formula import cardinalities, ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.directives import COMMENT_KEYWORDS, Directives, split_keyword
from ie_nerve.formula.errors import InputError, Notes, decode, quote
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.formula.header import (
    MAXSAT,
    USED_FITS,
    Header,
    check_header,
    is_integer,
    only_header,
    parse_header,
    undeclared,
)
from ie_nerve.formula.variables import occurring

_CONTROL_Z = b"\x1a"
_EMPTY_CLAUSE = Clauses.of([[]]).packed
TELLING_BYTES = 1 << 16  # Another format shows within so many, even behind a licence.


class Reader:
    """Unless it `trusts_header`, a variable may be above the header's number."""

    def __init__(self, notes: Notes, trusts_header: bool, is_named_wcnf: bool) -> None:
        self._notes = notes
        self._trusts_header = trusts_header
        self._tokenizer = Tokenizer(COMMENT_KEYWORDS, ceilings.LINE_BYTES)
        self._tokenizer.variable_limit = ceilings.VARIABLES
        self._directives = Directives(notes, is_named_wcnf)
        self._header: Header | None = None
        self._end_line: int | None = None
        self._is_blank = True
        self._is_circuit = False
        # A BytesIO grows in place and gives up its bytes without a copy.
        self._clauses = io.BytesIO()
        self._xors = io.BytesIO()
        self._cardinalities: list[Cardinality] = []
        self._cardinality_literals = 0
        self._largest_in_constraints = 0, 0
        self._after_end = b""
        # The first variable above the header's number. The rest of the file may show the reason.
        self._excess: InputError | None = None

    def read(self, chunks: Iterator[bytes], mode: str | None, shows: bool) -> Formula:
        start = b""
        try:
            for chunk in chunks:
                start += chunk[: TELLING_BYTES - len(start)]
                self._feed(chunk)
            if self._is_circuit:
                return self._circuit(mode, shows)
            formula = self._formula()
        except BadCircuit as error:
            raise InputError(decode(error.args[0]), line=error.args[1] or None) from None
        except InputError as error:
            if start and not self._has_begun:
                error.cause = _other_format(start, chunks) or error.cause
            raise self._excess or error from None
        header = self._header
        if self._excess:
            if header and header.variables == len(occurring(formula)):
                self._excess.cause += USED_FITS
            raise self._excess
        declared = header.variables if header and self._trusts_header else None
        formula = self._directives.apply(formula, header, declared, mode, shows)
        listed = len(formula.terms or formula.clauses) + len(formula.cardinalities)
        check_header(self._notes, header, formula, listed, "clauses", self._trusts_header)
        return formula

    def _feed(self, chunk: bytes) -> None:
        self._is_blank = self._is_blank and not chunk.strip()
        position = 0
        while True:
            event, found, position = self._tokenizer.scan(chunk, position)
            if self._tokenizer.has_weight_comments:
                lines, texts = self._tokenizer.take_weight_comments()
                self._directives.add_weights(memoryview(lines).cast("q"), texts.splitlines())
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
                self._note_excess(found, line)
            else:
                cause = f"the line is past the limit on length ({ceilings.LINE_BYTES:,} bytes)"
                raise InputError(cause, line=line)
        self._directives.add_names(self._tokenizer.take_numbered_comments())

    def _formula(self) -> Formula:
        header, tokenizer = self._header, self._tokenizer
        if header is None and not tokenizer.last_literal_line and not self._cardinalities:
            cause = "not DIMACS: there is no header and no clause"
            raise InputError("the file is empty" if self._is_blank else cause)
        self._close_last_clause()
        formula = Formula(
            max(header.variables if header else 0, self._largest[0]),
            Clauses(self._clauses.getvalue(), tokenizer.clause_count - bool(self._after_end)),
            Clauses(self._xors.getvalue(), tokenizer.xor_count),
            cardinalities=tuple(self._cardinalities),
        )
        if header is None or header.kind != "dnf":
            return formula
        if formula.xors or formula.cardinalities:
            kind = "XOR lines" if formula.xors else "cardinality constraints"
            raise InputError(f"a DNF cannot have {kind}", line=header.line)
        return replace(formula, clauses=Clauses(), terms=formula.clauses)

    def _circuit(self, mode: str | None, shows: bool) -> Formula:
        from ie_nerve.formula.circuit import StoredCircuit

        words, packed, declared = self._tokenizer.take_circuit()
        circuit = StoredCircuit(words, tuple(memoryview(packed).cast("i")))
        formula = Formula(max([declared or 0, *circuit.variables]), circuit=circuit)
        trusted = declared if self._trusts_header else None
        formula = self._directives.apply(formula, None, trusted, mode, shows)
        if declared is None and self._trusts_header:
            cause = "d4's format does not say how many variables there are; the largest is"
            self._notes.flaw(f"{cause} {formula.variables}, and --variables sets another", None)
        return formula

    @property
    def _largest(self) -> tuple[int, int]:
        """The largest variable so far, and its line."""
        tokenizer = self._tokenizer
        in_clauses = tokenizer.largest_variable, tokenizer.largest_variable_line
        return max(in_clauses, self._largest_in_constraints)

    def _read_directive(self, text: bytes, line: int) -> None:
        text = text.rstrip(_CONTROL_Z)
        keyword, rest = split_keyword(text)
        if keyword == b"w" and b"*" in rest:
            self._add(cardinalities.weighted_constraint(rest, line), line)
        elif self._directives.add_line(keyword, rest, line):
            return
        elif keyword.startswith(cardinalities.RELATION_STARTS) and self._has_begun:
            self._add(
                cardinalities.plain_constraint(self._take_open_clause(line), text, line), line
            )
        elif keyword == b"k" and self._header and self._header.kind == "knf":
            self._add(cardinalities.knf_constraint(rest, line), line)
        elif keyword == b"p":
            self._set_header(parse_header(rest.split(), line))
        elif keyword in (b"%", b"") and not rest:
            self._end(line)
        elif not self._has_begun and _starts_circuit(keyword, rest):
            self._is_circuit = True
            self._tokenizer.begin_circuit(
                ceilings.VARIABLES, ceilings.CIRCUIT_EDGES, self._trusts_header
            )
        elif keyword in (b"a", b"e", b"r", b"d") and rest[:1].isdigit():
            raise InputError("QDIMACS quantifiers are not supported", line=line)
        elif keyword == b"h" and rest and is_integer(split_keyword(rest)[0]):
            raise InputError(MAXSAT, line=line)
        else:
            raise self._not_a_literal(text.split()[0], line)

    def _set_header(self, header: Header) -> None:
        self._header = only_header(self._header, header)
        if self._trusts_header and not self._excess:
            self._tokenizer.variable_limit = header.variables
            self._check_largest()

    @property
    def _has_begun(self) -> bool:
        return self._header is not None or self._tokenizer.last_literal_line > 0 or self._is_circuit

    def _take_open_clause(self, line: int) -> list[int]:
        """The literals in front of a relation, which the tokenizer has taken for a clause."""
        if not self._tokenizer.abandon_clause():
            if self._tokenizer.last_literal_line == line:
                raise InputError("the literals of a constraint have no closing 0", line=line)
            return []
        self._collect_literals()
        with self._clauses.getbuffer() as buffer, buffer.cast("i") as literals:
            start = len(literals)
            while start and literals[start - 1]:
                start -= 1
            taken = literals[start:].tolist()
        self._clauses.truncate(self._clauses.seek(start * len(_EMPTY_CLAUSE)))
        return taken

    def _add(self, constraint: Cardinality, line: int) -> None:
        if self._end_line is not None:
            raise InputError("clauses follow this mark of the end", line=self._end_line)
        if self._tokenizer.is_open:
            raise InputError("the clause before this constraint has no closing 0", line=line)
        self._cardinalities.append(constraint)
        self._cardinality_literals += len(constraint.literals) + 1
        cardinalities.check_literals(self._cardinality_literals, line)
        largest = max(map(abs, constraint.literals), default=0), line
        self._largest_in_constraints = max(self._largest_in_constraints, largest)
        self._check_largest()

    def _check_largest(self) -> None:
        variable, line = self._largest
        if variable > self._tokenizer.variable_limit:
            self._note_excess(b"%d" % variable, line)

    def _note_excess(self, literal: bytes, line: int) -> None:
        is_final = self._tokenizer.variable_limit == ceilings.VARIABLES
        error = undeclared(literal, None if is_final else self._tokenizer.variable_limit, line)
        if self._directives.suggest_maxsat(self._header):
            error.cause += f" ({MAXSAT})"
            raise error
        if is_final:
            raise error
        self._excess = error
        self._tokenizer.variable_limit = ceilings.VARIABLES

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
            found += len(self._cardinalities)
            declared = self._header.clauses if self._header else None
            if declared is not None and found < declared:
                cause = f"the file is truncated: it ends inside clause {found} of {declared}"
                raise InputError(cause, line=line)
            self._notes.flaw("the last clause has no closing 0", line)
        self._collect_literals()

    def _not_a_literal(self, token: bytes, line: int) -> InputError:
        if token.replace(b".", b"", 1).isdigit() and self._directives.suggest_maxsat(self._header):
            return InputError(MAXSAT, line=line)
        if not self._has_begun:
            return InputError(f"not DIMACS: {quote(token)} is no header or clause", line=line)
        return InputError(f"{quote(token)} is not a literal", line=line)


def _starts_circuit(keyword: bytes, rest: bytes) -> bool:
    """Whether a first line is c2d's header, or one of d4's nodes.

    >>> _starts_circuit(b"o", b"1 0"), _starts_circuit(b"a", b"1 2 0")
    (True, False)
    """
    first, after = split_keyword(rest)
    is_node = keyword in (b"o", b"a", b"t", b"f") and after == b"0"
    return first.isdigit() and (is_node or keyword == b"nnf")


def _other_format(start: bytes, rest: Iterator[bytes]) -> str | None:
    from ie_nerve.formula.other_formats import describe

    with suppress(InputError):
        while len(start) < TELLING_BYTES and (more := next(rest, None)) is not None:
            start += more
    return describe(start[:TELLING_BYTES])
