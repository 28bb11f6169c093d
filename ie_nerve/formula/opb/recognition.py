"""Tells OPB from DIMACS without a header, and from anything else."""

from __future__ import annotations

import re

_OPENING = rb"\*|#variable|@\w|\[\s*\d+\s*\]|(?:min|max|soft|preserved)\s*:"
# In DIMACS a letter can follow a number on its line only if that number is a closing 0.
_FIRST_TERM = rb'[+-]?[ \t]*[1-9]\d*[ \t*]*[~"a-z_]'
_FIRST_CONSTRAINT = rb"([^;<>=]*)[<>=]+[\s+-]*[\d.]+\s*;"
_DIMACS_COMMENT = rb"(?:\n|\b0+\s)[ \t\v\f]*[cp]"


def is_opb(start: bytes) -> bool:
    """Whether a text is OPB, from a start that is neither blank nor DIMACS's `c` or `p`.

    >>> is_opb(b"+1 x1 +1 x2"), is_opb(b"x1 -2 x2 >= 0;"), is_opb(b"x1 -2 0\\nc x2 >= 0;")
    (True, True, False)
    """
    if re.match(_OPENING + b"|" + _FIRST_TERM, start, re.IGNORECASE):
        return True
    found = re.match(_FIRST_CONSTRAINT, start)
    return found is not None and not re.search(_DIMACS_COMMENT, found[1], re.IGNORECASE)
