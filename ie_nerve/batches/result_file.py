"""The file of `--output`: one line for each result, written as it arrives.

Lines are only ever appended, so a kill can damage the last one at most. Where a file has several
lines the last one holds, and the others are dropped when the run ends.
"""

from __future__ import annotations

import csv
import fcntl
import hashlib
import json
import os
import shutil
import stat
import tempfile
from dataclasses import replace
from typing import Any, BinaryIO, NamedTuple, get_args

from ie_nerve.batches import names, records
from ie_nerve.batches.discovery import STDIN
from ie_nerve.batches.result import Result, Status
from ie_nerve.batches.task import FileTask
from ie_nerve.formula.errors import InputError

VERSION = 1
_COLUMNS = (*records.COLUMNS, "version", "sha256", "options", "timeout", "memory")
_CSV_HEADER = records.csv_row(_COLUMNS).encode()
_JSON_START = b'{"file": '
_NUMBERS = {"version": int, "seconds": float, "timeout": float, "memory": int}


class _Stored(NamedTuple):
    line: int
    result: Result
    digest: str | None
    options: str
    timeout: float | None
    memory: int | None


class ResultFile:
    """`as_csv` chooses the format of a new file. One that is resumed keeps its own."""

    def __init__(self, path: str, resume: bool, as_csv: bool) -> None:
        self.reused = 0
        self._path = path
        self._as_csv = as_csv
        self._stored: dict[str, _Stored] = {}
        self._outdated: set[int] = set()
        self._pending: dict[str, dict[str, Any]] = {}
        self._file = _open_locked(path, resume)
        try:
            self._load()
        except BaseException:
            self._file.close()
            raise

    def reuse(self, task: FileTask) -> FileTask | Result:
        """The stored result if it still holds, or else the task."""
        digest, options = _digest(task.path), _describe(task)
        seconds, memory, _ = task.limits
        stored = self._stored.get(os.path.abspath(task.name))
        if stored and digest and (stored.digest, stored.options) == (digest, options):
            status = stored.result.status
            # A limit would only be reached again, unless one of them has been raised.
            no_more = _within(seconds, stored.timeout) and _within(memory, stored.memory)
            if status == "ok" or (status != "error" and no_more):
                self.reused += 1
                return replace(stored.result, file=task.name, digits=task.options.digits)
        self._pending[task.name] = {
            "version": VERSION,
            "sha256": digest,
            "options": options,
            "timeout": seconds,
            "memory": memory,
        }
        return task

    def add(self, result: Result) -> None:
        """Stores a result, unless it came from this file."""
        if (origin := self._pending.pop(result.file, None)) is None:
            return
        record = records.as_record(result) | origin
        if self._as_csv and not os.path.isabs(result.file):  # A manifest's paths start from it.
            record["file"] = os.path.relpath(result.file, self._folder)
        if result.digits and not self._as_csv:  # The columns of a CSV file are fixed.
            record["digits"] = result.digits
        self._write((records.csv_line if self._as_csv else records.json_line)(record).encode())
        if stored := self._stored.pop(os.path.abspath(result.file), None):
            self._outdated.add(stored.line)

    def close(self) -> None:
        with self._file:
            if self._outdated:
                self._drop_outdated()

    @property
    def _folder(self) -> str:
        return os.path.realpath(os.path.dirname(self._path))

    def _write(self, line: bytes) -> None:
        try:
            self._file.write(line)
            self._file.flush()
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}", self._path) from None

    def _load(self) -> None:
        records.allow_long_cells()
        self._file.seek(0)
        whole = 0
        for number, line in enumerate(self._file, 1):
            if number == 1:
                if line == _CSV_HEADER:
                    self._as_csv, whole = True, len(line)
                    continue
                if _CSV_HEADER.startswith(line):
                    break
                if not _JSON_START.startswith(line[: len(_JSON_START)]):
                    raise InputError("cannot resume: --output did not write this file", self._path)
                self._as_csv = False
            if not line.endswith(b"\n"):
                break
            if line.strip():
                self._remember(line, number)
            whole += len(line)
        self._file.truncate(whole)
        if self._as_csv and not whole:
            self._write(_CSV_HEADER)

    def _remember(self, line: bytes, number: int) -> None:
        try:
            record = _parse_csv(line) if self._as_csv else json.loads(line)
            if record["version"] > VERSION:
                cause = f"its format has version {record['version']}, and needs a newer ienerve"
                raise InputError(f"cannot resume: {cause}", self._path, number)
            stored = _as_stored(record, number)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, csv.Error):
            cause = "cannot resume: this line is no result of --output; mend or delete it"
            raise InputError(cause, self._path, number) from None
        start = self._folder if self._as_csv else ""
        key = os.path.abspath(os.path.join(start, names.from_text(stored.result.file)))
        if key in self._stored:
            self._outdated.add(self._stored[key].line)
        self._stored[key] = stored

    def _drop_outdated(self) -> None:
        """Replaces the file in one step, so that a kill leaves the old one or the new."""
        target = os.path.realpath(self._path)
        self._file.seek(0)
        with tempfile.NamedTemporaryFile(dir=os.path.dirname(target), delete=False) as fresh:
            try:
                lines = enumerate(self._file, 1)
                fresh.writelines(line for number, line in lines if number not in self._outdated)
                fresh.flush()
                os.fsync(fresh.fileno())
                shutil.copymode(target, fresh.name)
            except BaseException:
                os.unlink(fresh.name)
                raise
        os.replace(fresh.name, target)


def _open_locked(path: str, resume: bool) -> BinaryIO:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("--output needs a regular file", path)
    try:
        file = open(path, "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
    cause = None
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        cause = "another run is writing this file"
    except OSError:
        pass  # Some network file systems have no locks.
    if not cause and not resume and os.fstat(file.fileno()).st_size:
        cause = "the file exists; add --resume to go on with it, or choose another name"
    if cause:
        file.close()
        raise InputError(cause, path)
    return file


def _parse_csv(line: bytes) -> dict[str, Any]:
    cells = zip(_COLUMNS, next(csv.reader([line.decode()])), strict=True)
    return {column: _NUMBERS.get(column, str)(cell) if cell else None for column, cell in cells}


def _as_stored(record: dict[str, Any], line: int) -> _Stored:
    for column in _COLUMNS:
        if not isinstance(record[column], (int | float if column in _NUMBERS else str) | None):
            raise TypeError(column)
    result = Result(**{column: record[column] for column in records.COLUMNS})
    complete = result.file and record["seconds"] is not None and result.status in get_args(Status)
    if not complete or (result.status == "ok") != bool(result.count):
        raise ValueError(line)
    origin = record["sha256"], record["options"], record["timeout"], record["memory"]
    return _Stored(line, result, *origin)


def _describe(task: FileTask) -> str:
    """The options that bear on a result, as one line."""
    mode, assume, show, variables, strict = task.options.reading
    given = {
        "engine": task.options.engine,
        "digits": task.options.digits,  # `check` looks for it in this place.
        "mode": mode,
        "strict": "yes" if strict else None,
        "variables": variables,
        "show": None if show is None else json.dumps(show),
        "assume": names.to_line(assume) or None,  # It is free text, so it must stay the last.
    }
    return " ".join(f"{name}={value}" for name, value in given.items() if value is not None)


def _digest(path: str) -> str | None:
    """None for what cannot be read twice, or at all."""
    try:
        if path == STDIN or not stat.S_ISREG(os.stat(path).st_mode):
            return None
        digest = hashlib.sha256()
        with open(path, "rb") as file:
            while chunk := file.read(1 << 16):
                digest.update(chunk)
    except OSError:
        return None
    return digest.hexdigest()


def _within(limit: float | None, earlier: float | None) -> bool:
    return earlier is None or (limit is not None and limit <= earlier)
