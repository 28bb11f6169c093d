"""Reads a manifest: a CSV file with the columns `file` and `count`, as spreadsheets save it too."""

from __future__ import annotations

import codecs
import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ie_nerve.batches import names
from ie_nerve.batches.expected import parse_count
from ie_nerve.batches.expected_rounded import parse_digits, parse_rounded
from ie_nerve.batches.records import allow_long_cells
from ie_nerve.formula.errors import InputError, quote

MOST_BYTES = 1 << 30

_DELIMITERS = ",;\t|"
_LINES_ABOVE_HEADER = 50
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\x1a"))


@dataclass(frozen=True)
class Entry:
    """A row. `count` is in the form that ienerve prints, or None if the row has none to use.

    `flaw` is the message for a row that cannot be used; `path` is where its file is. With
    `digits`, the count is rounded.
    """

    line: int
    file: str
    path: str
    count: str | None
    flaw: str | None = None
    digits: int | None = None


def read_manifest(path: str) -> list[Entry]:
    """Raises InputError if the file as a whole is no manifest."""
    try:
        with open(path, "rb") as file:
            content = bytearray()
            while len(content) <= MOST_BYTES and (chunk := file.read(1 << 20)):
                content += chunk
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", path) from None
    if len(content) > MOST_BYTES:
        raise InputError(f"past the limit on a manifest's size ({MOST_BYTES:,} bytes)", path)
    return list(_entries(_decode(bytes(content), path), path))


def _decode(content: bytes, path: str) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive; save it as CSV", path)
    encoding = next((name for mark, name in _ENCODINGS.items() if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    if encoding:
        return content.decode(encoding, errors="replace")
    # In an unknown code page, names keep their bytes. `_locate` tries what they may stand for.
    return content.decode("utf-8-sig", errors="surrogateescape")


def _entries(text: str, path: str) -> Iterator[Entry]:
    allow_long_cells()
    lines = io.StringIO(text.replace("\0", "\ufffd").rstrip("\x1a"), newline=None).readlines()
    above, delimiter, header = _find_header(lines, path)
    for column in "file", "count":
        if header.count(column) > 1:
            raise InputError(f"two columns are called {column}", path, above)
    rows = csv.reader(lines[above:], delimiter=delimiter, skipinitialspace=True)
    end = above
    for row in rows:
        line, end = end + 1, above + rows.line_num
        if "\n" in "".join(row[-1:]) and end == len(lines) and '"' not in lines[-1]:
            raise InputError("a quote is opened here and never closed", path, line)
        cells = dict(zip(header, row, strict=False))
        file, count = cells.get("file", ""), _clean(cells.get("count", ""))
        is_header = (_clean(file).lower(), count.lower()) == ("file", "count")
        is_comment = "".join(row[:1]).startswith("#") and not count[:1].isdigit()
        if is_header or is_comment or not (_clean(file) or count):
            continue
        entry = Entry(line, _clean(file), _locate(file, os.path.dirname(path)), None)
        try:
            if not entry.file:
                raise InputError(f"the count {quote(count)} has no file")
            if any(map(_clean, row[len(header) :])):
                raise InputError("more cells than columns; put quotes round a cell with commas")
            digits = parse_digits(_clean(cells.get("digits", "")), cells.get("options", ""))
            parse = parse_rounded if digits else parse_count
            yield replace(entry, count=parse(count) if count else None, digits=digits)
        except InputError as error:
            yield replace(entry, flaw=str(InputError(error.cause, path, line)))


def _find_header(lines: list[str], path: str) -> tuple[int, str, list[str]]:
    """Its line, the delimiter and the columns. A title may stand above it."""
    for number, line in enumerate(lines[:_LINES_ABOVE_HEADER], 1):
        for delimiter in _DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter), [])
            header = [_clean(cell).strip('"').lower() for cell in cells]
            if "file" in header and "count" in header:
                return number, delimiter, header
    first = next(filter(None, map(_clean, lines)), None)
    if first is None:
        raise InputError("the manifest is empty", path)
    raise InputError(f"no header with the columns file and count; it starts {quote(first)}", path)


def _clean(cell: str) -> str:
    return cell.translate(_INVISIBLE).strip()


def _locate(cell: str, folder: str) -> str:
    """The first reading of a cell that names a file, or else the plain one."""
    plain = _clean(cell)
    for reading in _readings(cell, plain):
        if os.path.lexists(path := _join(folder, reading)):
            return path
    return _join(folder, plain)


def _readings(cell: str, plain: str) -> Iterator[str]:
    if "\\x" in plain:
        yield names.from_text(plain)
    yield cell
    yield plain
    yield plain.replace("\\", "/")
    yield unicodedata.normalize("NFC", plain)
    yield unicodedata.normalize("NFD", plain)
    if re.search("[\udc80-\udcff]", plain):
        yield plain.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _join(folder: str, name: str) -> str:
    path = os.path.join(folder, name)
    return "./-" if path == "-" else path  # A manifest cannot ask for stdin.
