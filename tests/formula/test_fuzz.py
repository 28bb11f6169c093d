"""Seeded mutations of the cases. IENERVE_TEST_ROUNDS multiplies their number."""

import gzip
import re
from pathlib import Path
from random import Random

import pytest
from reader_cases import PADDING, ROUNDS, check_invariants, outcome

from ie_nerve.formula import text

SEEDS = [path.read_bytes() for path in sorted(Path(__file__).parent.glob("cases/*/*"))]
PIECES = [
    *b"0 1 -3 - + x c p w vp % / . e 1e9 2147483648 -2147483648 dnf show weight".split(),
    *(b" ", b"\n", b"\r", b"\t", b"\0", b"\x1a", b"\xff\xfe", b"9" * 19, b"0" * 70, b"7" * 5000),
]


def mutated(random):
    data = bytearray(random.choice(SEEDS))
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(data))
        other = random.choice(random.choice(SEEDS).splitlines(keepends=True) or [b""])
        data[start : start + random.choice([0, 0, 1, 2, 8, 1000])] = random.choice(
            [b"", random.randbytes(1), random.choice(PIECES), b" " + random.choice(PIECES), other]
        )
    return bytes(data)


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_any_bytes_give_a_sound_formula_or_one_message(seed, monkeypatch):
    random = Random(seed)
    read = 0
    for _ in range(1000):
        data = random.choice([b"", PADDING]) + mutated(random)
        mode = random.choice([None, None, "mc", "pwmc"])
        monkeypatch.setattr(text, "CHUNK_BYTES", 1 << 16)
        result = outcome(data, mode=mode)
        if result is not None and not isinstance(result, int):
            check_invariants(result)
            read += 1
        if data.startswith(PADDING):
            monkeypatch.setattr(text, "CHUNK_BYTES", random.randint(3, 40))
            assert outcome(random.choice([bytes, gzip.compress])(data), mode=mode) == result, data
    assert 100 < read < 900


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_the_tokenizer_agrees_with_a_plain_split(seed, monkeypatch):
    random = Random(seed)
    for _ in range(200):
        monkeypatch.setattr(text, "CHUNK_BYTES", random.randint(1, 60))
        sizes = [0, 9, 999, 49_999_999]
        numbers = [random.randint(-size, size) for size in random.choices(sizes, k=200)] + [0]
        gaps = [" ", "  ", "\t", "\n", "\r\n", "\r", " \nc 1 2 0\n", "\n\nc x\r"]
        lines = "".join(f"{number}{random.choice(gaps)}" for number in numbers)
        assert list(outcome(lines.encode()).clauses.literals) == numbers
        assert outcome(lines.encode() + b"?") == len(re.split(r"\r\n|\r|\n", lines))
