"""Unpacks gzip, xz, lzma and bzip2. A file may hold several streams, and each must be whole."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ie_nerve.formula.errors import InputError

_MAGIC = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "xz", b"BZh": "bzip2", b"]\x00\x00": "lzma"}
_PACKED_BYTES = 1 << 14
_XZ_ALIGNMENT = 4


def compression_of(head: bytes) -> str | None:
    return next((kind for magic, kind in _MAGIC.items() if head.startswith(magic)), None)


def unpacked(kind: str, source: Any, size: int) -> Iterator[bytes]:
    """What `source.read` gives, unpacked, in chunks of 1 to `size` bytes."""
    try:
        chunks, damage = _open(kind, source, size)
    except ImportError:
        raise InputError(f"this Python was built without {kind}; unpack the file first") from None
    try:
        yield from chunks
    except EOFError:
        raise InputError(f"the file is truncated: its {kind} stream is cut short") from None
    except damage as error:
        if isinstance(error, TimeoutError) or getattr(error, "errno", None):
            raise
        raise InputError(f"the {kind} stream is damaged: {error}") from None


def _open(kind: str, source: Any, size: int) -> tuple[Iterator[bytes], tuple[type[Exception], ...]]:
    """The chunks, and what they raise on damaged data."""
    if kind == "gzip":
        import gzip
        import zlib

        stream = gzip.GzipFile(fileobj=source, mode="rb")
        return iter(lambda: stream.read(size), b""), (gzip.BadGzipFile, zlib.error)
    if kind == "bzip2":
        import bz2

        return _streams(kind, bz2.BZ2Decompressor, source, size), (OSError,)
    import lzma

    return _streams(kind, lzma.LZMADecompressor, source, size), (lzma.LZMAError,)


def _streams(kind: str, begin: Callable[[], Any], source: Any, size: int) -> Iterator[bytes]:
    """Python's own BZ2File and LZMAFile take a damaged later stream for the end of the file."""
    packed = source.read(_PACKED_BYTES)
    while packed:
        stream = begin()
        while not stream.eof:
            if stream.needs_input and not (packed := packed or source.read(_PACKED_BYTES)):
                raise EOFError
            if chunk := stream.decompress(packed, size):
                yield chunk
            packed = b""
        packed, padding = _past_zeros(stream.unused_data, source)
        if kind == "xz" and padding % _XZ_ALIGNMENT:
            raise InputError("the xz stream is damaged: its padding is no multiple of 4 bytes")


def _past_zeros(packed: bytes, source: Any) -> tuple[bytes, int]:
    """The bytes from the first that is not 0, or none at the end, and the number of zeros."""
    zeros = 0
    while packed := packed or source.read(_PACKED_BYTES):
        rest = packed.lstrip(b"\0")
        zeros += len(packed) - len(rest)
        if packed := rest:
            break
    return packed, zeros
