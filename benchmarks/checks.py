"""Checks the counts of a run against each other, and against what the folder knows."""

import csv
import math
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

from benchmarks.counters import OURS
from benchmarks.results import Result, Table
from ie_nerve.comparing.answers import Answer, judge, rounded
from ie_nerve.comparing.peers.counters import parse_any_count
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.formula import Formula

_LOG10_TOLERANCE = 1e-3  # Published logarithms come from rounded counts.


@dataclass
class Findings:
    """In `table`, a count that the folder's own values contradict has the status "wrong"."""

    table: Table = field(default_factory=dict)
    mismatches: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)  # Files with our count and no second.


def cross_check(table: Table, folder: Path) -> Findings:
    manifests = sorted(folder.glob("*.csv"))
    counts = {file: count for path in manifests for file, count in _column(path, "count").items()}
    logarithms = _column(folder / "peers.csv", "log10")
    findings = Findings()
    for file, row in table.items():
        answers = {name: _answer(result) for name, result in row.items() if result.solved}
        if file in counts:
            answers["counts.csv"] = Answer("ok", parse_any_count(counts[file]))
        verdicts = {
            pair: _judge(answers[pair[0]], answers[pair[1]], folder / file)
            for pair in combinations(answers, 2)
        }
        if file in logarithms:
            for name in row.keys() & answers.keys():
                verdicts[name, "peers.csv"] = _judge_logarithm(answers[name], logarithms[file])

        findings.table[file] = dict(row)
        for (name, other), verdict in verdicts.items():
            if verdict == "mismatch":
                findings.mismatches.append(f"{file}: {name} differs from {other}")
                if other not in row:
                    findings.table[file][name] = row[name]._replace(status="wrong")
        ours = [verdict for pair, verdict in verdicts.items() if OURS in pair]
        if OURS in answers and "agree" not in ours:
            findings.unconfirmed.append(file)
    return findings


def _answer(result: Result) -> Answer:
    return Answer("ok", parse_any_count(result.count), tolerance=result.tolerance)


def _judge(first: Answer, second: Answer, path: Path) -> str:
    """The formula only ever excuses a mismatch, so it is read only for one."""
    verdict = judge(first, second, Formula(0))
    if verdict == "mismatch" and (first.tolerance or second.tolerance):
        return judge(first, second, read_formula(path))
    return verdict


def _judge_logarithm(answer: Answer, published: str) -> str:
    assert answer.count is not None
    if answer.tolerance and not answer.count:  # Possibly an underflow.
        return "inconclusive"
    found = float(rounded(abs(answer.count), 17).log10())
    close = math.isclose(found, float(published), rel_tol=1e-6, abs_tol=_LOG10_TOLERANCE)
    return "agree" if close else "mismatch"


def _column(path: Path, name: str) -> dict[str, str]:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8-sig") as file:
        return {row["file"]: row[name] for row in csv.DictReader(file) if row.get(name)}
