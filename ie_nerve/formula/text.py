"""From a file's bytes to chunks of plain text: compression, encodings and line ends."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from ie_nerve.formula import ceilings
from ie_nerve.formula.compression import compression_of, unpacked
from ie_nerve.formula.errors import InputError

# Python runs signal handlers between chunks, and one takes a few milliseconds at most.
CHUNK_BYTES = 1 << 18
_HEAD_BYTES = 512
_LONGEST_TOKEN = 64
SAVED_MAGIC = b"\x89ienerve\r\n\x1a\n"

_ARCHIVES = ((0, b"PK\x03\x04", "zip"), (0, b"(\xb5/\xfd", "zstd"), (257, b"ustar", "tar"))
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(stream: BinaryIO) -> tuple[bytes, Iterator[bytes]]:
    """How the stream's content starts, and all of it, unpacked and in chunks."""
    source = _Source(stream)
    chunks, head = _within_limits(_decompressed(source), source), b""
    while len(head) < _HEAD_BYTES and (more := next(chunks, b"")):
        head += more
    return head, chain([head], chunks)


def as_text(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Those of `read_bytes`, so that none splits a literal, with a line feed after every line."""
    return _whole_tokens(_decoded(chunks))


class _Source:
    """A stream whose first bytes are known before it is read, even if it is a pipe."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.head = b""
        self.bytes_read = 0
        while len(self.head) < _HEAD_BYTES and (more := stream.read(_HEAD_BYTES - len(self.head))):
            self.head += more

    def read(self, size: int) -> bytes:
        data = self.head[self.bytes_read : self.bytes_read + size]
        # A terminal reports its end only once, and a short head has used that up.
        if not data and len(self.head) == _HEAD_BYTES:
            data = self._stream.read(size)
        self.bytes_read += len(data)
        return data


def _decompressed(source: _Source) -> Iterator[bytes]:
    if kind := compression_of(source.head):
        return unpacked(kind, source, CHUNK_BYTES)
    return iter(lambda: source.read(CHUNK_BYTES), b"")


def _within_limits(chunks: Iterable[bytes], source: _Source) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        size += len(chunk)
        if size > ceilings.TEXT_BYTES:
            raise InputError(f"the text is past the limit on size ({ceilings.TEXT_BYTES:,} bytes)")
        if size > max(ceilings.EXPANSION_FREE_BYTES, ceilings.EXPANSION * source.bytes_read):
            raise InputError(
                f"the file is past the limit on decompressed size ({ceilings.EXPANSION} times its "
                "own); if it is no decompression bomb, unpack it first"
            )
        yield chunk


def _decoded(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """UTF-16 and UTF-32 as UTF-8. Other encodings differ only in comments, and stay as they are."""
    head = next(chunks)
    for offset, magic, kind in _ARCHIVES:
        if head.startswith(magic, offset) and b"\0" in head:
            raise InputError(f"this is a {kind} archive, not DIMACS; unpack it first")
    encoding = _wide_encoding(head)
    if encoding is None:
        yield head.removeprefix(codecs.BOM_UTF8)
        yield from chunks
    else:
        for text in codecs.iterdecode(chain([head], chunks), encoding, errors="replace"):
            yield text.encode()


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, the ASCII that a formula starts with shows as every other byte being 0.
    zeros = "".join("x" if byte else "0" for byte in head[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def _whole_tokens(chunks: Iterable[bytes]) -> Iterator[bytes]:
    held = b""
    for chunk in chunks:
        text = held + chunk
        if text.endswith(b"\r"):  # It may be half of a CRLF.
            held = b"\r"
        else:
            held = b"" if text[-1:].isspace() else b"".join(text[-_LONGEST_TOKEN:].split()[-1:])
        text = text[: len(text) - len(held)]
        yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in text else text
    yield held.removesuffix(b"\r") + b"\n"
