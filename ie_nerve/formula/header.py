"""The header, and the variables and the number of clauses that it allows."""

from contextlib import suppress
from typing import NamedTuple

from ie_nerve.formula import ceilings
from ie_nerve.formula.errors import InputError, Notes, decode, quote
from ie_nerve.formula.formula import Formula

KINDS = ("cnf", "cnf+", "knf", "dnf", "wcnf", "pcnf", "pwcnf", "wpcnf")
CLAUSE_ENDS = (b" 0", b"\t0")
_MOST_DIGITS = 18

MAXSAT = "MaxSAT weights on clauses are not supported"
USED_FITS = "; so many occur, and count --variables used takes just those"


class Header(NamedTuple):
    kind: str
    variables: int
    clauses: int | None
    line: int


def parse_header(words: list[bytes], line: int) -> Header:
    """From the words after `p`. A third number, the size of a projection, is not needed."""
    kind = decode(words[0]).lower() if words else ""
    if kind not in KINDS:
        raise InputError(f"the format {quote(kind)} is not supported; expected 'p cnf'", line=line)
    numbers = words[1 : words.index(b"c")] if b"c" in words else words[1:]
    if not 1 <= len(numbers) <= 3 or not all(map(bytes.isdigit, numbers)):
        found = quote(b" ".join([b"p", *words[:5]]))
        raise InputError(f"the header {found} is not 'p {kind} VARIABLES CLAUSES'", line=line)
    if kind == "wcnf" and len(numbers) == 3:
        raise InputError(MAXSAT, line=line)
    if _is_above(numbers[0], ceilings.VARIABLES):
        raise _past_limit(numbers[0], "variables", ceilings.VARIABLES, line)
    if len(numbers) > 1 and _is_above(numbers[1], ceilings.LITERALS):
        raise _past_limit(numbers[1], "clauses", ceilings.LITERALS, line)
    return Header(kind, int(numbers[0]), int(numbers[1]) if len(numbers) > 1 else None, line)


def only_header(first: Header | None, header: Header) -> Header:
    """The one that holds after a further header, which may only repeat the first."""
    if first and first._replace(line=header.line) != header:
        cause = f"a second, different header; the first is on line {first.line}"
        raise InputError(cause, line=header.line)
    return first or header


def check_header(
    notes: Notes, header: Header | None, formula: Formula, listed: int, what: str, is_trusted: bool
) -> None:
    """Notes the flaw, if any. Besides its XORs, the file has `listed` clauses or constraints."""
    found = listed + len(formula.xors)
    if header is None:
        largest = f"; the largest variable is {formula.variables}" * is_trusted
        notes.flaw(f"there is no header{largest}", None)
    elif header.clauses is None:
        notes.flaw(f"the header gives no number of {what}", header.line)
    elif header.clauses not in (found, listed):  # Some leave XORs out.
        cause = f"the header declares {header.clauses} {what}, but the file has {found}"
        clauses = formula.clauses if formula.terms is None else formula.terms
        ends_empty = what == "clauses" and clauses and not any(clauses.literals[-2:])
        if found == header.clauses + 1 and ends_empty:
            cause += "; the last is a lone 0, which is read as an empty clause"
        notes.flaw(cause, header.line)


def is_integer(word: bytes) -> bool:
    return word.isdigit() or (word[:1] in b"+-" and word[1:].isdigit())


def parse_literal(word: bytes, declared: int | None, line: int) -> int:
    """A literal of a directive. `declared` is the header's number of variables, if there is one."""
    if not is_integer(word) or not word.strip(b"+-0"):
        raise InputError(f"{quote(word)} is not a literal", line=line)
    if _is_above(word.lstrip(b"+-"), ceilings.VARIABLES if declared is None else declared):
        raise undeclared(word, declared, line)
    return int(word)


def parse_literals(words: list[bytes], declared: int | None, lines: list[int]) -> list[int]:
    """The same for many, each with its line. They are only looked at singly if one is odd."""
    limit = ceilings.VARIABLES if declared is None else declared
    if b"".join(words).replace(b"-", b"").isdigit() and max(map(len, words)) <= _MOST_DIGITS:
        with suppress(ValueError):
            literals = list(map(int, words))
            if all(literals) and max(map(abs, literals)) <= limit:
                return literals
    return [parse_literal(word, declared, line) for word, line in zip(words, lines, strict=True)]


def undeclared(literal: bytes, declared: int | None, line: int) -> InputError:
    """The error for a literal whose variable is too large."""
    digits = literal.lstrip(b"+-")
    if declared is None or len(digits) > _MOST_DIGITS:
        return _past_limit(digits, "variables", ceilings.VARIABLES, line)
    verb = "is" if declared == 1 else "are"
    return InputError(f"variable {int(digits)}, but {declared} {verb} declared", line=line)


def _is_above(digits: bytes, limit: int) -> bool:
    return len(digits) > _MOST_DIGITS or int(digits) > limit


def _past_limit(digits: bytes, what: str, limit: int, line: int) -> InputError:
    return InputError(f"{quote(digits)} is past the limit on {what} ({limit:,})", line=line)
