"""Reads DIMACS, its dialects, OPB, circuits and saved formulas into a Formula."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import chain
from typing import BinaryIO

from ie_nerve.formula import ceilings
from ie_nerve.formula.directives import MODES
from ie_nerve.formula.errors import InputError, Notes
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.reader import TELLING_BYTES, Reader
from ie_nerve.formula.text import SAVED_MAGIC, as_text, read_bytes
from ie_nerve.formula.variables import Variables, with_variables

__all__ = ["read_formula"]

_WCNF_ENDINGS = tuple(f".wcnf{packed}" for packed in ("", ".gz", ".xz", ".bz2", ".lzma"))


def read_formula(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    name: str | None = None,
    mode: str | None = None,
    variables: Variables | None = None,
    strict: bool = False,
    warn: Callable[[str], None] | None = None,
) -> Formula:
    """The formula in a file or a binary stream: DIMACS, OPB or a circuit, compressed or not.

    `name` stands for the source in messages. `mode` (mc, wmc, pmc or pwmc) overrides the file's
    own, and `variables` (a number, or "used" for those that occur) its header. `warn` gets a line
    for each note, and for each flaw that leaves the meaning clear; under `strict` such a flaw is
    an error. Raises InputError, also if the file cannot be opened.

    >>> list(read_formula(io.BytesIO(b"p cnf 3 2\\n1 -2 0\\n3 0\\n")).clauses)
    [(1, -2), (3,)]
    """
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(
            f"read_formula takes a path or a binary stream, not {type(source).__name__}; "
            "count and the other functions take clauses as they are"
        )
    check_options(mode, variables)
    return read_dimacs(source, name, mode, variables, strict, warn, shows=False)


def check_options(mode: str | None, variables: Variables | None) -> None:
    if mode not in (None, *MODES):
        raise ValueError(f"mode must be one of {', '.join(MODES)}, not {mode!r}")
    if variables is None or variables == "used":
        return
    if isinstance(variables, bool) or not hasattr(variables, "__index__"):
        raise TypeError(f"variables must be an integer or 'used', not {variables!r}")
    if not 0 <= variables <= ceilings.VARIABLES:
        raise ValueError(f"variables must be from 0 to {ceilings.VARIABLES:,}, not {variables}")


def read_dimacs(
    source: str | os.PathLike[str] | BinaryIO,
    name: str | None,
    mode: str | None,
    variables: Variables | None,
    strict: bool,
    warn: Callable[[str], None] | None,
    shows: bool,
) -> Formula:
    """`read_formula` for checked options. With `shows`, the file's projection is left out."""
    notes = Notes(strict)
    with _opened(source, name) as (stream, path, name):
        head, content = read_bytes(stream)
        if head.startswith(SAVED_MAGIC):
            from ie_nerve.formula.saved import parse

            formula = parse(b"".join(content))[0].in_mode(mode)
        else:
            formula = _read_text(as_text(content), notes, path or name, mode, variables, shows)
        if variables is not None:
            formula = with_variables(formula, variables)
    if warn:
        for message in notes.messages(name):
            warn(message)
    return formula


@contextmanager
def read_saved(source: str | os.PathLike[str] | BinaryIO) -> Iterator[bytes]:
    """The content of what should be a saved formula. An InputError in the block gets its name."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"load takes a path or a binary stream, not {type(source).__name__}")
    with _opened(source, None) as (stream, _, _):
        head, content = read_bytes(stream)
        yield b"".join(content) if head.startswith(SAVED_MAGIC) else head


@contextmanager
def _opened(
    source: str | os.PathLike[str] | BinaryIO, name: str | None
) -> Iterator[tuple[BinaryIO, str | None, str]]:
    """The stream, its path if it has one, and its name in messages."""
    if isinstance(source, io.TextIOBase):
        raise TypeError("a formula is read from a binary stream; open the file with 'rb'")
    label = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    path = os.fsdecode(label) if isinstance(label, str | os.PathLike) else None
    name = name if name is not None else path if path is not None else "<stream>"
    try:
        with _open(source) as stream:
            yield stream, path, name
    except InputError as error:
        error.file = name
        raise
    except OSError as error:
        if error.errno is None:  # Not from the system: a signal handler's TimeoutError, say.
            raise
        raise InputError(f"cannot be read: {error.strerror}", name) from None


def _read_text(
    text: Iterator[bytes],
    notes: Notes,
    name: str,
    mode: str | None,
    variables: Variables | None,
    shows: bool,
) -> Formula:
    is_opb, chunks = _recognised(text)
    if is_opb:
        from ie_nerve.formula.opb.reader import OpbReader

        return OpbReader(notes, variables is None).read(chunks, mode, shows)
    # MaxSAT files have had no header since 2022, and with soft clauses alone they look like a CNF.
    is_named_wcnf = str(name).lower().endswith(_WCNF_ENDINGS)
    return Reader(notes, variables is None, is_named_wcnf).read(chunks, mode, shows)


def _recognised(chunks: Iterator[bytes]) -> tuple[bool, Iterator[bytes]]:
    """Whether the text is OPB, and all of its chunks."""
    start = b""
    while len(start) < TELLING_BYTES and (more := next(chunks, None)) is not None:
        start += more
        opening = start.lstrip()[:2].rstrip().lower()
        if opening.startswith(b"c") or opening == b"p":  # As nearly all of DIMACS starts.
            return False, chain([start], chunks)
    from ie_nerve.formula.opb.recognition import is_opb

    return is_opb(start[:TELLING_BYTES].lstrip()), chain([start], chunks)


def _open(source: str | os.PathLike[str] | BinaryIO) -> BinaryIO | nullcontext[BinaryIO]:
    if not isinstance(source, str | os.PathLike):
        return nullcontext(source)
    try:
        return open(source, "rb")
    except ValueError:
        raise InputError("cannot be read: no file can have this name") from None
