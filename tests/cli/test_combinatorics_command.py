from math import factorial

import pytest
from click.testing import CliRunner

from ie_nerve.cli import main
from ie_nerve.formula.digits import to_text

RULES_11 = (
    "--forbid 3=1,4=2,5=3 --forbid 1=5,4=6,5=4 --forbid 2=1,6=7,7=10 "
    "--forbid 6=4,8=6,10=7 --forbid 1=3,8=5,9=8 --forbid 2=7,7=2,10=10"
)


def run(arguments):
    return CliRunner().invoke(main, ["combinatorics", *arguments.split()])


@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("words 9 123 923 9541 3716 379 649", 341736),
        ("words 11 10,11,3", factorial(11) - factorial(9)),
        ("words 11 123", factorial(11) - factorial(9)),
        ("words 11 10,", 0),
        ("words 3 121", 6),
        pytest.param("words 2000", factorial(2000), id="thousands of digits"),
        (f"maps 10 10 --kind injective {RULES_11}", 3598680),
        (f"maps 10 10 {RULES_11}", 9940089980),
        ("maps 3 2 --kind surjective --forbid 1=1,2=1", 5),
        ("compositions 9 --below 7,4,3,3,2,2", 125),
    ],
)
def test_the_bare_count_is_printed(arguments, count):
    result = run(arguments)
    assert (result.exit_code, result.stdout, result.stderr) == (0, f"{to_text(count)}\n", "")


def test_stats_go_to_stderr():
    result = run("words 9 123 923 9541 3716 379 649 --stats")
    assert result.stdout == "341736\n"
    assert result.stderr.startswith("14 of 2^6 = 64 terms")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("words 5 126", "letter 6 is not in 1..5"),
        ("words 12 1011", "as 10,11,3"),
        ("words 5 1,,2", "is no word"),
        ("words 5 abc", "is no word"),
        ("words five 12", "N must be a whole number"),
        ("words 99999999999 12", "past the limit"),
        ("maps 3 3 --forbid 1=4", "1=4 is out of range"),
        ("maps 3 3 --forbid 0=1", "0=1 is out of range"),
        ("maps 3 3 --forbid 1=2,", "is no rule"),
        ("maps 3 3 --forbid 1:2", "is no rule"),
        ("compositions 9 --below 3,-1", "a bound must be a whole number"),
        ("compositions 9 --below=", "a bound must be a whole number"),
    ],
)
def test_bad_arguments_get_one_line(arguments, cause):
    result = run(arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr and result.stderr.count("\n") == 1
