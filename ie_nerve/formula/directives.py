"""The lines that say how to count: the type, projections, weights, a multiplier and names.

They may come in any order, before the header too, and the mode may switch some off. So they are
only sorted while the file is read, and interpreted at its end.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from ie_nerve.formula import ceilings, weights
from ie_nerve.formula.errors import InputError, Notes, decode, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.header import CLAUSE_ENDS, KINDS, MAXSAT, Header, parse_literal
from ie_nerve.formula.name_comments import NameComments
from ie_nerve.formula.numerals import ExactWeight, parse_multiplier

MODES = ("mc", "wmc", "pmc", "pwmc")
COMMENT_KEYWORDS = ["t", "p", "ind", "weights", "must", "max", "cr"]

_SHOW_STYLES = ("c p show", "vp", "cr")
_WEIGHT_STYLES = ("c p weight", "w", "c weights")
_COMPLEX_TYPE = "amc-complex"
# Arjun's advice to other tools, which changes no count, and a header that is commented out.
_HARMLESS = ("optshow", "no-touch", *KINDS)
_MULTIPLY = ([b"multiply", b"by"], [b"mutiply", b"by"])  # Early Arjun wrote the second.


class Directives:
    """Collects the directives of one file."""

    def __init__(self, notes: Notes, is_named_wcnf: bool = False) -> None:
        self._notes, self._is_named_wcnf = notes, is_named_wcnf
        self._type: str | None = None
        self._lines: defaultdict[str, weights.Lines] = defaultdict(list)
        self._line_count = 0
        self._names = NameComments()
        self._unknown: set[str] = set()

    def add_line(self, keyword: bytes, rest: bytes, line: int) -> bool:
        """Takes a line that starts with `keyword`. False if it is no comment or directive."""
        if keyword == b"c":
            self._add_comment(rest, line)
        elif keyword in (b"w", b"vp") or (keyword == b"cr" and _lists_numbers(rest)):
            self._add(keyword.decode(), rest, line)
        return keyword.startswith(b"c") or keyword in (b"w", b"vp")

    def add_names(self, comments: bytes) -> None:
        """Takes comments that may be names, a line each."""
        self._names.add(comments)
        self._check_size(None)

    def add_weights(self, lines: Sequence[int], texts: Sequence[bytes]) -> None:
        """Takes many `c p weight` lines at once, by their numbers and what follows those words."""
        room = ceilings.DIRECTIVES - self._size
        self._lines["c p weight"] += zip(lines, map(bytes.strip, texts), strict=True)
        self._line_count += len(lines)
        self._check_size(lines[min(room, len(lines) - 1)])

    def suggest_maxsat(self, header: Header | None) -> bool:
        """Whether a WCNF has, so far, nothing to show that its weights are on literals."""
        is_wcnf = self._is_named_wcnf if header is None else header.kind == "wcnf"
        return is_wcnf and not (self._type or self._styles(_WEIGHT_STYLES))

    def apply(
        self,
        formula: Formula,
        header: Header | None,
        declared: int | None,
        mode: str | None,
        shows: bool,
    ) -> Formula:
        """The formula with all that the directives say, in `mode` or else the file's own.

        No directive may name a variable above `declared`. With `shows`, the caller has a
        projection to put in place of the file's.
        """
        if self.suggest_maxsat(header):
            form = "'p wcnf' without" if header else "a .wcnf file without a header or"
            raise InputError(f"{form} 'w' lines: {MAXSAT}", line=header.line if header else None)
        own = self._own_mode()
        projected, weighted = "p" in (mode or own) and not shows, "w" in (mode or own)
        if not mode:
            unused = () if projected or shows else _SHOW_STYLES
            for style in self._styles(unused + (() if weighted else _WEIGHT_STYLES)):
                cause = f"'{style}' is ignored under 'c t {self._type}'"
                self._notes.add(cause, self._first_line(style))

        shown = self._shown(declared, is_asked=bool(mode or self._type)) if projected else None
        listed, unlisted = None, None
        if weighted:
            listed, unlisted = self._weights(header, declared, formula.variables)
        variables = max(formula.variables, max(shown or [0]), max(listed or [0]))
        if projected and shown is None:
            self._notes.add("no variables are listed to project on, so all are shown", None)
            shown = frozenset(_every_variable(variables))
        if listed is not None and unlisted is not None:
            listed = dict.fromkeys(_every_variable(variables), (unlisted, unlisted)) | listed
        return replace(
            self._names.apply(replace(formula, variables=variables)),
            shown=shown,
            weights=listed,
            declares_complex=weighted and self._type == _COMPLEX_TYPE,
            multiplier=self._multiplier(is_own_count=mode in (None, own) and not shows),
        )

    def _add(self, style: str, text: bytes, line: int) -> None:
        self._lines[style].append((line, text))
        self._line_count += 1
        self._check_size(line)

    def _add_comment(self, comment: bytes, line: int) -> None:
        """Takes the text after `c`. Prose that only starts like a directive is passed over."""
        word, rest = split_keyword(comment)
        if word == b"p":
            word, rest = split_keyword(rest)
            if word == b"show":
                self._add("c p show", rest, line)
            elif word in (b"weight", b"complex"):
                self._add("c p weight", rest, line)
            elif word[:1].isalpha() and decode(word) not in _HARMLESS:
                self._report_unknown(f"c p {decode(word)}", line)
        elif word == b"t":
            self._set_type(decode(rest).lower(), line)
        elif word in (b"ind", b"weights") and _lists_numbers(rest):
            self._add(f"c {word.decode()}", rest, line)
        elif word == b"must" and rest.lower().split()[:2] in _MULTIPLY:
            self._add("multiplier", b" ".join(rest.split()[2:]), line)
        elif word == b"max" and _lists_numbers(rest) and rest.endswith(CLAUSE_ENDS):
            self._report_unknown("c max", line)  # It asks for a maximum of counts.

    def _report_unknown(self, directive: str, line: int) -> None:
        if directive not in self._unknown:
            self._unknown.add(directive)
            cause = f"the directive {quote(directive)} is not supported, and may bear on the count"
            self._notes.flaw(cause, line)
            self._check_size(line)

    @property
    def _size(self) -> int:
        return self._line_count + len(self._names) + len(self._unknown)

    def _check_size(self, line: int | None) -> None:
        if self._size > ceilings.DIRECTIVES:
            cause = "past the limit on lines of weights, projections and names"
            raise InputError(f"{cause} ({ceilings.DIRECTIVES:,})", line=line)

    def _set_type(self, text: str, line: int) -> None:
        word = "".join(text.split()[:1]).replace("wpmc", "pwmc")
        if word in (*MODES, _COMPLEX_TYPE) and len(text.split()) == 1:
            if self._type not in (None, word):
                raise InputError(f"a second, different type after 'c t {self._type}'", line=line)
            self._type = word
        elif word.startswith("amc") or word.endswith("-complex"):
            raise InputError(f"the type {quote(text)} is not supported", line=line)
        elif "mc" in word:
            self._report_unknown(f"c t {text}", line)

    def _own_mode(self) -> str:
        if self._type and self._type != _COMPLEX_TYPE:
            return self._type
        projected = bool(self._styles((*_SHOW_STYLES, "c ind")))
        return "p" * projected + "w" * bool(self._type or self._styles(_WEIGHT_STYLES)) + "mc"

    def _styles(self, among: tuple[str, ...]) -> list[str]:
        return sorted((style for style in among if style in self._lines), key=self._first_line)

    def _first_line(self, style: str) -> int:
        return self._lines[style][0][0]

    def _shown(self, declared: int | None, is_asked: bool) -> frozenset[int] | None:
        styles = self._styles(_SHOW_STYLES) or self._styles(("c ind",))
        if styles == ["c ind"] and not is_asked:
            cause = "'c ind' is read as a projection; --mode mc counts all models"
            self._notes.add(cause, self._first_line("c ind"))
        shown = set()
        for line, text in (each for style in styles for each in self._lines[style]):
            words = text.split()
            for word in words[:-1] if words[-1:] == [b"0"] else words:
                variable = parse_literal(word, declared, line)
                if variable < 0:
                    raise InputError(f"a projection lists variables, not {variable}", line=line)
                shown.add(variable)
        return frozenset(shown) if styles else None

    def _weights(
        self, header: Header | None, declared: int | None, variables: int
    ) -> tuple[weights.Weights, Fraction | None]:
        """The listed weights, and that of either literal of another variable, unless it is 1."""
        styles = self._styles(_WEIGHT_STYLES)
        if not styles:
            return {}, None
        if len(styles) > 1:
            cause = f"weights are given by both '{styles[0]}' and '{styles[1]}'"
            raise InputError(cause, line=self._first_line(styles[1]))
        lines = self._lines[styles[0]]
        if styles == ["c p weight"]:
            return weights.competition_weights(lines, declared), None
        if styles == ["c weights"]:
            return weights.minic2d_weights(lines, variables), None
        if header and "w" in header.kind:
            return weights.literal_weights(lines, declared), None
        line = next((line for line, text in lines if text.startswith(b"-")), None)
        if line is None:
            return weights.cachet_weights(lines, declared), Fraction(1, 2)
        if (found := weights.waps_weights(lines, declared)) is not None:
            cause = "'w' weighs a negative literal and has no closing 0, as for WAPS"
            self._notes.add(f"{cause}, so a lone weight w leaves 1 - w to the other literal", line)
            return found, None
        self._notes.add("'w' weighs a negative literal, so unlisted literals weigh 1", line)
        return weights.literal_weights(lines, declared), None

    def _multiplier(self, is_own_count: bool) -> ExactWeight:
        found = [(parse_multiplier(text, line), line) for line, text in self._lines["multiplier"]]
        multiplier, first = found[0] if found else (Fraction(1), 0)
        for other, line in found:
            if other != multiplier:
                cause = f"a second, different multiplier; the first is on line {first}"
                raise InputError(cause, line=line)
        if multiplier != 1 and not is_own_count:
            cause = "this multiplier is applied, but is meant for the file's own kind of count"
            self._notes.add(cause, first)
        return multiplier


def split_keyword(text: bytes) -> tuple[bytes, bytes]:
    """The first word in lower case, and the rest."""
    if not text.isascii():  # Lines that are copied from a web page have no-break spaces.
        text = " ".join(decode(text).split()).encode()
    words = text.split(None, 1) or [b""]
    return words[0].lower(), words[1].rstrip() if len(words) > 1 else b""


def _lists_numbers(text: bytes) -> bool:
    """Whether the text is meant as a list of numbers, even if one of them is mistyped."""
    numeric = [each.lstrip(b"+-.")[:1].isdigit() for each in text.split()]
    return bool(numeric) and numeric[0] and (all(numeric) or text.endswith(CLAUSE_ENDS))


def _every_variable(variables: int) -> range:
    if variables > ceilings.IMPLIED_VARIABLES:
        raise InputError(
            f"{variables:,} variables are past the limit on implied weights and projections "
            f"({ceilings.IMPLIED_VARIABLES:,})"
        )
    return range(1, variables + 1)
