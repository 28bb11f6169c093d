"""The results of a run: a CSV that grows by a row for each measurement."""

import csv
import io
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

csv.field_size_limit(1 << 30)  # A count may have millions of digits.


class Result(NamedTuple):
    """One counter on one file. `seconds` is the wall time of the whole process."""

    file: str
    counter: str
    version: str
    limit: float
    status: str
    seconds: float = 0.0
    peak_bytes: int = 0
    count: str = ""
    tolerance: float = 0.0
    note: str = ""

    @property
    def solved(self) -> bool:
        return self.status == "ok"

    @property
    def cost(self) -> float:
        """The time that ratios use: the limit, for any run that gave no count."""
        return self.seconds if self.solved else self.limit


def ranked(results: Iterable[Result]) -> list[Result]:
    """The fastest first. A count at the very limit still comes before a time-out."""
    return sorted(results, key=lambda result: (not result.solved, result.cost))


Table = dict[str, dict[str, Result]]  # By file, then by counter.


def family_of(file: str) -> str:
    return file.partition("/")[0] if "/" in file else "."


def load(path: Path) -> Table:
    """The latest result of each counter on each file."""
    table: Table = {}
    text = _whole_lines(path).decode(errors="surrogateescape")
    for row in csv.DictReader(io.StringIO(text)):
        result = Result(**{key: kind(row[key]) for key, kind in Result.__annotations__.items()})
        table.setdefault(result.file, {})[result.counter] = result
    return dict(sorted(table.items()))


class Journal:
    """Appends results from any thread, each on disk before the next measurement starts."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        kept = len(_whole_lines(path))
        with path.open("ab") as file:
            file.truncate(kept)
        if not kept:
            self.append(Result._fields)

    def append(self, row: tuple[object, ...]) -> None:
        with self._lock, self._path.open("a", encoding="utf-8", errors="surrogateescape") as file:
            csv.writer(file, lineterminator="\n").writerow(row)


def _whole_lines(path: Path) -> bytes:
    """A killed run may have left half a line."""
    data = path.read_bytes() if path.exists() else b""
    return data[: data.rfind(b"\n") + 1]
