"""The command ends its process early, and nothing is lost by that."""

import subprocess
import sys

import pytest

# The code in its argument stands in for `count`.
SCRIPT = """
import atexit, os, sys
import click
import ie_nerve.cli.commands.count as count
from ie_nerve.__main__ import run

class Witness:
    def __del__(self, write=os.write):
        write(2, b"taken apart")

body = sys.argv.pop()

@click.command()
def command():
    sys.witness = Witness()
    atexit.register(print, "cleaned up")
    exec(body)

count.command = command
sys.argv.append("count")
run()
"""


def ending_with(body):
    return subprocess.run([sys.executable, "-c", SCRIPT, body], capture_output=True, text=True)


@pytest.mark.parametrize("status", [0, 3])
def test_the_status_and_the_exit_handlers_survive_the_early_end(status):
    done = ending_with(f"print(4); sys.exit({status})")
    assert (done.returncode, done.stdout, done.stderr) == (status, "4\ncleaned up\n", "")


def test_an_exception_ends_the_process_in_the_usual_way():
    done = ending_with("1 / 0")
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr and "taken apart" in done.stderr
