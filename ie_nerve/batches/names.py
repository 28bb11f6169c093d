r"""File names as text. A name is any bytes; what is no text is written `\xNN`, byte by byte."""

from __future__ import annotations

import os
import re

_ESCAPE = r"\\x([0-9a-f]{2})"
FORMULA_STARTS = ("=", "+", "-", "@")


def to_unicode(name: str) -> str:
    r"""Escapes the bytes that are not UTF-8, and whatever would read as such an escape.

    >>> print(to_unicode(os.fsdecode(b"caf\xe9.cnf")))
    caf\xe9.cnf
    """
    raw = re.sub(_ESCAPE.encode(), rb"\\x5cx\1", os.fsencode(name))
    return raw.decode(errors="backslashreplace")


def to_line(name: str) -> str:
    """Also escapes what would break a line or steer a terminal."""
    text = to_unicode(name)
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() else "".join(f"\\x{byte:02x}" for byte in each.encode())
        for each in text
    )


def to_cell(name: str) -> str:
    """Also keeps a spreadsheet from running or trimming the name, which stays a valid path.

    >>> to_cell("=1+1.cnf")
    './=1+1.cnf'
    """
    text = to_line(name)
    if text.endswith(" "):
        text = text[:-1] + r"\x20"
    return f"./{text}" if text.startswith((*FORMULA_STARTS, " ", "'", "#")) else text


def from_text(text: str) -> str:
    """Undoes the escapes."""
    raw = text.encode(errors="replace")
    return os.fsdecode(re.sub(_ESCAPE.encode(), lambda found: bytes([int(found[1], 16)]), raw))
