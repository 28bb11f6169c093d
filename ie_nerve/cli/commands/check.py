"""`ienerve check`: counts the files of a manifest, and compares with the counts that it lists."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import click

from ie_nerve.batches import names
from ie_nerve.batches.expected import Finding, judge
from ie_nerve.batches.expected_rounded import SPARE_DIGITS
from ie_nerve.batches.manifest import Entry, read_manifest
from ie_nerve.batches.pool import LocalPool
from ie_nerve.batches.result import Result
from ie_nerve.batches.task import FileTask, Options
from ie_nerve.cli.exits import BY_STATUS, DONE, MISMATCH, gravest, note
from ie_nerve.cli.options import FILE, limit_options
from ie_nerve.cli.render.wrapping import terminal_width, wrapped
from ie_nerve.cli.running.several import run_several
from ie_nerve.formula.errors import InputError
from ie_nerve.limits.guard import Limits
from ie_nerve.limits.machine import usable_cores

_EXITS = {**BY_STATUS, "mismatch": MISMATCH, "skipped": DONE}


@click.command("check")
@click.argument("manifest", metavar="MANIFEST.csv", type=FILE)
@click.option("--junit", metavar="FILE", type=FILE, help="Also write a JUnit XML report, for CI.")
@limit_options
def command(
    manifest: str, junit: str | None, timeout: float | None, memory: int | None, jobs: int | None
) -> None:
    """Check formulas against their expected counts.

    The manifest is a CSV file with the columns file and count, such as `count --format csv`
    prints. Its paths start from its own folder. A mismatch gives the exit status 1.

    \b
    Example:
      ienerve check data/counts.csv --timeout 60 --junit report.xml
    """
    findings: list[Finding] = []
    with _reporting(junit, manifest, findings):
        entries = read_manifest(manifest)
        _check(entries, Limits(timeout, memory), jobs or usable_cores(), findings)
        if all(finding.verdict == "skipped" for finding in findings):
            raise InputError("nothing to check: no row has a count", manifest)
    verdicts = Counter(finding.verdict for finding in findings)
    others = "".join(f", {n} {verdict}" for verdict, n in verdicts.items() if verdict != "ok")
    pairs = zip(entries, findings, strict=True)
    rounded = sum(bool(entry.digits) and finding.verdict == "ok" for entry, finding in pairs)
    caveat = f" ({rounded} rounded, to their digits only)" if rounded else ""
    _print(f"{verdicts['ok']} of {len(findings)} counts match{caveat}{others}")
    sys.exit(gravest({_EXITS[verdict] for verdict in verdicts}))


def _check(entries: list[Entry], limits: Limits, jobs: int, findings: list[Finding]) -> None:
    def report(position: int, result: Result) -> None:
        entry = entries[position]
        name = names.to_line(names.from_text(entry.file)) or f"line {entry.line}"
        if entry.count is None and not entry.flaw:
            finding = Finding(name, "skipped", f"line {entry.line} has no count")
        else:
            finding = judge(name, entry.count or "", result, entry.digits)
        findings.append(finding)
        for message in result.notes:
            note(message)
        if finding.verdict == "error":  # Its message names a file already.
            _print(f"error: {finding.message}")
        elif finding.verdict != "ok":
            _print(f"{finding.verdict}: {name}: {finding.message}")

    tasks = (_task(entry, limits) for entry in entries)
    runnable = sum(entry.count is not None for entry in entries)
    run_several(tasks, len(entries), LocalPool(jobs, runnable), report)


def _print(line: str) -> None:
    print(wrapped(line, terminal_width(sys.stdout)), flush=True)


def _task(entry: Entry, limits: Limits) -> FileTask | Result:
    if entry.count is None:
        return Result(entry.file, "error", error=entry.flaw)
    if not os.path.lexists(entry.path) and os.path.exists(entry.file):
        cause = "no such file; a manifest's paths start from its own folder"
        return Result(entry.path, "error").with_error(cause)
    digits = entry.digits and entry.digits + SPARE_DIGITS
    return FileTask(entry.path, Options(digits=digits, spare_digits=SPARE_DIGITS), limits)


@contextmanager
def _reporting(path: str | None, manifest: str, findings: list[Finding]) -> Iterator[None]:
    """Opens the report before the work, and writes it however the work ends."""
    if path is None:
        yield
        return
    from ie_nerve.cli.render.junit import junit_report

    if os.path.isfile(path):
        with open(path, "rb") as earlier:
            if earlier.read(1) not in b"<":
                raise InputError("--junit would overwrite a file that is no XML report", path)
    suite = names.to_line(manifest)
    with open(path, "wb") as report:
        try:
            yield
        except BaseException as error:
            cause = str(error) if isinstance(error, InputError) else "the run was cut short"
            findings.append(Finding(suite, "error", cause))
            raise
        finally:
            report.write(junit_report(suite, findings))
