"""OPB: its spellings, its comments, what is refused, and where it is read."""

import gzip
import io
import subprocess
import sys
from fractions import Fraction

import pytest
from brute_force import brute_force
from processes import ienerve

from ie_nerve import InputError, count, read_formula
from ie_nerve.formula import ceilings

HEADER = "* #variable= 3 #constraint= 1\n"
EITHER = "+1 x1 +1 x2 >= 1 ;\n"


def read(text, **options):
    notes = []
    return read_formula(io.BytesIO(text.encode()), warn=notes.append, **options), notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (EITHER, 6),
        ("x1+x2>=1;", 6),
        ("2x1-3x2+x3>0;", 3),
        ("+1*x1 + -1 * x2 == 0;", 4),
        ("-x1 -x2 ≥ -1 ; * not both; really\n\x1a", 6),
        ("1 x1 1 x-2 ≤ 0;;", 2),
        ("@first +1 x1\n* between\n\n+1 x2\n< +1\n;", 2),
        ("+2 x1 +1 ~x1 -1 x1 = 1;", 8),
        (f"{'9' * 5000} x1 -{'9' * 4999}8 x2 = 1;", 2),
        (">= 0 ;", 8),
        ("0 >= 1;", 0),
        ("= -1;", 0),
        ('1 a -1 "b; c" +1 Tür[1] >= 2;', 1),
        ("c + d >= 1;", 6),
        ("* w is a width\n* weights 3 4 5 6 7 8\n* ind is short\n* xor 1 of 5\n*****\nx1 = 1;", 4),
    ],
    ids=lambda each: str(each)[:30],
)
def test_spellings(text, expected):
    formula, notes = read(HEADER + text, strict=True)
    assert (brute_force(formula), notes) == (expected, [])


@pytest.mark.parametrize(
    "header",
    [
        "*#variable=3 #constraint=1",
        "#variable= 3 #constraint= 1",
        "\n * about\n* #variable= 3 #constraint= 1 #equal= 0 intsize= 2",
        HEADER + HEADER,
    ],
)
def test_headers(header):
    assert read(f"{header}\n{EITHER}", strict=True) == read(HEADER + EITHER)


@pytest.mark.parametrize(
    ("text", "expected", "flaw"),
    [
        (EITHER, 3, "there is no header; the largest variable is 2"),
        ("x1 -2 x3 >= 0;", 4, "no header"),
        ("a + cost\n>= 1;", 3, "no header"),
        (">= 0;", 1, "no header"),
        ("* nothing\n" + EITHER, 3, "no header"),
        ("* #variable= 3\n" + EITHER, 6, "no number of constraints"),
        (HEADER, 8, "declares 1 constraints, but the file has 0"),
        (HEADER + EITHER + ">= 1;", 0, "but the file has 2$"),
        (HEADER + "* p cover 1 0\n" + EITHER, 6, r"the directive '\* p cover' is not supported"),
    ],
)
def test_flaws(text, expected, flaw):
    formula, notes = read(text)
    assert brute_force(formula) == expected and len(notes) == 1
    with pytest.raises(InputError, match=flaw):
        read(text, strict=True)


@pytest.mark.parametrize("objective", ["min: +1 x3 ;", "MAX :;", "min: -1.5 x1\n~x3; max: x2;"])
def test_an_objective_gets_one_note_and_is_no_flaw(objective):
    formula, notes = read(f"{HEADER}{objective}\n{EITHER}", strict=True)
    assert brute_force(formula) == 6
    assert notes == ["<stream>:2: the objective is ignored, and all models count"]


def test_which_variables_count():
    text = "min: +1 x9 ;\n+1 x2 +1 x4 >= 1 ;\n+1 x6 >= 0 ;\n+0 x7 +1 x2 +1 x4 <= 2 ;\n"
    for variables, expected in (None, 3 * 2**7), ("used", 3 * 4), (7, 3 * 2**5):
        assert brute_force(read(text, variables=variables)[0]) == expected
    assert brute_force(read(HEADER + "x8 + x9 >= 1;", variables="used", strict=True)[0]) == 3


def test_a_constraint_that_is_a_clause_becomes_one():
    text = "3 x1 2 ~x2 >= 2; -1 x3 -1 x1 >= -1; x2 = 0; x1 + x2 < 2; x1 + x2 = 1;"
    formula, _ = read(text)
    assert list(formula.clauses) == [(1, -2), (-3, -1), (-2,), (-1, -2)]
    assert len(formula.cardinalities) == 1


@pytest.mark.parametrize(
    ("lines", "expected", "note"),
    [
        ("* p show 1 0\n* p show x3", 4, ""),
        ("* ind 1 2 0", 3, "'* ind' is read as a projection"),
        ("* ind 0", 1, "the projection is empty"),
        ("preserved: x2 x1 ;", 3, ""),
        ("* w 1 0.25", Fraction(5, 2), ""),
        ("* w -1 0.25", Fraction(7, 2), ""),
        ("* w 1 1\n* w 3 4", 15, ""),
        ("* w 1 -1", 0, ""),
        ("* w x1 0.5\n* w ~x1 3", 8, ""),
        ("w x1 0.5\nw x-1 3", 8, ""),
        ("* p weight 1 1 0", 4, ""),
        ("* t mc\n* p show 1 0", 6, "'* p show' is ignored under '* t mc'"),
        ("* xor x1 x2 1", 4, ""),
        ("* xor x1 x2 0\n*xor ~x3 x1 1", 1, ""),
    ],
)
def test_comments_that_bear_on_the_count(lines, expected, note):
    for text in f"{HEADER}{lines}\n{EITHER}", f"{HEADER}{EITHER}{lines}":
        formula, notes = read(text, strict=True)
        assert brute_force(formula) == expected
        assert note in notes[-1] if note else not notes


def test_modes():
    text = f"{HEADER}* p show 1 2 0\n* w 1 0.25\n{EITHER}"
    counts = [brute_force(read(text, mode=mode)[0]) for mode in ("mc", "pmc", "wmc", "pwmc", None)]
    assert counts == [6, 3, 2.5, 1.25, 1.25]


def test_names():
    formula, _ = read(f"{HEADER}* varname x2 p_{{1,2}}\n{EITHER}")
    assert formula.names == {1: "x1", 2: "p_{1,2}", 3: "x3"}
    assert count(formula, assume="~x2 x3") == count(formula, assume=["x1", "x2", -3]) == 1
    assert count(formula, show="x3, p_*") == 4
    assert not read("* #variable= 40000000 #constraint= 0")[0].names

    formula, notes = read(f'{HEADER}* p show "Sun roof" b 0\n* w ~b 3\nb + "Sun roof" >= 1;')
    assert (formula.names, brute_force(formula), notes) == ({1: "b", 2: "Sun roof"}, 5, [])

    formula, notes = read(HEADER + "+1 x2 -1 x0 >= 1;")
    assert formula.names == {1: "x2", 2: "x0"} and count(formula, assume="x2") == 2
    assert "order in which they first occur" in notes[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("+1 x1 x2 >= 1;", 2, "products"),
        ("+1 x1\n+2 x2*~x3\n>= 1;", 3, "products"),
        ("soft: 6 ;", 2, "WBO"),
        ("[3] +1 x1 >= 1;", 2, "WBO"),
        ("x1 + x2 != 1;", 2, "not equal"),
        ("x3 ==> +1 x1 >= 1;", 2, "implications"),
        ("+1 x1 >= 1 <== x3;", 2, "implications"),
        ("+1.5 x1 >= 1;", 2, "a whole number, not '1.5'"),
        ("1_0 x1 >= 1;", 2, "a whole number, not '1_0'"),
        ("+1 x1 >= 1e3;", 2, "a whole number, not '1e3'"),
        ("+1 x1 >= x2;", 2, "a whole number, not 'x2'"),
        ("+1 x1 +2 >= 1;", 2, "a literal, not '>='"),
        ("+1 a-b >= 1;", 2, "a literal, not 'a-b'"),
        ("+1 x1 => 1;", 2, "'=>'"),
        ("1 <= x1 + x2 <= 1;", 2, "a literal, not '<='"),
        ("+1 x1 ;", 2, "has no '>='"),
        ("+1 x1 >= 1\n+1 x2 >= 1;", 3, "expected the ';'"),
        ("min: +1 x1\n+1 x2 >= 1;", 3, "the objective has no closing ';'"),
        (EITHER + "+1 x1 >= 1", 3, "truncated"),
        ("min: +1 x1", 2, "truncated"),
        ("+1 x1\n+1 x4 >= 1;", 3, "variable 4, but 3 are declared"),
        ("x2 + x4 + x6 >= 1;", 2, "--variables used"),
        ("a + b + x1 + d >= 1;", 2, "'d' is variable 4, but 3 are declared"),
        (f"+1 x{'9' * 5000} >= 1;", 2, "past the limit on variables"),
        ("* #variable= 4 #constraint= 1", 2, "a second, different header"),
        ("* #variable= many", 2, "is not '#variable= N #constraint= M'"),
        ("p cnf 3 1\n1 2 0", 2, "this line is DIMACS"),
        ("c 1 Engine\n" + EITHER, 2, "this line is DIMACS"),
        ("* ind 1 4 0", 2, "variable 4, but 3 are declared"),
        ("* p show 1 two 0", 2, "'two' is not a literal"),
        ("* ind 1 0\nx0 + x1 >= 1;", 2, "'1' is none of the file's variables"),
        ("* ind aa b 0\na + b >= 1;", 2, "'aa' is none of the file's variables"),
        ("* w 1 0,5", 2, "not a weight"),
        ("* w 1 0.5\n* w 1 0.6", 3, "a different weight"),
        ("* w 1 0.5\n* p weight 2 0.5 0", 3, "both 'w' and '* p weight'"),
        ("w x1 0.5", 2, "but -1 none"),
        ("w x1 ;", 2, "products"),
        ("* xor x1 x2", 2, "expected an XOR"),
        ("* xor 1 2 0", 2, "expected an XOR"),
        ("* xor x1 x4 1", 2, "variable 4, but 3 are declared"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_refusals(text, line, cause):
    with pytest.raises(InputError) as caught:
        read(HEADER + text)
    assert cause in caught.value.cause
    assert str(caught.value).startswith(f"<stream>:{line}: ")


def test_comments_alone_are_no_formula():
    with pytest.raises(InputError, match="no header and no constraint"):
        read("* milk\n* eggs\n")


@pytest.mark.parametrize(
    ("ceiling", "limit", "text"),
    [
        ("LINE_BYTES", 600, "*" * 100_000),
        ("LINE_BYTES", 600, "+1 x1\n" * 200),
        ("LITERALS", 10, EITHER * 4),
        ("CARDINALITY_LITERALS", 10, EITHER * 9 + "x1 + x2 = 1;" * 4),
        ("DIRECTIVES", 3, "* xor x1 1\n" * 4),
    ],
    ids=lambda each: str(each)[:20],
)
def test_limits(ceiling, limit, text, monkeypatch):
    monkeypatch.setattr(ceilings, ceiling, limit)
    monkeypatch.setattr("ie_nerve.formula.text.CHUNK_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        read(HEADER + text)


@pytest.mark.parametrize(
    "text",
    [
        "c +1 x1 >= 1;\np cnf 2 1\n1 2 0",
        "\n p\tcnf 2 1 c x >= 1;\n1 2 0",
        "1 2 0 c x1 >= 1;",
        "x1 -2 0\nC x1 >= 1;",
        "0 x1 2 0",
        "1\nc >= 1;\n2 0",
        "w 2*1 3*-2 >= 4 c ;",
    ],
)
def test_dimacs_is_never_taken_for_opb(text):
    formula, _ = read(text)
    assert formula.variables == 2 and not formula.names


def test_dimacs_does_not_import_the_reader():
    script = (
        "import io, sys, ie_nerve; ie_nerve.read_formula(io.BytesIO(b'p cnf 1 0'));"
        "print(*(each for each in sys.modules if 'opb' in each))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "\n"


def test_folders_manifests_and_stdin(tmp_path):
    text = HEADER + "+2 x1 +3 x2 +4 x3 <= 6 ;\n"
    (tmp_path / "a.opb").write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    (tmp_path / "b.OPB.gz").write_bytes(gzip.compress(text.encode("utf-16")))
    (tmp_path / "c.cnf").write_text(text)
    listed = ienerve("count", tmp_path, "--format", "csv", "--jobs", "1").stdout
    assert [row.split(",")[2] for row in listed.splitlines()[1:]] == ["6"] * 3
    (tmp_path / "counts.csv").write_text(listed)
    assert "3 of 3" in ienerve("check", tmp_path / "counts.csv", "--jobs", "1").stdout
    assert ienerve("count", "-", "--assume", "x3", input=text).stdout == "2\n"
