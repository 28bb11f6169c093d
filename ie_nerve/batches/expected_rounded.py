"""Expected counts that `--digits` has rounded. They are held to their digits, and no further."""

from __future__ import annotations

import re
from decimal import Decimal
from itertools import zip_longest

from ie_nerve.batches.count_text import decimal_context, joined, parts_of
from ie_nerve.formula import ceilings
from ie_nerve.formula.errors import InputError, quote

# `check` counts to so many more digits, which leaves its own error next to no say. Where
# they take long, as those from bounds can, it does without them.
SPARE_DIGITS = 3

_DECIMAL = r"(?a)-?\d+(?:\.\d*)?(?:e[-+]?\d{1,12})?"


def parse_digits(cell: str, options: str) -> int | None:
    """From a manifest's column `digits`, or else from the `options` of a result file."""
    stored = re.match(r"engine=\S+ digits=(\d+)", options)
    if not (text := cell or (stored[1] if stored else "")):
        return None
    found = re.fullmatch(r"(?a)(\d{1,9})(?:[.,]0+)?", text)
    if not found or not 1 <= int(found[1]) <= ceilings.DIGITS:
        raise InputError(f"the digits {quote(text)} are no number from 1 to {ceilings.DIGITS:,}")
    return int(found[1])


def parse_rounded(cell: str) -> str:
    text = cell.replace("\u2212", "-").removeprefix("=").strip("\"'").lower().replace(",", ".")
    parts = parts_of(text.replace(" ", "").removeprefix("+"))
    if len(parts) != 1 + text.endswith("i") or not all(re.fullmatch(_DECIMAL, x) for x in parts):
        raise InputError(f"the count {quote(cell)} is no decimal, though its row has digits")
    return joined(parts)


def agrees(expected: str, digits: int, counted: str, counted_digits: int) -> bool:
    """Whether some number is within a unit in the last place of both, in each part.

    >>> agrees("3.34e-01", 3, "3.33333e-01", 6), agrees("3.35e-01", 3, "3.33333e-01", 6)
    (True, False)
    """
    for wanted, found in zip_longest(parts_of(expected), parts_of(counted), fillvalue="0"):
        if not overlaps(wanted, digits, *_ends(found, counted_digits)):
            return False
    return True


def overlaps(expected: str, digits: int, lower: Decimal, upper: Decimal) -> bool:
    """Whether a number between two bounds can have been rounded to the expected one."""
    least, most = _ends(expected, digits)
    return lower <= most and least <= upper


def _ends(part: str, digits: int) -> tuple[Decimal, Decimal]:
    """Only 0 is rounded to 0."""
    value, context = Decimal(part), decimal_context(len(part) + digits + 1)
    unit = Decimal((0, (1,), value.adjusted() - digits + 1)) if value else Decimal(0)
    return context.subtract(value, unit), context.add(value, unit)
