"""The lines that say how to count: the type, projections, weights and names.

They may come in any order, before the header too, and the mode may switch some off. So they are
only sorted while the file is read, and interpreted at its end.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from ie_nerve.formula import ceilings, weights
from ie_nerve.formula.errors import InputError, decode, quote
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.header import MAXSAT, Header, is_integer, parse_literal

MODES = ("mc", "wmc", "pmc", "pwmc")
COMMENT_KEYWORDS = ["t", "p", "ind", "weights"]

_CLAUSE_ENDS = (b" 0", b"\t0")
_SHOW_STYLES = ("c p show", "vp")
_WEIGHT_STYLES = ("c p weight", "w", "c weights")


class Directives:
    """Collects the directives of one file. `note` is told of choices that could surprise."""

    def __init__(self, note: Callable[[str, int | None], None]) -> None:
        self._note = note
        self._type: str | None = None
        self._lines: defaultdict[str, weights.Lines] = defaultdict(list)
        self._line_count = 0
        self._names: dict[int, str] = {}

    def add(self, style: str, text: bytes, line: int) -> None:
        self._lines[style].append((line, text))
        self._line_count += 1
        self._check_size(line)

    def add_comment(self, comment: bytes, line: int) -> None:
        """Takes the text after `c`. Prose that only starts like a directive is passed over."""
        word, rest = split_keyword(comment)
        if word == b"p":
            word, rest = split_keyword(rest)
            if word in (b"show", b"weight"):
                self.add(f"c p {word.decode()}", rest, line)
        elif word == b"t":
            self._set_type(decode(rest).lower(), line)
        elif word in (b"ind", b"weights"):
            numeric = [each.lstrip(b"+-.")[:1].isdigit() for each in rest.split()]
            if numeric and numeric[0] and (all(numeric) or rest.endswith(b" 0")):
                self.add(f"c {word.decode()}", rest, line)

    def add_names(self, comments: bytes) -> None:
        """Takes comments of the form `12 Name`, a line each. A later name replaces an earlier."""
        for comment in comments.splitlines():
            words = comment.split(None, 1)
            if len(words) == 2 and len(number := words[0].removesuffix(b"$")) < 10:
                name = words[1].rstrip()
                is_clause = name.endswith(_CLAUSE_ENDS) and all(map(is_integer, name.split()))
                if number.isdigit() and name != b"0" and not is_clause:
                    self._names[int(number)] = decode(name)
        self._check_size(None)

    def suggest_maxsat(self, header: Header | None) -> bool:
        """Whether `p wcnf` has, so far, nothing to show that its weights are on literals."""
        is_wcnf = header is not None and header.kind == "wcnf"
        return is_wcnf and not (self._type or self._styles(_WEIGHT_STYLES))

    def apply(self, formula: Formula, header: Header | None, mode: str | None) -> Formula:
        """The formula with its projection, weights and names, in `mode` or else the file's own."""
        if header and self.suggest_maxsat(header):
            raise InputError(f"'p wcnf' without 'w' lines: {MAXSAT}", line=header.line)
        declared = header.variables if header else None
        chosen = mode or self._type
        projected = "p" in chosen if chosen else bool(self._styles((*_SHOW_STYLES, "c ind")))
        weighted = "w" in chosen if chosen else bool(self._styles(_WEIGHT_STYLES))
        if not mode:
            unused = (() if projected else _SHOW_STYLES) + (() if weighted else _WEIGHT_STYLES)
            for style in self._styles(unused):
                self._note(f"'{style}' is ignored under 'c t {chosen}'", self._first_line(style))

        shown = self._shown(declared, chosen) if projected else None
        listed, unlisted = self._weights(header, formula.variables) if weighted else (None, None)
        variables = max(formula.variables, max(shown or [0]), max(listed or [0]))
        if projected and shown is None:
            self._note("no variables are listed to project on, so all are shown", None)
            shown = frozenset(_every_variable(variables))
        if listed is not None and unlisted is not None:
            listed = dict.fromkeys(_every_variable(variables), (unlisted, unlisted)) | listed
        names = {key: name for key, name in self._names.items() if 1 <= key <= variables}
        return replace(formula, variables=variables, shown=shown, weights=listed, names=names)

    def _check_size(self, line: int | None) -> None:
        if self._line_count + len(self._names) > ceilings.DIRECTIVES:
            cause = "past the limit on lines of weights, projections and names"
            raise InputError(f"{cause} ({ceilings.DIRECTIVES:,})", line=line)

    def _set_type(self, word: str, line: int) -> None:
        word = "pwmc" if word == "wpmc" else word
        if word in MODES:
            if self._type not in (None, word):
                raise InputError(f"a second, different type after 'c t {self._type}'", line=line)
            self._type = word
        elif word.startswith("amc") or word.endswith("-complex"):
            raise InputError(f"the type {quote(word)}: {weights.COMPLEX}", line=line)

    def _styles(self, among: tuple[str, ...]) -> list[str]:
        return sorted((style for style in among if style in self._lines), key=self._first_line)

    def _first_line(self, style: str) -> int:
        return self._lines[style][0][0]

    def _shown(self, declared: int | None, chosen: str | None) -> frozenset[int] | None:
        styles = self._styles(_SHOW_STYLES) or self._styles(("c ind",))
        if styles == ["c ind"] and not chosen:
            cause = "'c ind' is read as a projection; --mode mc counts all models"
            self._note(cause, self._first_line("c ind"))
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
        self, header: Header | None, variables: int
    ) -> tuple[weights.Weights, Fraction | None]:
        """The listed weights, and that of either literal of another variable, unless it is 1."""
        styles = self._styles(_WEIGHT_STYLES)
        if not styles:
            return {}, None
        if len(styles) > 1:
            cause = f"weights are given by both '{styles[0]}' and '{styles[1]}'"
            raise InputError(cause, line=self._first_line(styles[1]))
        lines = self._lines[styles[0]]
        declared = header.variables if header else None
        if styles == ["c p weight"]:
            return weights.competition_weights(lines, declared), None
        if styles == ["c weights"]:
            return weights.minic2d_weights(lines, variables), None
        if header and "w" in header.kind:
            return weights.literal_weights(lines, declared), None
        for line, text in lines:
            if text.startswith(b"-"):
                self._note("'w' weighs a negative literal, so unlisted literals weigh 1", line)
                return weights.literal_weights(lines, declared), None
        return weights.cachet_weights(lines, declared), Fraction(1, 2)


def split_keyword(text: bytes) -> tuple[bytes, bytes]:
    """The first word in lower case, and the rest."""
    words = text.split(None, 1) or [b""]
    return words[0].lower(), words[1].rstrip() if len(words) > 1 else b""


def _every_variable(variables: int) -> range:
    if variables > ceilings.IMPLIED_VARIABLES:
        raise InputError(
            f"{variables:,} variables are past the limit on implied weights and projections "
            f"({ceilings.IMPLIED_VARIABLES:,})"
        )
    return range(1, variables + 1)
