"""Results as lines of JSON and of CSV."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Mapping
from typing import Any

from ie_nerve.batches import names
from ie_nerve.batches.result import Result

COLUMNS = ("file", "status", "count", "seconds", "engine", "lower", "upper", "mode", "error")


def as_record(result: Result) -> dict[str, Any]:
    record = {column: getattr(result, column) for column in COLUMNS}
    return record | {"seconds": round(result.seconds, 4)}


def as_printed(result: Result) -> dict[str, Any]:
    """The field `digits` is only there in a run that rounds."""
    return as_record(result) | ({"digits": result.digits} if result.digits else {})


def json_line(record: Mapping[str, Any]) -> str:
    return json.dumps({**record, "file": names.to_unicode(record["file"])}) + "\n"


def csv_line(record: Mapping[str, Any]) -> str:
    cells = {**record, "file": names.to_cell(record["file"])}
    if (cells["error"] or "").startswith(names.FORMULA_STARTS):  # It starts with the file's name.
        cells["error"] = "./" + cells["error"]
    return csv_row(cells.values())


def csv_row(cells: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(cells)
    return text.getvalue()


def allow_long_cells() -> None:
    """A count can have millions of digits, far past the csv module's default limit."""
    csv.field_size_limit(2**31 - 1)
