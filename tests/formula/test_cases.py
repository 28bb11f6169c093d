"""One small file for each way of writing a formula, and for each reason to refuse one."""

import csv
from pathlib import Path

import pytest
from brute_force import brute_force

from ie_nerve.formula.digits import to_text
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError

CASES = Path(__file__).parent / "cases"


def cases(manifest):
    rows = csv.DictReader((CASES / manifest).read_text().splitlines())
    return [pytest.param(row, id=row["file"]) for row in rows]


@pytest.mark.parametrize("case", cases("counts.csv"))
def test_reads(case):
    notes = []
    formula = read_formula(CASES / case["file"], warn=notes.append)
    if formula.variables > 20:
        (clause,) = formula.clauses
        count = 2**formula.variables - 2 ** (formula.variables - len(clause))
    else:
        count = brute_force(formula)
    assert to_text(count) == case["count"]
    assert len(notes) == (case["warns"] == "yes")


@pytest.mark.parametrize("case", cases("refused.csv"))
def test_refuses(case):
    path = CASES / case["file"]
    with pytest.raises(InputError) as caught:
        read_formula(path)
    assert case["cause"] in caught.value.cause
    assert str(caught.value.line or "") == case["line"]
    place = f"{path}:{case['line']}" if case["line"] else path
    assert str(caught.value) == f"{place}: {caught.value.cause}"
