"""The files that hold a decision-DNNF."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BufferedIOBase
from typing import BinaryIO

from ie_nerve._native.compiled import Circuit
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula

FORMATS = ("d4", "c2d")

_drafts: set[str] = set()


def omissions(formula: Formula) -> Iterator[str]:
    """What a reader of the circuit must be told to arrive at the formula's count."""
    if formula.weights is not None:
        yield "a circuit holds no weights"
    if formula.multiplier != 1:
        yield "a circuit holds no multiplier"
    numbers = _numbers(formula)
    if absent := max(numbers, default=0) - len(numbers):
        yield (
            f"the circuit leaves out {absent} of the variables 1 to {max(numbers)}, "
            "and a reader that takes those for free doubles the count for each"
        )


def write_circuit(
    circuit: Circuit, formula: Formula, layout: str, stream: BinaryIO | BufferedIOBase
) -> None:
    write = circuit.write_d4 if layout == "d4" else circuit.write_c2d
    write(_numbers(formula), stream.write)


def check_writable(path: str, content: str = "a circuit") -> None:
    """Fails now, if at all, rather than after a long compilation."""
    with _named(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise InputError(f"{content} needs the name of a file, not of a folder", path)
        if not _is_device(path):
            with open(draft := _draft_of(path), "xb"):
                os.unlink(draft)


@contextmanager
def whole_file(path: str) -> Iterator[BinaryIO]:
    """A stream whose content gets the name only once it is complete."""
    if _is_device(path):
        with open(path, "wb") as stream:
            yield stream
        return
    _drafts.add(draft := _draft_of(path))
    try:
        with _named(path):
            with open(draft, "xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
            os.replace(draft, os.path.realpath(path))
    finally:
        with suppress(OSError):
            os.unlink(draft)
        _drafts.discard(draft)


def discard_drafts() -> None:
    """For a process that is about to end without unwinding."""
    for draft in list(_drafts):
        with suppress(OSError):
            os.unlink(draft)


def _numbers(formula: Formula) -> list[int]:
    return [formula.original(each) for each in formula.shown_variables]


def _is_device(path: str) -> bool:
    """A pipe or the like, which must not be replaced by a file."""
    return os.path.exists(path) and not os.path.isfile(path)


def _draft_of(path: str) -> str:
    return os.path.join(os.path.dirname(os.path.realpath(path)), f".{os.urandom(6).hex()}.partial")


@contextmanager
def _named(path: str) -> Iterator[None]:
    """Reports a failure under the user's name for the file, not the draft's."""
    try:
        yield
    except OSError as error:
        raise type(error)(error.errno, error.strerror, path) from None
