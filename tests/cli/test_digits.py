"""Rounded and complex counts, in every format and back in through `check` and `--resume`."""

import json
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from click.testing import CliRunner
from nerve_kernel_cases import random_clauses
from processes import dimacs, hopeless, ienerve

from ie_nerve import count
from ie_nerve.batches.expected import judge
from ie_nerve.batches.manifest import read_manifest
from ie_nerve.batches.result import Result
from ie_nerve.cli import main
from ie_nerve.formula.complex_number import Complex

WEIGHTS = {"third": "1/3", "tiny": "2/3e5000", "zero": "0", "complex": "-1/3+20i", "whole": "1234"}


@pytest.fixture(autouse=True)
def formulas(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, weight in WEIGHTS.items():
        lines = f"p cnf 1 1\n1 0\nc p weight 1 {weight} 0\nc p weight -1 1 0\n"
        Path(f"{name}.cnf").write_text(lines)


def run(arguments):
    return CliRunner().invoke(main, ["count", *arguments.split()], catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("third.cnf --digits 1", "3e-01"),
        ("tiny.cnf --digits 3", "6.67e-5001"),
        ("zero.cnf --digits 3", "0.00e+00"),
        ("whole.cnf --digits 6", "1.23400e+03"),
        ("complex.cnf --digits 3", "-3.33e-01+2.00e+01i"),
        ("complex.cnf", "-1/3+20i"),
        pytest.param("third.cnf --digits 5000", f"3.{'3' * 4999}e-01", id="long"),
    ],
)
def test_text(arguments, printed):
    done = run(arguments)
    assert (done.stdout, done.stderr) == (f"{printed}\n", "")


def test_only_a_run_that_rounds_has_the_field():
    assert (
        "digits" not in run("third.cnf --format json").stdout + run("third.cnf --format csv").stdout
    )
    assert json.loads(run("third.cnf --format json --digits 2").stdout)["digits"] == 2


def test_the_competition_format():
    assert run("third.cnf --digits 2 --format competition").stdout.endswith(
        "approx arb prec-sci 3.3e-01\n"
    )
    assert run("complex.cnf --format competition").stdout.splitlines() == [
        "s SATISFIABLE",
        "c s type amc-complex",
        "c s neglog10-estimate-real -0.477121254719662",
        "c s log10-estimate-imag 1.30102999566398",
        "c s exact arb frac -1/3+20i",
    ]


@pytest.mark.parametrize("stored", ["stored.csv", "stored.jsonl"])
def test_resume_keeps_rounded_and_exact_apart(stored):
    runs = [("--digits 2", "1.2e+03"), ("", "1234"), ("--digits 3", "1.23e+03")]
    for options, printed in runs:
        for is_reused in False, True:
            done = run(f"whole.cnf --output {stored} --resume --format json {options}")
            record = json.loads(done.stdout)
            assert (record["count"], "digits" in record) == (printed, bool(options))
            assert ("earlier run" in done.stderr) == is_reused


@pytest.mark.parametrize(
    ("options", "caveat"), [("", ""), ("--digits 2", " (5 rounded, to their digits only)")]
)
def test_what_count_writes_passes_check(options, caveat):
    done = ienerve(
        "count", ".", "--jobs=1", "--format=csv", "--output=stored.csv", *options.split()
    )
    Path("printed.csv").write_text(done.stdout)
    rows = [
        [(each.count, each.digits) for each in read_manifest(f)]
        for f in ("printed.csv", "stored.csv")
    ]
    assert rows[0] == rows[1]
    assert ienerve("check", "stored.csv", "--jobs=1").stdout == f"5 of 5 counts match{caveat}\n"


def test_check_holds_a_rounded_count_to_its_digits():
    Path("hard.cnf").write_text(hopeless())
    rows = {
        "whole.cnf,1.24E+03,3": None,
        "whole.cnf,1.25e+03,3": "expected 1.25e+03 to 3 digits, counted 1.23400e+03",
        "whole.cnf,1.23e+03,": "was rounded",
        "tiny.cnf,0,3": "expected 0 to 3 digits",
        "complex.cnf,-3.3e-01,2": "expected -3.3e-01 to 2 digits",
        "complex.cnf,-1/3-20i,": "expected -1/3-20i, counted -1/3+20i",
        "third.cnf,1/3,3": "is no decimal",
        "third.cnf,0.3,few": "the digits 'few'",
        "hard.cnf,1e+999999999,3": "but the count is between",
    }
    Path("m.csv").write_text("\n".join(["file,count,digits", *rows]))
    *lines, summary = ienerve("check", "m.csv", "--jobs=1", "--timeout=0.5").stdout.splitlines()
    assert all(part in line for part, line in zip(filter(None, rows.values()), lines, strict=True))
    assert summary.startswith("1 of 9 counts match (1 rounded")


def test_bounds_exclude_a_complex_count_but_not_one_that_rounding_has_moved():
    bounded = Result("a", "timeout", lower="1.2340e+03", upper="1.2349e+03")
    assert judge("a", "1.2e+03", bounded, 2).verdict == "timeout"
    assert judge("a", "1+1i", Result("a", "timeout", lower="0", upper="9")).verdict == "mismatch"


def test_a_check_does_without_spare_digits_that_are_out_of_reach():
    Path("rare.cnf").write_text(dimacs(1000, random_clauses(Random(1), 1000, 1500, 14)))
    counted = ienerve("count", "rare.cnf", "--digits=5", "--format=csv", "--jobs=1").stdout
    Path("m.csv").write_text(counted)
    assert ienerve("check", "m.csv", "--timeout=300").stdout.startswith("1 of 1 counts match")


def test_python():
    assert repr(count("tiny.cnf", digits=3)) == "Decimal('6.67E-5001')"
    assert count([[1, 2]], digits=2) == Decimal(3)
    assert count("complex.cnf", digits=2) == Complex(Fraction(-33, 100), 20)
    for weight in 0.1 - 2j, "0.1-2i", "1/10 - 2j", Complex(Fraction(1, 10), -2):
        assert count([[1]], weights={1: weight, -1: 1}) == Complex(Fraction(1, 10), -2)
    assert repr(count([[1], [2]], weights={1: 1j, -1: 0, 2: 1j, -2: 0})) == "-1"
    for digits in 0, 2.5, True:
        with pytest.raises((TypeError, ValueError), match="digits"):
            count([[1]], digits=digits)
