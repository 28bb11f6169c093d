"""Driving other counters. Stand-ins play the failures, so only one test needs the real ones."""

import io
import os
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from brute_force import brute_force

from ie_nerve.comparing.answers import Answer, judge
from ie_nerve.comparing.peers.counters import PEERS, Peer, PeerInput, ask_peer
from ie_nerve.comparing.peers.process import run_limited
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.dimacs import read_formula

CASES = Path(__file__).parents[1] / "formula" / "cases" / "read"
LIMITS = {"seconds": 60, "memory": 2 << 30}


def given(case):
    return PeerInput(read_formula(CASES / f"{case}.cnf"))


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Installs a tididi whose count is the value of an expression."""

    def install(expression):
        (tmp_path / "tididi_cnf.py").write_text(
            "import os, time, types\n"
            "def count_file(path, mode):\n"
            "    print('c chatter 7', flush=True)\n"
            f"    return types.SimpleNamespace(count={expression})\n"
        )
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    return install


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("case", ["repeats", "empty-clause", "show", "weights", "weights-and-show"])
def test_a_real_peer_agrees_with_brute_force(name, case):
    if not PEERS[name].is_installed:
        pytest.skip(f"{name} is not installed")
    answer, _ = ask_peer(name, given(case), **LIMITS)
    formula = given(case).formula
    if name == "d4" and formula.shown:
        assert answer.status == "unsupported"
    else:
        assert judge(Answer("ok", brute_force(formula)), answer, formula) == "agree"


@pytest.mark.parametrize("name", PEERS)
@pytest.mark.parametrize("case", ["complex-pair", "multiplier-with-weights", "at-most"])
def test_a_real_peer_honours_or_declines(name, case):
    if not PEERS[name].is_installed:
        pytest.skip(f"{name} is not installed")
    found = given(f"../found/{case}")
    answer, _ = ask_peer(name, found, **LIMITS)
    if case == "at-most" or (case == "complex-pair" and name != "d4"):
        assert answer.status == "unsupported"
    else:
        truth = brute_force(found.formula)
        verdicts = [
            judge(Answer("ok", x), answer, found.formula) for x in (truth, truth + Complex(0, 1))
        ]
        assert verdicts == ["agree", "mismatch"]


@pytest.mark.parametrize("case", ["repeats", "weights-cachet", "weights-and-show", "empty-clause"])
def test_the_cleaned_input_means_the_same(case):
    cleaned = read_formula(io.BytesIO(given(case).dimacs(directives=True).encode()), strict=True)
    assert brute_force(cleaned) == brute_force(given(case).formula)
    assert all(0 < len(clause) == len(set(map(abs, clause))) for clause in cleaned.clauses)


def test_counts_of_any_length_and_floating_point_results(stand_in):
    stand_in("10**5000 if mode == 'mc' else 2.5e-30")
    whole, _ = ask_peer("tididi", given("clean"), **LIMITS)
    assert (whole.count, whole.tolerance) == (10**5000, 0)
    weighted, _ = ask_peer("tididi", given("weights"), **LIMITS)
    assert (weighted.count, weighted.tolerance) == (Fraction("2.5e-30"), 1e-9)


@pytest.mark.parametrize(
    ("expression", "limits", "status", "note"),
    [
        ("1 // 0", {}, "error", "ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", {}, "error", "signal"),
        ("os._exit(0)", {}, "error", "no finite count"),
        ("float('inf')", {}, "error", "no finite count"),
        ("time.sleep(60)", {"seconds": 0.2}, "timeout", "time limit"),
        ("(b'x' * (80 << 20), time.sleep(1))", {"memory": 50 << 20}, "memory", "memory limit"),
    ],
)
def test_a_failing_peer_gives_no_count(stand_in, expression, limits, status, note):
    stand_in(expression)
    answer, _ = ask_peer("tididi", given("clean"), **LIMITS | limits)
    assert (answer.status, answer.count) == (status, None)
    assert note in answer.note


def test_missing_and_unsupported(stand_in, monkeypatch):
    stand_in("1")
    assert ask_peer("tididi", given("xor"), **LIMITS)[0].status == "unsupported"
    assert ask_peer("tididi", given("dnf"), **LIMITS)[0].status == "unsupported"
    monkeypatch.setitem(PEERS, "d4", Peer("d4solver", "no_such_module", {}))
    assert ask_peer("d4", given("clean"), **LIMITS)[0].status == "missing"


def test_the_peak_is_the_commands_own():
    ballast = b"x" * (150 << 20)
    run = run_limited([sys.executable, "-c", "print(len(b'x' * (40 << 20)))"], **LIMITS)
    assert int(run.stdout) < run.peak_bytes < len(ballast)


def test_a_command_that_cannot_start():
    run = run_limited(["/no/such/counter"], **LIMITS)
    assert run.status == "error"
    assert "No such file" in run.note


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_the_command_does_not_outlive_its_caller(tmp_path, monkeypatch, ending):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    lifeline = tmp_path / "lifeline"
    os.mkfifo(lifeline)
    command = [sys.executable, "-c", f"import time; f = open('{lifeline}', 'w'); time.sleep(20)"]
    command[-1] += "; f.write('survived'); f.close()"
    script = f"import {run_limited.__module__} as p; p.run_limited({command}, **{LIMITS})"
    caller = subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL)
    with caller, lifeline.open() as line:
        caller.send_signal(ending)
        assert line.read() == ""
