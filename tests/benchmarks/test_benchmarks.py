"""The benchmarks' bookkeeping. Nothing here asserts a speed."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from benchmarks import formulas, results, tables
from benchmarks.__main__ import main
from benchmarks.checks import cross_check
from benchmarks.counters import Setup, measure
from benchmarks.results import Result
from ie_nerve.comparing.answers import Answer
from ie_nerve.comparing.peers.counters import PeerInput
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.dimacs import read_formula

PAPER = Path(__file__).parents[2] / "data" / "paper.cnf"


def table_of(*rows):
    """From (file, counter, seconds or a status, count)."""
    table = {}
    for file, counter, outcome, count in rows:
        status, seconds = (outcome, 0.01) if isinstance(outcome, str) else ("ok", outcome)
        result = Result(file, counter, "1", 10.0, status, seconds, 5_000_000, count)
        table.setdefault(file, {})[counter] = result
    return table


def test_ratios_charge_the_limit_and_leave_out_what_a_peer_cannot_take(tmp_path):
    table = table_of(
        ("a/1", "ienerve", 0.1, "4"), ("a/1", "ganak", "timeout", ""), ("a/1", "d4", 1.6, "4"),
        ("a/2", "ienerve", 2.0, "5"), ("a/2", "ganak", 0.5, "5"), ("a/2", "d4", "unsupported", ""),
        ("b/1", "ienerve", "memory", ""), ("b/1", "ganak", 1.0, "6"), ("b/1", "d4", "error", ""),
    )  # fmt: skip
    lines = tables.markdown(cross_check(table, tmp_path), "A machine").splitlines()
    assert "| a | 2 | 2 | 1 | 1 of 1 | 2 |" in lines
    assert "| a | 5.00 | 16.00 | 2.00 |" in lines
    assert "| b | 0.10 | 1.00 | 0.10 |" in lines
    assert [line for line in lines if line.startswith(("| a/", "| b/"))] == [
        "| b/1 | memory | ganak | 1.00 |",
        "| a/2 | 2.00 | ganak | 0.50 |",
    ]


def test_a_count_at_the_limit_beats_a_time_out():
    row = table_of(("f", "ganak", "timeout", ""), ("f", "d4", 10.0, "4"))["f"]
    assert tables.best_peer(row).counter == "d4"


def test_the_cross_check_uses_every_source(tmp_path):
    (tmp_path / "counts.csv").write_text("file,count\nlisted,7\n")
    (tmp_path / "peers.csv").write_text("file,log10\nlog,3.0\nzero,-inf\nalone,\n")
    table = table_of(
        ("listed", "ienerve", 1.0, "8"), ("listed", "d4", 1.0, "7"),
        ("log", "ienerve", 1.0, "1000"), ("log", "d4", 1.0, "1010"),
        ("zero", "ienerve", 1.0, "0"), ("alone", "ienerve", 1.0, "1/3"),
    )  # fmt: skip
    findings = cross_check(table, tmp_path)
    assert findings.mismatches == [
        "listed: ienerve differs from d4",
        "listed: ienerve differs from counts.csv",
        "log: ienerve differs from d4",
        "log: d4 differs from peers.csv",
    ]
    assert findings.unconfirmed == ["listed", "alone"]
    wrong = [(r.file, r.counter) for row in findings.table.values() for r in row.values()
             if not r.solved]  # fmt: skip
    assert wrong == [("listed", "ienerve"), ("log", "d4")]


def test_a_run_goes_on_after_a_cut_line_and_redoes_on_request(tmp_path):
    folder, output = tmp_path / "formulas", tmp_path / "output"
    (folder / "tiny").mkdir(parents=True)
    for name in ("a.cnf", "b,c.cnf"):
        shutil.copy(PAPER, folder / "tiny" / name)
    journal = output / "results.csv"

    def run(*options):
        arguments = ["run", str(folder), "--output", str(output), "--counters", "ienerve"]
        return CliRunner().invoke(main, [*arguments, *options], catch_exceptions=False)

    assert run().exit_code == 0
    first = journal.read_text().splitlines()
    journal.write_bytes(journal.read_bytes()[:-9])
    assert run().exit_code == 0
    second = journal.read_text().splitlines()
    assert (second[:2], len(second)) == (first[:2], 3)
    assert [row["ienerve"].count for row in results.load(journal).values()] == ["4", "4"]

    (folder / "counts.csv").write_text("file,count\ntiny/a.cnf,5\n")
    assert run("--redo", "ienerve", "--families", "tiny/a*").exit_code == 1
    assert len(journal.read_text().splitlines()) == 4
    assert "MISMATCH tiny/a.cnf" in (output / "table.md").read_text()


def test_the_reference_counts_in_whichever_mode_works(tmp_path):
    script = tmp_path / "reference"
    script.write_text('#!/bin/sh\n[ "$2" = walk ] && printf "6\\n0 1\\n2 -3\\n"\n')
    script.chmod(0o755)
    setup = Setup(PAPER.parent, 60, 1 << 30, script)
    result = measure("reference", PAPER.name, PeerInput(read_formula(PAPER)), setup)
    assert (result.status, result.count, result.note) == ("ok", "16", "walk")


@pytest.mark.parametrize(("bounds", "status"), [("0.0625 0.0626", 0), ("0.5 0.5", 1)])
def test_digits_are_held_to_the_farthest_bounds_of_the_baseline(tmp_path, bounds, status):
    from benchmarks import digits

    script = tmp_path / "baseline"
    script.write_text(f'#!/bin/sh\n[ "$2" -le 3 ] && echo {bounds} 7\n')
    script.chmod(0o755)
    done = CliRunner().invoke(digits.main, [str(script), str(PAPER)])
    assert done.exit_code == status
    assert ("outside" if status else "paper.cnf: 3 digits") in done.output


def test_the_nerve_is_profiled_on_every_instruction_set():
    from benchmarks import nerve

    done = CliRunner().invoke(nerve.main, [str(PAPER.with_name("wide.cnf"))])
    assert done.exit_code == 0 and "portable" in done.output
    assert len({line.split(": ")[1].split()[0] for line in done.output.splitlines()}) == 1


def test_a_peers_complex_count_is_recorded(monkeypatch):
    run = SimpleNamespace(status="ok", seconds=0.1, peak_bytes=1, note="")
    reply = Answer("ok", Complex(3, -2)), run
    monkeypatch.setattr("benchmarks.counters.ask_peer", lambda *_, **limits: reply)
    monkeypatch.setattr("benchmarks.counters.version", lambda _: "1")
    given, setup = PeerInput(read_formula(PAPER)), Setup(PAPER.parent, 60, 1 << 30)
    assert measure("d4", PAPER.name, given, setup).count == "3-2i"


def test_the_pictures_are_drawn_from_partial_results(tmp_path):
    pytest.importorskip("matplotlib")
    from benchmarks import plots

    won, lost = formulas.map_file(8, 100), formulas.map_file(3, 10)
    table = table_of(
        (won, "ienerve", 0.1, "4"), (won, "d4", "timeout", ""), (lost, "ienerve", "timeout", "")
    )
    for draw in (plots.cactus, plots.winners):
        draw(table, tmp_path / f"{draw.__name__}.png")
        assert (tmp_path / f"{draw.__name__}.png").read_bytes().startswith(b"\x89PNG")
