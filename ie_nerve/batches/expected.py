"""Expected counts as people and spreadsheets write them, and how a result stands to one."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from ie_nerve.batches.count_text import joined
from ie_nerve.batches.expected_rounded import agrees, overlaps
from ie_nerve.batches.result import Result
from ie_nerve.formula.digits import from_digits, to_text
from ie_nerve.formula.errors import InputError, quote
from ie_nerve.formula.numerals import split_complex

Verdict = Literal["ok", "mismatch", "error", "timeout", "memory", "skipped"]

_SPREADSHEET_DIGITS = 15
_AS_TEXT = "restore it, and format the column as text"
_GROUPED = r"(?a)([1-9]\d{0,2}([ ,.'_\u2019\xa0\u202f])\d{3}(?:\2\d{3})*)(?:[.,]00?)?"
_DATE = r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[-. ]+[A-Za-z]{3}|[A-Za-z]{3}[- ]\d\d?"


class Finding(NamedTuple):
    """What became of one row of a manifest."""

    file: str
    verdict: Verdict
    message: str = ""
    seconds: float = 0.0


def parse_count(cell: str) -> str:
    """A whole number, fraction, decimal or complex sum, as ienerve prints it. Raises InputError.

    >>> parse_count("1,048,576"), parse_count("0.25"), parse_count("4.20E+02"), parse_count("-2/6")
    ('1048576', '1/4', '420', '-1/3')
    >>> parse_count("0.5 - 2i"), parse_count("i"), parse_count("3+0j")
    ('1/2-2i', '0+1i', '3')
    """
    text = cell.replace("\u2212", "-").removeprefix("=").strip("\"'")  # Marks of a text cell.
    if not text.endswith(("i", "j")) or re.fullmatch(_DATE, text):
        return _parse_real(text, cell)
    real, imaginary = (_parse_real(each, cell) for each in split_complex(text))
    return joined([real] if imaginary == "0" else [real, imaginary])


def _parse_real(text: str, cell: str) -> str:
    if re.fullmatch(r"[1-9][0-9]*", text):
        return text
    sign = -1 if text.startswith("-") else 1
    text = text[1:] if text.startswith(("-", "+")) else text
    if re.fullmatch(r"(?a)[1-9]\d{0,2}[.,]\d{3}", text):
        cause = "could have a decimal point or a thousands separator"
        raise InputError(f"the count {quote(cell)} {cause}; write a whole number or a fraction")
    if found := re.fullmatch(_GROUPED, text):
        return to_text(sign * from_digits(found[1].replace(found[2], "")))
    if found := re.fullmatch(r"(?a)(\d+)(?:[.,](\d+))?", text):
        decimals = found[2] or ""
        return to_text(Fraction(sign * from_digits(found[1] + decimals), 10 ** len(decimals)))
    if found := re.fullmatch(r"(?a)(\d+) ?/ ?(0*[1-9]\d*)", text):
        return to_text(Fraction(sign * from_digits(found[1]), from_digits(found[2])))
    if found := re.fullmatch(r"(?a)(\d+)(?:[.,](\d*))?[eE]([-+]?\d{1,9})", text):
        decimals, exponent = found[2] or "", int(found[3])
        if 0 <= exponent <= len(decimals) and not decimals[exponent:].strip("0"):
            return to_text(sign * from_digits(found[1] + decimals[:exponent]))  # No digit is lost.
        advice = f"{_AS_TEXT}, or give its digits in a column of that name"
        raise InputError(f"the count {quote(cell)} was rounded, as by a spreadsheet; {advice}")
    if re.fullmatch(_DATE, text):
        raise InputError(f"a spreadsheet has made a date of the count {quote(cell)}; {_AS_TEXT}")
    raise InputError(f"the count {quote(cell)} is no whole number, fraction or decimal")


def judge(file: str, expected: str, result: Result, digits: int | None = None) -> Finding:
    """Bounds that exclude the expected count are enough for a mismatch.

    With `digits`, the expected count is rounded to them, and the result to at least as many.
    """
    finding = Finding(file, result.status, result.error or "", result.seconds)
    wanted = f"expected {expected}" + (f" to {digits} digits" if digits else "")
    if (count := result.count) is not None:
        if (
            agrees(expected, digits, count, result.digits or digits)
            if digits
            else count == expected
        ):
            return finding
        message = f"{wanted}, counted {count}"
        if not digits and _looks_rounded(expected, count):
            message += f" (a spreadsheet keeps {_SPREADSHEET_DIGITS} digits; {_AS_TEXT})"
        return finding._replace(verdict="mismatch", message=message)
    if (
        result.lower
        and result.upper
        and not _is_between(expected, digits, result.lower, result.upper)
    ):
        message = f"{wanted}, but the count is between {result.lower} and {result.upper}"
        return finding._replace(verdict="mismatch", message=message)
    if result.status in ("timeout", "memory"):
        return finding._replace(message=f"limit reached after {result.seconds:.1f} s")
    return finding


def _is_between(expected: str, digits: int | None, lower: str, upper: str) -> bool:
    if expected.endswith("i"):  # Only a real count has bounds.
        return False
    if digits:
        return overlaps(expected, digits, Decimal(lower), Decimal(upper))
    return _number(lower) <= _number(expected) <= _number(upper)


def _looks_rounded(expected: str, counted: str) -> bool:
    if (
        "/" in expected
        or "i" in expected + counted
        or expected[_SPREADSHEET_DIGITS + 1 :].strip("0")
    ):
        return False
    wanted = _number(expected)
    return abs(_number(counted) - wanted) < abs(wanted) * Fraction(10) ** (1 - _SPREADSHEET_DIGITS)


def _number(text: str) -> Fraction:
    numerator, _, denominator = text.removeprefix("-").partition("/")
    size = Fraction(from_digits(numerator), from_digits(denominator or "1"))
    return -size if text.startswith("-") else size
