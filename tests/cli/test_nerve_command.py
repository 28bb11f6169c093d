import json
import re
from math import comb
from random import Random

import pytest
from brute_force import brute_force
from click.testing import CliRunner
from families import (
    CLAUSES_21,
    EDGES_21,
    FILTRATION_21,
    SPECTRUM_21,
    cnf,
    random_clauses,
    untidy_clauses,
)

from ie_nerve.cli import main
from ie_nerve.cli.commands import nerve as command
from ie_nerve.nerve import survey

EVERYTHING = "--rows --spectrum --filtration"


def dimacs(variables, clauses):
    lines = (" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
    return f"p cnf {variables} {len(clauses)}\n" + "".join(lines)


FORMULA_21 = dimacs(6, CLAUSES_21)


def run(text, options=""):
    return CliRunner().invoke(main, ["nerve", "-", *options.split()], input=text)


def report(text, options=""):
    result = run(text, f"--format json {options}")
    assert result.exit_code == 0, result.output
    found = json.loads(result.stdout)
    assert ("left out" in result.stderr) == bool(found["left_out"])
    return found


def parities(entries):
    return {int(each["value"]): (each["odd"], each["even"]) for each in entries}


def test_formula_21_as_json():
    found = report(FORMULA_21, EVERYTHING)
    assert (found["count"], found["face_count"], found["left_out"]) == ("4", 16, [])
    assert found["clauses"][0] == {"literals": [1, -2, 3], "term": "0 1 0 2 2 2"}
    assert list(map(tuple, found["edges"])) == EDGES_21
    assert found["face_numbers"] == [1, 6, 8, 1]
    assert parities(found["spectrum"]) == SPECTRUM_21
    assert parities(found["filtration"]) == FILTRATION_21


def test_formula_21_as_text():
    text = run(FORMULA_21, f"{EVERYTHING} --upgrade vertical").stdout
    assert re.search(r"^faces +16 of 2\^6$", text, re.MULTILINE)
    assert "minimal bad faces" in text and "{1, 2, 6}" in text
    assert text.endswith("\nN = 64 - 32 - 3*16 + 5*4 = 4\n")
    assert len(re.findall(r" [-+] ", run(FORMULA_21, "--upgrade b").stdout)) == 15


def test_formula_21_as_dot():
    text = run(FORMULA_21, "--format dot").stdout
    assert text.startswith("graph ") and text.endswith("}\n")
    assert [tuple(map(int, each)) for each in re.findall(r"(\d+) -- (\d+);", text)] == EDGES_21
    assert run(FORMULA_21, "--format dot --rows").exit_code == 2


@pytest.mark.parametrize("upgrade", ["b", "vertical"])
def test_every_section_agrees_with_brute_force(upgrade):
    random = Random(upgrade)
    for _ in range(25):
        variables = random.randint(1, 6)
        clauses = untidy_clauses(random, variables, random.randint(0, 6))
        text, options = dimacs(variables, clauses), f"{EVERYTHING} --upgrade {upgrade}"
        found, count = report(text, options), brute_force(cnf(variables, clauses))
        assert int(found["count"]) == count
        assert sum(term["coefficient"] << term["exponent"] for term in found["sum"]) == count
        assert sum(row["odd"] + row["even"] for row in found["rows"]) == found["face_count"]
        assert list(parities(found["filtration"])) == list(parities(found["spectrum"]))
        assert run(text, options).stdout.endswith(f" = {count}\n")


def test_factoring_finds_what_the_walk_finds(monkeypatch):
    random = Random(1)
    texts = [dimacs(7, untidy_clauses(random, 7, 9)) for _ in range(20)]
    walked = [report(text, "--spectrum") for text in texts]
    monkeypatch.setattr(survey, "WALK_LOG2_FACES", -1)
    assert [report(text, "--spectrum") for text in texts] == walked


def test_a_huge_nerve_that_factors_is_told_exactly():
    found = report(dimacs(200, [[v, v + 100] for v in range(1, 101)]), "--filtration --upgrade b")
    assert found["face_numbers"] == [comb(100, size) for size in range(101)]
    assert found["count"] == str(3**100)
    assert found["left_out"] == ["the filtration", "the sum"]


def test_a_huge_nerve_gets_its_estimate_and_a_list_of_what_is_left_out(monkeypatch):
    monkeypatch.setattr(survey, "FACTORING_WORK", 10_000)
    monkeypatch.setattr(survey, "ROWS", 10)
    text = dimacs(100, random_clauses(Random(2), 100, 300, 3))
    found = report(text, EVERYTHING)
    assert found["log2_face_estimate"] > 30
    assert found["count"] is found["spectrum"] is found["face_count"] is None
    assert {"the count", "the face numbers", "all but 10 rows"} <= set(found["left_out"])
    result = run(text, f"{EVERYTHING} --upgrade vertical")
    assert re.search(r"^estimated faces +\d\.\de\d+$", result.stdout, re.MULTILINE)
    assert "all but 100 clauses" in result.stderr


def test_full_lifts_every_limit(monkeypatch):
    options = f"{EVERYTHING} --upgrade b"
    complete = report(FORMULA_21, options)
    for limit in "GRAPH_CLAUSES", "WALK_CLAUSES", "ROWS", "FILTRATION_SYMBOLS", "COUNT_VARIABLES":
        monkeypatch.setattr(survey, limit, 1)
    monkeypatch.setattr(command, "DATA_ENTRIES", 1)
    assert "the edges" in report(FORMULA_21, options)["left_out"]
    assert report(FORMULA_21, f"{options} --full") == complete
    refused = run(FORMULA_21, "--format dot")
    assert (refused.exit_code, refused.stdout) == (3, "")
    assert run(FORMULA_21, "--format dot --full").stdout.count("--") == 7


@pytest.mark.parametrize(
    ("text", "cause"),
    [("p dnf 1 1\n1 0\n", "is a DNF"), ("p cnf 2 1\nx1 2 0\n", "XOR"), ("p cnf 1 1\ny 0\n", ":2:")],
)
def test_what_has_no_nerve_is_refused(text, cause):
    result = run(text)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr and result.stderr.count("\n") == 1


def test_weights_and_projection_are_noted_as_ignored():
    text = "p cnf 2 1\nc p weight 1 0.5 0\nc p show 1 0\n1 2 0\n"
    assert "ignoring the weights and the projection" in run(text).stderr
    found = report(text)
    assert (found["count"], found["ignored"]) == ("3", ["weights", "projection"])
