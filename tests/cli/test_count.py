import csv
import gzip
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest
from processes import AWKWARD_FILES, COMMAND, THREE_MODELS, hopeless, ienerve, records, start


def test_stdout_is_the_bare_count_and_all_else_goes_to_stderr():
    done = ienerve("count", "-", "--stats", input="p cnf 2 7\n1 2 0\n")
    assert (done.returncode, done.stdout) == (0, "3\n")
    assert "<stdin>:1: the header declares 7" in done.stderr and "simplify" in done.stderr


def test_a_small_count_imports_nothing_heavy(tmp_path):
    (tmp_path / "a.cnf").write_text(THREE_MODELS)
    command = [sys.executable, "-X", "importtime", "-m", "ie_nerve", "count", tmp_path / "a.cnf"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "click" in imported
    assert not imported & {"rich", "multiprocessing", "json", "csv", "pysat", "distributed"}


def test_mode_and_assumptions_combine():
    text = "p cnf 3 1\nc 1 Engine\nc p weight 2 0.25 0\n1 2 3 0\n"
    assert ienerve("count", "-", "--assume", "-Engine", input=text).stdout == "5/4\n"
    arguments = "--mode", "mc", "--assume", "-Engine", "--assume", "-3"
    assert ienerve("count", "-", *arguments, input=text).stdout == "1\n"


@pytest.mark.parametrize(
    ("arguments", "text", "message"),
    [
        (["missing.cnf"], "", "missing.cnf: cannot be read"),
        (["-"], "p cnf 1 1\n2 0\n", "<stdin>:2:"),
        (["-", "--strict"], "p cnf 2 7\n1 2 0\n", "declares 7"),
        (["-", "--assume", "9"], THREE_MODELS, "<stdin>: cannot assume 9"),
        (["-", "--engine", "nerve"], "c p show 1 0\n" + THREE_MODELS, "projected"),
        (["."], "", "no formulas"),
        (["-", "--timeout", "nan"], "", "no number of seconds"),
        (["-", "--memory", "200"], "", "write 200M"),
        (["-", "--resume"], "", "needs --output"),
        (["a", "b", "--format", "competition"], "", "takes one file"),
    ],
)
def test_bad_input_and_usage(tmp_path, arguments, text, message):
    done = ienerve("count", *arguments, input=text, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr.splitlines()[-1]


@pytest.mark.parametrize(
    ("text", "verdict", "mode", "estimate", "count"),
    [
        ("p cnf 1 2\n1 0 -1 0\n", "UNSATISFIABLE", "mc", "log10-estimate -inf", "int 0"),
        (
            "p cnf 1 1\n1 0\nc p weight 1 .01",
            "SATISFIABLE",
            "wmc",
            "log10-estimate -2",
            "frac 1/100",
        ),
        (
            "p cnf 1 0\nc p weight 1 1 0\nc p weight -1 -1 0\n",
            *("SATISFIABLE", "wmc", "log10-estimate -inf", "int 0"),
        ),
        (
            "p cnf 1 0\nc p weight 1 -11 0\nc p weight -1 1 0\n",
            *("SATISFIABLE", "wmc", "neglog10-estimate 1", "int -10"),
        ),
    ],
)
def test_the_competition_format(text, verdict, mode, estimate, count):
    done = ienerve("count", "-", "--format", "competition", "--stats", input=text)
    lines = [line for line in done.stdout.splitlines() if not line.startswith("c o ")]
    assert lines == [
        f"s {verdict}",
        f"c s type {mode}",
        f"c s {estimate}",
        f"c s exact arb {count}",
    ]


def test_a_folder_comes_in_order_and_bad_input_outranks_a_limit(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "a.cnf").write_text(hopeless())
    (tmp_path / "b.cnf").write_text("nonsense")
    (tmp_path / "deep" / "c.CNF.gz").write_bytes(gzip.compress(THREE_MODELS.encode()))
    (tmp_path / "deep" / "up").symlink_to(tmp_path)
    (tmp_path / "notes.txt").touch()
    arguments = ".", "b.cnf", "-", "--timeout", 0.5, "--jobs", 2
    done = ienerve("count", *arguments, cwd=tmp_path, input="p cnf 3 0\n")
    assert done.stdout == "timeout\t./a.cnf\nerror\t./b.cnf\n3\t./deep/c.CNF.gz\n8\t<stdin>\n"
    assert done.returncode == 2


def test_awkward_names_stay_text_and_come_back(tmp_path):
    files = AWKWARD_FILES
    for variables, file in enumerate(files):
        (tmp_path / file).write_text(f"p cnf {variables} 0\n")

    def printed(layout):
        return ienerve("count", "--format", layout, "--jobs", 1, "--", *files, cwd=tmp_path).stdout

    lines = printed("text").splitlines()
    assert len(lines) == len(files) and all(line.split("\t")[1].isprintable() for line in lines)
    in_json = [record["file"] for record in records(printed("json"))]
    assert in_json[:11] == files[:11] and "".join(in_json).encode()
    manifest = printed("csv")
    assert not any(row["file"][0] in "=+-@" for row in csv.DictReader(manifest.splitlines()))
    (tmp_path / "counts.csv").write_text(manifest, encoding="utf-8")
    done = ienerve("check", tmp_path / "counts.csv")
    assert done.stdout == f"{len(files)} of {len(files)} counts match\n"


def on_a_terminal(*arguments, **variables):
    ours, theirs = pty.openpty()
    environment = {"TERM": "xterm", "COLUMNS": "200", "PYTHONUTF8": "1", **variables}
    shown = b""
    with start(*arguments, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    os.close(ours)
    return shown.decode()


def test_a_terminal_gets_a_table_and_colour_only_if_wanted(tmp_path):
    (tmp_path / "[red]a.cnf").write_text(THREE_MODELS)
    (tmp_path / "b.cnf").write_text("nonsense")
    shown = on_a_terminal("count", tmp_path)
    assert "[red]a.cnf" in shown and "1 ok, 1 error" in shown and "\x1b[31m" in shown
    assert "\x1b[31m" not in on_a_terminal("count", tmp_path, NO_COLOR="1")


def test_a_closed_pipe_ends_the_run_quietly(tmp_path):
    (tmp_path / "a.cnf").write_text(THREE_MODELS)
    reading, writing = os.pipe()
    os.close(reading)
    with start("count", tmp_path, stdout=writing) as process:
        os.close(writing)
        assert (process.stderr.read(), process.wait()) == ("", 141)


def test_a_job_may_start_with_its_streams_closed(tmp_path):
    (tmp_path / "a.cnf").write_text(THREE_MODELS)
    command = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *COMMAND, "count", ".", "--output", "stored"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert [each["count"] for each in records((tmp_path / "stored").read_text())] == ["3"]


@pytest.mark.parametrize("command", ["count", "check"])
def test_help_has_an_example(command):
    assert f"  ienerve {command} " in ienerve(command, "--help").stdout
