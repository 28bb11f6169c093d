"""The files in version_1/ were written by the first release. Never write them again."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from ie_nerve.batches.manifest import read_manifest
from ie_nerve.batches.records import COLUMNS
from ie_nerve.cli import main

RUNS = {
    "plain.cnf": ["--timeout", "0.3"],
    "bad.cnf": ["--timeout", "0.3"],
    "hard.cnf": ["--timeout", "0.3"],
    "large.cnf.xz": ["--memory", "32M"],
    "weighted, named.cnf": ["--engine=search", "--mode=wmc", "--strict", "--assume=-Sun roof"],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "version_1", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def rows(path):
    lines = Path(path).read_text().splitlines()
    found = csv.DictReader(lines) if path.endswith(".csv") else map(json.loads, lines)
    return {row["file"]: row for row in found}


@pytest.mark.parametrize("stored", ["results.jsonl", "results.csv"])
def test_every_status_resumes_whole(stored):
    before = rows(stored)
    assert {row["status"] for row in before.values()} == {"ok", "error", "timeout", "memory"}
    for name, options in RUNS.items():
        arguments = ["count", f"formulas/{name}", *options, "--output", stored, "--resume"]
        done = CliRunner().invoke(main, [*arguments, "--format", "json"])
        printed, kept = json.loads(done.stdout), before[f"formulas/{name}"]
        if kept["status"] == "error":  # It is always counted again.
            assert printed["error"] == kept["error"] and "earlier run" not in done.stderr
            kept["seconds"] = rows(stored)[f"formulas/{name}"]["seconds"]
        else:
            assert "1 of 1 results were taken from the earlier run" in done.stderr
            assert all(str(printed[each] or "") == str(kept[each] or "") for each in COLUMNS)
    assert rows(stored) == before


def test_the_csv_file_is_a_manifest():
    entries = read_manifest("results.csv")
    assert [(each.count, each.flaw) for each in entries] == [
        ("3", None), (None, None), (None, None), (None, None), ("-2/3", None)
    ]  # fmt: skip
