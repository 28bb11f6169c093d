"""`marginals`, `sizes`, `best`, `sample`, `models` and `compile`, as a user runs them."""

import csv
import io
import json
import os
import signal
from fractions import Fraction
from random import Random

import pytest
from click.testing import CliRunner
from counting_cases import random_clauses
from processes import THREE_MODELS, dimacs, hopeless, ienerve, records, start

from ie_nerve.cli import main
from ie_nerve.cli.render.marginal_entries import Entry
from ie_nerve.cli.render.marginal_table import print_table

NAMES = ["=1+1", "a,b", 'a"b', "[red]x", "\x1b[1m", "é;@x"]
NAMED = "".join(f"c {each} {name}\n" for each, name in enumerate(NAMES, 1)) + "p cnf 7 1\n1 -2 0\n"
CELLS = ["'=1+1", "a,b", 'a"b', "[red]x", r"\x1b[1m", "é;@x"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command in this process, on a file with the given text."""
    monkeypatch.chdir(tmp_path)

    def invoke(command, text, *options, status=0):
        (tmp_path / "a.cnf").write_text(text, encoding="utf-8")
        arguments = [command, "a.cnf", *map(str, options)]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert result.exit_code == status, result.stderr
        return result

    monkeypatch.setattr("ie_nerve.limits.guard.Guard._cap_data", lambda *_: None)
    return invoke


def test_marginals_in_each_format(run):
    text = "c 1 Roof\np cnf 2 1\n1 2 0\n"
    assert run("marginals", text).stdout == "1\tRoof\t2\t0.666667\n2\t\t2\t0.666667\n"
    assert records(run("marginals", text, "--format", "json", "--assume", "-Roof").stdout) == [
        {"variable": 1, "name": "Roof", "count": "0", "share": 0},
        {"variable": 2, "name": None, "count": "1", "share": 1},
    ]
    shown = run("marginals", text, "--format", "csv", "--show", "Roof").stdout
    assert shown == "variable,name,count,share\n1,Roof,1,0.5\n"


def test_marginals_of_weights(run):
    text = THREE_MODELS + "c p weight 1 0.1 0\nc p weight -1 0.9 0\n"
    assert run("marginals", text).stdout == "1\t\t1/5\t0.181818\n2\t\t1\t0.909091\n"
    assert run("marginals", text, "--digits", 3).stdout.startswith("1\t\t2.00e-01\t0.182\n")
    text = THREE_MODELS + "c p weight 1 0+1i 0\nc p weight -1 2 0\n"
    first = records(run("marginals", text, "--format", "json").stdout)[0]
    assert (first["count"], first["share"]) == ("0+2i", "0.5+0.5i")


def test_a_formula_without_models(run):
    text = "p cnf 1 2\n1 0\n-1 0\n"
    done = run("marginals", text)
    assert done.stdout == "1\t\t0\t\n" and "no shares" in done.stderr
    done = run("sample", text, "--format", "csv", status=2)
    assert (done.stdout, done.stderr) == ("", "ienerve: a.cnf: cannot sample: there is no model\n")
    assert run("models", text).stdout == ""
    assert run("compile", text, "--output", "-").stdout == "o 1 0\nf 2 0\n1 2 0\n"


def test_models_and_rows_in_each_format(run):
    def lines(*options):
        return sorted(run("models", THREE_MODELS, *options).stdout.splitlines())

    assert lines() == ["-1 2 0", "1 -2 0", "1 2 0"]
    assert lines("--format", "json") == ["[-1,2]", "[1,-2]", "[1,2]"]
    assert lines("--format", "csv") == ["0,1", "1,0", "1,1", "1,2"]
    assert lines("--rows") == ["0 1", "1 2"]
    assert lines("--rows", "--format", "json") == ["[0,1]", "[1,2]"]
    assert len(lines("--limit", 2)) == 2
    assert run("models", "p cnf 0 0\n").stdout == run("sample", "p cnf 0 0\n").stdout == "0\n"


def test_variables_keep_their_numbers(run):
    text, used = "p cnf 9 2\n4 0\n-9 0\n", ("--variables", "used")
    assert run("sample", text, *used).stdout == run("models", text, *used).stdout == "4 -9 0\n"
    assert run("marginals", text, *used).stdout == "4\t\t1\t1\n9\t\t0\t0\n"
    done = run("compile", text, *used, "--output", "-")
    assert "1 2 4 -9 0" in done.stdout and "leaves out 7" in done.stderr


def test_names_stay_text(run):
    def table(command):
        return list(csv.reader(io.StringIO(run(command, NAMED, "--format", "csv").stdout)))

    assert table("sample")[0] == table("models")[0] == [*CELLS, "7"]
    assert [row[1] for row in table("marginals")] == ["name", *CELLS, ""]
    lines = run("marginals", NAMED, "--format", "json").stdout.splitlines()
    assert [json.loads(line)["name"] for line in lines] == [*NAMES, None]
    assert "\x1b" not in run("marginals", NAMED).stdout


def test_the_table_marks_what_is_always_or_never_true(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "70")
    nearly = 1 - Fraction(1, 10**40)
    entries = [
        Entry(1, "[red]x\x1b", "1" + "0" * 40, "1", 1),
        Entry(2, "y" * 90, "0", "0", 0),
        Entry(3, None, "9" * 40, "0.999999", nearly),
    ]
    print_table(entries, is_weighted=False)
    _, always, never, bar, hint = lines = capsys.readouterr().out.splitlines()
    assert r"[red]x\x1b" in always and always.endswith("always") and "~1.0" in always
    assert "y..." in never and never.endswith("never") and bar.endswith("█" * 20)
    assert "every digit" in hint and max(map(len, lines)) <= 73


def test_compile_refuses_a_bad_output_at_once(run, tmp_path):
    assert "overwrite" in run("compile", hopeless(), "--output", "a.cnf", status=2).stderr
    assert "folder" in run("compile", hopeless(), "--output", ".", status=2).stderr
    assert "no/b.nnf: No such" in ienerve("compile", "a.cnf", "--output", "no/b.nnf").stderr
    run("compile", THREE_MODELS, "--output", "b.nnf", "--format", "c2d")
    assert (tmp_path / "b.nnf").read_text().startswith("nnf ")
    assert sorted(os.listdir(tmp_path)) == ["a.cnf", "b.nnf"]


@pytest.mark.parametrize("command", ["marginals", "sizes", "sample", "compile"])
def test_a_time_limit(command, tmp_path):
    options = ["--output", tmp_path / "a.nnf"] * (command == "compile")
    done = ienerve(command, "-", "--timeout", 0.2, *options, input=hopeless())
    assert (done.returncode, done.stdout) == (3, "") and "<stdin>: time limit" in done.stderr
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("arguments", [("best",), ("sample", "--cover", 2)])
def test_a_time_limit_in_the_solver(arguments):
    hard = dimacs(600, random_clauses(Random(1), range(1, 601), 2700, 3, 3))
    done = ienerve(*arguments, "-", "--timeout", 0.2, input=hard)
    assert (done.returncode, done.stdout) == (3, "") and "<stdin>: time limit" in done.stderr


def test_bad_input(run):
    assert "a.cnf:2: " in run("models", "p cnf 2 1\n1 x 0\n", status=2).stderr
    assert "'Roof'" in run("sample", THREE_MODELS, "--assume", "Roof", status=2).stderr


@pytest.mark.parametrize("arguments", [("models",), ("sample", "--number", 10**15)])
@pytest.mark.parametrize(("number", "status"), [(None, 141), (signal.SIGINT, 130)])
def test_an_endless_stream_ends_quietly(arguments, number, status):
    with start(*arguments, "-") as process:
        process.stdin.write("p cnf 99 1\n1 2 0\n")
        process.stdin.close()
        assert len(process.stdout.readline().split()) == 100
        if number:
            process.send_signal(number)
            process.stdout.read()
        process.stdout.close()
        assert process.wait(60) == status
        assert process.stderr.read() == ("ienerve: interrupted\n" if number else "")


WEIGHTED = "c 1 =a\nc 2 b\np cnf 3 1\nc p weight 1 0.25 0\nc p weight 2 0.6 0\n1 2 0\n-3 0\n"


def test_marginals_of_only_some(run):
    assert run("marginals", WEIGHTED, "--only", "b").stdout == "2\tb\t3/5\t0.857143\n"
    both = run("marginals", WEIGHTED, "--only", "2..3", "--only", "=*", "--digits", 2).stdout
    assert [line.split("\t")[2] for line in both.splitlines()] == ["2.5e-01", "6.0e-01", "0.0e+00"]
    hidden = run("marginals", WEIGHTED, "--only", 3, "--show", "1 2", status=2).stderr
    assert "a.cnf: cannot report on variable 3, hidden by the projection" in hidden
    assert "the variables are 1 to 3" in run("sizes", WEIGHTED, "--only", 4, status=2).stderr
    assert "--only lists nothing" in run("sizes", WEIGHTED, "--only", ",", status=2).stderr


def test_best_in_each_format(run):
    text = WEIGHTED.replace("cnf 3 1", "cnf 3 2")
    done = run("best", text, "--number", 2)
    assert done.stdout == "-1 2 -3 0\n1 2 -3 0\n"
    assert done.stderr == "ienerve: weight 9/20\nienerve: weight 3/20\n"
    done = run("best", text, "--number", 9, "--format", "json", "--show", "1 2")
    assert not done.stderr and records(done.stdout) == [
        {"weight": "9/20", "model": [-1, 2]},
        {"weight": "3/20", "model": [1, 2]},
        {"weight": "1/10", "model": [1, -2]},
    ]
    assert run("best", text, "--format", "csv").stdout == "'=a,b,3\n0,1,0\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [("3 0", "there is no model"), ("c p weight 3 -1 0\nc p weight -3 1 0", "literal 3 has a neg")],
)
def test_no_best_model(run, line, cause):
    done = run("best", f"{WEIGHTED}{line}\n", status=2)
    assert not done.stdout and f"a.cnf: cannot find the best model: {cause}" in done.stderr


def test_sizes_in_each_format(run):
    assert run("sizes", THREE_MODELS).stdout == "0\t0\n1\t2\n2\t1\n"
    assert (
        run("sizes", WEIGHTED, "--only", "b", "--format", "csv").stdout
        == "size,count\n0,1/10\n1,3/5\n"
    )
    assert records(
        run("sizes", WEIGHTED, "--only", 1, "--format", "json", "--digits", 2).stdout
    ) == [
        {"size": 0, "count": "4.5e-01"},
        {"size": 1, "count": "2.5e-01"},
    ]
    assert run("sizes", "p cnf 1 2\n1 0\n-1 0\n").stdout == "0\t0\n1\t0\n"


def test_a_cover_and_full_samples(run):
    lines = run("sample", THREE_MODELS, "--cover", 2).stdout.splitlines()
    assert sorted(lines) == ["-1 2 0", "1 -2 0", "1 2 0"]
    full = run("sample", WEIGHTED, "--show", 1, "--assume", -1, "--full", "--format", "csv")
    assert full.stdout == "'=a,b,3\n0,1,0\n"
    assert "no --number" in run("sample", WEIGHTED, "--cover", 2, "--number", 1, status=2).stderr
    assert "--cover" in run("sample", WEIGHTED, "--cover", 4, status=2).stderr


def test_a_circuit_is_read_back(run, tmp_path):
    run("compile", NAMED, "--output", "a.nnf", "--format", "c2d")
    assert run("count", (tmp_path / "a.nnf").read_text()).stdout == "96\n"
    assert "a.cnf:3: 'x' is not a whole" in run("count", "o 1 0\nt 2 0\n1 x 0\n", status=2).stderr
