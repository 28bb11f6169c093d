"""What a terminal gets, seen through a pseudo-terminal, and what a shell completes."""

import os
import pty
import re
import struct
import subprocess
import sys
import termios
from contextlib import suppress
from decimal import Decimal
from fcntl import ioctl
from pathlib import Path
from random import Random

import pytest
from click.shell_completion import ShellComplete
from counting_cases import random_clauses
from processes import COMMAND

from ie_nerve.cli import main

DATA = Path(__file__).parents[2] / "data"


def output(arguments, width=80):
    """All that stdout and stderr get."""
    ours, theirs = pty.openpty()
    ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, width, 0, 0))
    environment = {key: value for key, value in os.environ.items() if key != "COLUMNS"}
    environment |= {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], theirs)
    with subprocess.Popen([*COMMAND, *arguments.split()], cwd=DATA, env=environment, **streams):
        os.close(theirs)
        printed = b""
        with suppress(OSError):  # Linux reports the end so.
            while more := os.read(ours, 1 << 16):
                printed += more
    os.close(ours)
    return printed.decode()


def screen(arguments, width=80):
    """Its lines, without colours and progress bars."""
    lines = output(arguments, width).split("\r\n")[:-1]
    return [re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", line.rpartition("\x1b[2K")[2]) for line in lines]


@pytest.mark.parametrize("width", [80, 120])
def test_the_nerve_fits_and_ends_in_its_summary(width):
    lines = screen("nerve wide.cnf --rows --upgrade vertical", width)
    assert max(map(len, lines)) <= width
    assert "models           1267408838438321676563620298752" in lines[-4:]


def test_a_plan_and_a_message_break_between_words():
    lines = screen("count circuit.cnf --stats --jobs 1", 70)
    assert max(map(len, lines)) <= 70 and lines[-1] == "464"
    lines = screen("count features.cnf --assume Eletric", 40)
    assert max(map(len, lines)) <= 40 and "did you mean 'Electric'?" in " ".join(
        map(str.strip, lines)
    )


def test_a_long_fraction_comes_with_its_value():
    assert screen("count weighted.cnf")[1:] == ["ienerve: that is about 0.949693861593"]
    assert screen("compare weighted.cnf --cap 1")[1].endswith(
        " 0.949693861593 (exact, shown rounded)"
    )


def test_progress_shows_the_digits_that_are_proven(tmp_path):
    with open(tmp_path / "rare.dnf", "w") as file:
        subprocess.run([sys.executable, DATA / "cut_sets.py"], stdout=file, check=True)
    shown = re.findall(r"([\d.]+e-\d+) proven", output(f"count {file.name} --timeout 4 --jobs 1"))
    final = Decimal(screen(f"count {file.name} --digits 6")[0])
    assert len(shown[-1]) >= len("1.234e-05")
    assert abs(Decimal(shown[-1]) - final) < final / 1000


def test_progress_moves_on_a_formula_that_resists(tmp_path):
    clauses = random_clauses(Random(0), range(1, 401), 1000, 3, 3)
    lines = ["p cnf 400 1000", *(" ".join(map(str, [*each, 0])) for each in clauses)]
    (tmp_path / "hard.cnf").write_text("\n".join(lines))
    shown = re.findall(r"[a-z] ([\d,]+) branches", output(f"count {tmp_path}/hard.cnf --timeout 4"))
    numbers = [int(each.replace(",", "")) for each in shown]
    assert numbers == sorted(numbers) and len(set(numbers)) > 1


def test_no_summary_of_a_command_is_cut_short():
    assert not [
        line
        for line in screen("--help") + screen("combinatorics --help")
        if re.search(r"[a-z]\.\.\.$", line)
    ]


@pytest.mark.parametrize(
    ("words", "start", "offered"),
    [
        ("", "ner", ("nerve", "plain")),
        ("count", "--sh", ("--show", "plain")),
        ("count --engine", "ta", ("tables", "plain")),
        ("count a.cnf", "da", ("da", "file")),
        ("count --output", "da", ("da", "file")),
        *((command, "da", ("da", "file")) for command in ("check", "compare", "nerve")),
    ],
)
def test_completion(words, start, offered):
    found = ShellComplete(main, {}, "ienerve", "_").get_completions(words.split(), start)
    assert [(each.value, each.type) for each in found] == [offered]


def test_sizes_are_a_histogram():
    lines = re.sub(r"\x1b\[\d*m", "", output("sizes features.cnf --only 12..17", 40)).splitlines()
    assert len(lines) == 8 and lines[0] == "size  count" and lines[-1] == "   6      3  ▊"
    assert lines[3] == "   2    117  " + "█" * 27
    weighted = output("sizes weighted.cnf")
    assert "  4  ~0.000008255981971" in weighted and "  3  " not in weighted
    assert "--format csv gives every digit" in weighted
