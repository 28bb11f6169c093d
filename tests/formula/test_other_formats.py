"""Files that are no CNF are told by name, and never counted."""

import gzip
import io

import pytest

from ie_nerve import InputError, count, read_formula

LICENCE = "Free for all. " * 300
SOFT_CLAUSES = b"c soft clauses only\n5 -2 0\n3 1 2 0\n"


@pytest.mark.parametrize(
    ("text", "kind", "tool"),
    [
        ("features\r\n\tBike\r\n", "UVL", "flamapy"),
        (f"// {LICENCE}\n/* a * b */\nnamespace Bike\n\nfeatures\n", "UVL", "flamapy"),
        ("include\n\tBoolean.*\nfeatures\n", "UVL", "flamapy"),
        ('<?xml version="1.0"?>\n<!-- a-b -->\n<featureModel>\n', "FeatureIDE's XML", "flamapy"),
        ("<extendedFeatureModel>", "FeatureIDE's XML", "FeatureIDE converts"),
        ('// A garden\nnetwork "my garden" {\n}\n', "Bayesian network in BIF", "pgmpy"),
        ('<?xml version="1.0"?>\n<!DOCTYPE BIF [\n', "Bayesian network in XMLBIF", "pgmpy"),
        ("BAYES\n2\n2 2\n", "UAI", "bn2cnf"),
        ("MARKOV 2 2 2", "UAI", "bn2cnf"),
        ("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER", "aigtocnf"),
        ("aig 3 2 0 1 1\n6\n\x02\x00", "AIGER", "aigtocnf"),
        (f"; {LICENCE}\n(set-info :status sat)\n", "SMT-LIB", "Z3"),
        ("(declare-fun x () Bool)", "SMT-LIB", "Z3"),
    ],
    ids=lambda text: text[-20:],
)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_the_format_and_a_converter_are_named(text, kind, tool, pack):
    with pytest.raises(InputError) as caught:
        read_formula(io.BytesIO(pack(text)))
    assert kind in caught.value.cause and tool in caught.value.cause and caught.value.line


@pytest.mark.parametrize(
    "text",
    ["<html>", "features of a file", "(hello)", "network", " " * 70_000 + "x,y", "/*" * 9999],
    ids=lambda text: text[-20:],
)
def test_anything_else_is_just_not_dimacs(text):
    with pytest.raises(InputError, match=r"^<stream>:1: not DIMACS: "):
        read_formula(io.BytesIO(text.encode()))


@pytest.mark.parametrize("name", ["a.wcnf", "a.WCNF.gz"])
@pytest.mark.parametrize("more", [b"", b"h 1 0\n", b"0.5 1 0\n", b"99999999999 1 0\n"])
def test_maxsat_without_a_header_is_refused(tmp_path, name, more):
    (path := tmp_path / name).write_bytes(gzip.compress(SOFT_CLAUSES + more))
    for options in {}, {"mode": "mc"}, {"variables": 9}, {"name": "other"}:
        with pytest.raises(InputError, match="MaxSAT"):
            read_formula(path, **options)
    with pytest.raises(InputError, match="MaxSAT"):
        read_formula(io.BytesIO(SOFT_CLAUSES + more), name=name)
    with pytest.raises(InputError, match="MaxSAT"):
        read_formula(io.BytesIO(SOFT_CLAUSES + more), name=path)


@pytest.mark.filterwarnings("ignore:.*there is no header")
@pytest.mark.parametrize(
    ("name", "more", "expected"),
    [("a.wcnf.cnf", b"", 20), ("a.wcnf", b"p cnf 5 2\n", 20), ("a.wcnf", b"w 4 0.5\n", 0.625)],
)
def test_a_wcnf_file_may_say_that_it_is_none(tmp_path, name, more, expected):
    (tmp_path / name).write_bytes(SOFT_CLAUSES + more)
    assert count(tmp_path / name) == expected
