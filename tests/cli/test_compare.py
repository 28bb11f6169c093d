import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from ie_nerve.cli import main
from ie_nerve.comparing import comparison
from ie_nerve.comparing.peers.counters import PEERS, Peer
from ie_nerve.planner.outcome import Outcome

DATA = Path(__file__).parents[2] / "data"
PAPER = DATA / "paper.cnf"


def compare(*arguments, **options):
    arguments = ["compare", *map(str, arguments)]
    return CliRunner().invoke(main, arguments, catch_exceptions=False, **options)


def records(result):
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_every_mode_and_dialect_agrees_with_enumeration():
    result = compare(DATA.parent / "tests" / "formula" / "cases" / "read")
    assert result.stdout.splitlines()[-1] == "42 files: 42 agree"
    assert result.exit_code == 0


def test_both_counts_and_times_are_shown():
    result = compare("-", "--mode", "mc", input="p cnf 3 1\nc p show 1 0\n1 2 0\n")
    name, ours, theirs, _ = (line.split() for line in result.stdout.splitlines())
    assert float(ours.pop(1)) >= 0 and float(theirs.pop(1)) >= 0
    assert [name, ours, theirs] == [
        ["<stdin>"],
        ["ienerve", "s", "6"],
        ["pysat", "s", "agree", "6"],
    ]


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        ([DATA / "features.cnf", "--cap", 419], "more than 419 models"),
        ([DATA / "wide.cnf", "--timeout", 0.2, "--cap", 10**9], "time limit"),
    ],
)
def test_a_limit_is_never_agreement(arguments, note):
    result = compare(*arguments)
    assert note in result.stdout
    assert "agree" not in result.stdout
    assert result.exit_code == 3


def test_our_own_time_limit():
    result = compare(DATA / "wide.cnf", "--timeout", 1e-9, "--format", "json")
    assert [each["status"] for each in records(result)] == ["timeout", "timeout"]
    assert result.exit_code == 3


@pytest.mark.parametrize(
    ("outcome", "cap"),
    [
        (Outcome("ok", 5, None, None, "nerve"), 100),
        (Outcome("ok", 1, None, None, "nerve"), 2),
        (Outcome("timeout", None, 5, 9, "nerve"), 100),
    ],
)
def test_a_wrong_answer_of_ours_outranks_a_bad_file(monkeypatch, outcome, cap):
    monkeypatch.setattr(comparison, "count_formula", lambda *_, **__: outcome)
    result = compare(PAPER, "absent.cnf", "--cap", cap)
    assert result.stdout.endswith("2 files: 1 mismatch, 1 bad\n")
    assert result.exit_code == 1


def test_a_bad_file_costs_that_file_alone(tmp_path):
    (tmp_path / "a.cnf").write_text("p cnf 1 1\none 0\n")
    shutil.copy(PAPER, tmp_path / "[red] b.cnf")
    result = compare(tmp_path, "--format", "json")
    rows = [(Path(each["file"]).name, each["status"], each["count"]) for each in records(result)]
    assert rows == [*[("[red] b.cnf", "ok", "4")] * 2, ("a.cnf", "error", None)]
    assert "a.cnf:2: 'one' is not a literal" in result.stderr
    assert result.exit_code == 2


def test_a_missing_peer(monkeypatch):
    monkeypatch.setitem(PEERS, "d4", Peer("d4solver", "no_such_module", {}))
    result = compare(PAPER, "--against", "d4", "--against", "pysat")
    assert "d4solver is not installed" in result.stdout
    assert result.exit_code == 2


def test_a_peer_that_cannot_take_the_mode_confirms_nothing(monkeypatch):
    monkeypatch.setitem(PEERS, "d4", Peer("d4solver", "json", PEERS["d4"].modes))
    alone = compare(DATA / "projected.cnf", "--against", "d4")
    assert "d4 cannot take the mode pmc" in alone.stdout
    assert alone.exit_code == 3
    assert compare(DATA / "projected.cnf", "--against", "d4", "--against", "pysat").exit_code == 0


def test_a_floating_point_result_is_labelled(tmp_path, monkeypatch):
    stand_in = "class count_file:\n    count = 1 / 3\n    def __init__(*_, **__): pass\n"
    (tmp_path / "tididi_cnf.py").write_text(stand_in)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    command = [sys.executable, "-m", "ie_nerve", "compare", "-", "--against", "tididi"]
    formula = "p cnf 1 1\nc p weight 1 1/3 0\n1 0\n"
    output = subprocess.check_output(command, input=formula, text=True)
    assert "agree         0.333333333333 (floating point, tolerance 1e-09)" in output
