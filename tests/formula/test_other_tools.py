"""What preprocessors, extractors and compressors write."""

import bz2
import gzip
import io
import lzma
from fractions import Fraction
from itertools import product
from random import Random

import pytest
from brute_force import brute_force

from ie_nerve.comparing.enumeration import enumerate_models
from ie_nerve.formula import compression, text
from ie_nerve.formula.assumptions import parse_assumptions
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError


def read(lines, **options):
    notes = []
    data = lines.encode() if isinstance(lines, str) else lines
    return read_formula(io.BytesIO(data), name="f", warn=notes.append, **options), notes


@pytest.mark.parametrize(
    ("line", "multiplier"),
    [
        ("MUST MULTIPLY BY 1024", 1024),
        ("MUST MUTIPLY BY 2**70", 2**70),
        ("must  multiply\tby 2^3\t0", 8),
        ("MUST MULTIPLY BY -3/8 0", Fraction(-3, 8)),
        ("MUST MULTIPLY BY 0", 0),
        ("MUST MULTIPLY BY 2.50e-01 + 0.00e+00i 0", Fraction(1, 4)),
        pytest.param("MUST MULTIPLY BY 1" + "0" * 20_000, 10**20_000, id="long"),
        ("must be satisfiable", 1),
    ],
)
def test_multipliers(line, multiplier):
    formula, notes = read(f"p cnf 1 0\nc {line}\n")
    assert (formula.multiplier == multiplier, notes) == (True, [])


def test_a_multiplier_under_another_mode_gets_a_note():
    lines = "p cnf 2 0\nc p show 1 0\nc p optshow 1 2 0\nc red 1 2 0\nc MUST MULTIPLY BY 4 0\n"
    assert read(lines, mode="pmc", strict=True)[1] == []
    (note,) = read(lines, mode="mc")[1]
    assert note.startswith("f:5: this multiplier is applied")


@pytest.mark.parametrize("line", ["c p scale 3 0", "c max 1 0", "c t xmc", "c t wmc please"])
def test_an_unknown_directive_is_a_flaw_once(line):
    (note,) = read(f"p cnf 1 0\n{line}\n{line}\n")[1]
    assert note.startswith("f:2: the directive 'c ")
    with pytest.raises(InputError, match="is not supported"):
        read(f"p cnf 1 0\n{line}\n", strict=True)


@pytest.mark.parametrize("space", ["\xa0".encode(), b"\xa0", "\u2009".encode()])
def test_no_kind_of_space_hides_a_directive(space):
    words = b"c MUST MULTIPLY BY 4 0".split()
    for gap in range(1, len(words)):
        line = b" ".join(words[:gap]) + space + b" ".join(words[gap:])
        assert read(b"p cnf 1 0\n" + line)[0].multiplier == 4


@pytest.mark.parametrize(
    "line", ["cr is a comment", "cé", "c été", "created 1 0", "c p = 0.5", "c max 3 a row"]
)
def test_prose_stays_prose(line):
    assert read(f"{line}\np cnf 2 0\n") == read("p cnf 2 0\n")


@pytest.mark.parametrize(
    ("lines", "line", "cause"),
    [
        ("p cnf 1 0\nc MUST MULTIPLY BY two\n", 2, "'two' is not a multiplier"),
        ("p cnf 1 0\nc MUST MULTIPLY BY\n", 2, "is not a multiplier"),
        ("p cnf 1 0\nc MUST MULTIPLY BY 2**99999999999\n", 2, "the multiplier is past"),
        ("p cnf 1 0\nc MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 3\n", 3, "a second, different"),
        ("p cnf+ 2 1\n1 2 < 1\n", 2, "not in '< 1'"),
        ("p cnf+ 2 1\n1 2 <=\n", 2, "not in '<='"),
        ("p cnf+ 2 1\n1 2 <= 1.5\n", 2, "'1.5' is not a whole number"),
        ("p cnf+ 2 1\n1 2 <= 1 2 0\n", 2, "a constraint ends in"),
        ("p cnf+ 2 1\n1 2 0 <= 1\n", 2, "no closing 0"),
        ("p cnf+ 2 1\nx1 2 <= 1\n", 2, "'<=' is not a literal"),
        ("p cnf+ 2 2\n1 2\nw 1*1 <= 1\n", 3, "the clause before"),
        ("p cnf+ 2 1\nw 2*1 2 <= 1\n", 2, "COEFFICIENT*LITERAL"),
        ("p cnf+ 2 1\nw 2*3 <= 1\n", 2, "variable 3, but 2 are declared"),
        ("p cnf+ 2 1\n1 0\n%\n1 2 <= 1\n", 3, "clauses follow"),
        ("p cnf+ 2 3\n1 2 <= 1\n1 2", 3, "ends inside clause 2 of 3"),
        ("p knf 2 1\nk 1 1 2\n", 2, "k BOUND LITERALS 0"),
        ("p dnf 2 1\n1 2 <= 1\n", 1, "a DNF cannot have cardinality"),
        ("p cnf 2 2\n7 0\nfour 0\n", 2, "variable 7, but 2 are declared"),
    ],
)
def test_refusals(lines, line, cause):
    with pytest.raises(InputError) as caught:
        read(lines)
    assert caught.value.line == line and cause in caught.value.cause


def test_constraints_mean_what_they_say_wherever_a_chunk_ends(monkeypatch):
    random = Random(1)
    holds = {"<=": int.__le__, ">=": int.__ge__, "=": int.__eq__}
    for _ in range(150):
        monkeypatch.setattr(text, "CHUNK_BYTES", random.randint(3, 30))
        lines, rules = ["\n" * 512 + "p knf 5 3"], []
        for style in random.choices(["clause", "plain", "w", "k"], k=3):
            literals = random.choices([1, 2, 3, 4, 5, -1, -2, -3], k=random.randint(1, 5))
            terms = [(random.randint(-3, 4) if style == "w" else 1, each) for each in literals]
            relation = random.choice(list(holds)) if style in ("plain", "w") else ">="
            bound = 1 if style == "clause" else random.randint(-1, 3)
            listed = " ".join(f"{c}*{x}" if style == "w" else str(x) for c, x in terms)
            ending = f"{listed} {relation} {bound}"
            forms = {"clause": f"{listed} 0", "w": f"w {ending}", "k": f"k {bound} {listed} 0"}
            lines.append(forms.get(style, ending))
            rules.append((terms, holds[relation], bound))
        expected = sum(
            all(test(sum(c for c, x in terms if x in true), bound) for terms, test, bound in rules)
            for true in product(*((v, -v) for v in range(1, 6)))
        )
        formula, _ = read("\n".join(lines), strict=True)
        assert brute_force(formula) == expected, lines
        assert enumerate_models(formula, cap=99, seconds=60).count == expected, lines


def test_used_variables_keep_their_weights_and_names():
    lines = "c 9 b\nc -9 a\nc 8 gone\np cnf 2 2\n4 9 0\nx9 20 0\nc p weight 9 0.25 0\n"
    formula, notes = read(lines + "c p weight 5 3 0\nc p weight -5 3 0\n", variables="used")
    assert (formula.numbers, formula.names, formula.opposites) == ((4, 9, 20), {2: "b"}, {2: "a"})
    assert (brute_force(formula), notes) == (Fraction(5, 4), [])
    assert parse_assumptions("-20 a", formula) == [-3, -2] and formula.original(-3) == -20


def test_other_kinds_of_names_change_nothing_that_had_a_meaning():
    names = "c 1 A bool\nc 2 A\nc 3 B\nc -4 A B\nc -5 B\nc 6 S nonbool 80\nc 7 S nonbool 90\n"
    formula, _ = read(names + "c 8 T tristate\nc -1 2 0\np cnf 8 0\n")
    assert parse_assumptions("A B", formula) == [2, 3]
    assert parse_assumptions("A bool, S nonbool 90, -T, A, B", formula) == [1, 7, -8, 2, 3]
    with pytest.raises(InputError, match="it names the variables 6, 7"):
        parse_assumptions("S", formula)


@pytest.mark.parametrize("pack", [lzma.compress, bz2.compress, gzip.compress])
@pytest.mark.parametrize("at_once", [1, 1 << 14])
def test_no_damage_to_a_later_stream_goes_unseen(pack, at_once, monkeypatch):
    monkeypatch.setattr(compression, "_PACKED_BYTES", at_once)
    first, second = pack(b"p cnf 2 1\n1 2 0\n"), pack(b"c p show 1 0\n")
    whole = read(first + second)
    assert whole[0].shown == {1}
    assert read(first + bytes(8) + second + bytes(40)) == whole
    for place in range(len(second)):
        with pytest.raises(InputError):
            read(first + (second[:place] or b"junk"))
        damaged = bytearray(second)
        damaged[place] ^= 0x10
        try:
            assert read(first + damaged) == whole  # Some bits carry nothing, such as gzip's date.
        except InputError as error:
            assert error.file == "f"


def test_xz_padding_comes_in_fours():
    with pytest.raises(InputError, match="no multiple of 4"):
        read(lzma.compress(b"p cnf 1 0\n") + bytes(3))
