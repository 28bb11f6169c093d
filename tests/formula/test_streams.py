"""Bytes on their way in: chunks, pipes, compression, encodings, limits and failures."""

import bz2
import gzip
import io
import lzma
import pickle
import tarfile
import zipfile

import pytest

from ie_nerve.formula import ceilings, text
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError

# Longer than what the reader looks ahead, so that small chunks cut through every kind of line.
LINES = "c" + "-" * 600 + "\np cnf 120 3\nc 7 Tür\n101 -7\n120 0\nx-1 2 0\nc p show 7 101 0\n-3 0\n"
PLAIN = read_formula(io.BytesIO(LINES.encode()))
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]


class Trickle(io.RawIOBase):
    """Gives a byte at a time and cannot seek, like a slow pipe."""

    def __init__(self, data):
        self.source = io.BytesIO(data)

    def read(self, size):
        return self.source.read(1)


def refusal(data):
    with pytest.raises(InputError) as caught:
        read_formula(io.BytesIO(data))
    return caught.value


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", range(1, 12))
def test_chunks_may_end_anywhere(monkeypatch, size, line_end):
    monkeypatch.setattr(text, "CHUNK_BYTES", size)
    data = LINES.replace("\n", line_end).encode()
    assert read_formula(io.BytesIO(data)) == PLAIN
    assert refusal(data + b"1 12x 0").line == 9


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_any_encoding_in_any_compression_from_a_pipe(compress, encoding):
    assert read_formula(Trickle(compress(LINES.encode(encoding)))) == PLAIN


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compressed_streams_may_be_joined(compress):
    data = LINES.encode()
    assert read_formula(io.BytesIO(compress(data[:630]) + compress(data[630:]))) == PLAIN


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_cut_and_damaged_streams(compress):
    data = compress(LINES.encode())
    assert "truncated" in refusal(data[:-3]).cause
    assert "damaged" in refusal(data[:-7] + bytes([data[-7] ^ 255]) + data[-6:]).cause


def test_archives_are_named():
    zipped, tarred = io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w") as archive:
        archive.writestr("a.cnf", LINES)
    with tarfile.open(fileobj=tarred, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("circuit.cnf"))
    assert "zip archive" in refusal(zipped.getvalue()).cause
    assert "tar archive" in refusal(tarred.getvalue()).cause


def test_a_decompression_bomb_is_refused_long_before_its_end():
    bomb = io.BytesIO(gzip.compress(b" " * (16 << 20)) * 200)
    with pytest.raises(InputError, match="past the limit on decompressed size"):
        read_formula(bomb)
    assert bomb.tell() < len(bomb.getvalue()) / 10


@pytest.mark.parametrize(
    ("limit", "value", "lines"),
    [
        ("TEXT_BYTES", 14, "p cnf 1 1\n1 0\n"),
        ("LITERALS", 4, "p cnf 3 1\n1 2 3 0\n"),
        ("VARIABLES", 3, "1 3 0\n"),
        ("LINE_BYTES", 12, "p cnf 1 0\nc 4567890123\n"),
        ("DIRECTIVES", 2, "p cnf 2 0\nc 1 a\nc prose\nc 2 b\n"),
        ("IMPLIED_VARIABLES", 3, "p cnf 3 0\nw 1 1\n"),
        ("WEIGHT_CHARACTERS", 4, "p cnf 1 0\nw 1 0.25\n"),
        ("WEIGHT_EXPONENT", 9, "p cnf 1 0\nw 1 1e-9\n"),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(monkeypatch, limit, value, lines):
    monkeypatch.setattr(ceilings, limit, value)
    read_formula(io.BytesIO(lines.encode()))
    monkeypatch.setattr(ceilings, limit, value - 1)
    assert "past the limit" in refusal(lines.encode()).cause


@pytest.mark.parametrize("name", ["missing.cnf", ".", "nul\0"])
def test_unreadable_files(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read") as caught:
        read_formula(tmp_path / name)
    assert caught.value.file == str(tmp_path / name)


@pytest.mark.parametrize("compress", [bytes, *COMPRESSORS])
def test_a_signal_handlers_exception_passes_through(compress):
    class Interrupted(io.BytesIO):
        def read(self, size):
            if self.tell() >= 512:
                raise TimeoutError
            return super().read(size)

    data = b"p cnf 9999 9999\n" + b"".join(b"%d 0\n" % each for each in range(1, 10000))
    with pytest.raises(TimeoutError):
        read_formula(Interrupted(compress(data)))


def test_a_message_is_one_harmless_line_and_survives_pickling():
    error = refusal(b"p cnf 1 1\n\x1b[31m\xff 0")
    error.file = "two\nlines\udcff"
    assert str(pickle.loads(pickle.dumps(error))) == (
        r"two\nlines\udcff:2: '\x1b[31mÿ' is not a literal"
    )


def test_misuse_is_told_apart_from_bad_input():
    with pytest.raises(TypeError, match="binary stream"):
        read_formula(io.StringIO(LINES))
    with pytest.raises(ValueError, match="mode must be"):
        read_formula(io.BytesIO(), mode="sat")
