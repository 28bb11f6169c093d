"""The Markdown report of a run."""

import re
from collections.abc import Iterable, Sequence
from statistics import geometric_mean

from benchmarks.checks import Findings
from benchmarks.counters import OURS, REFERENCE
from benchmarks.results import Result, Table, family_of, ranked
from ie_nerve.comparing.peers.counters import PEERS

Row = dict[str, Result]

_SLOW_REFERENCE_SECONDS = 0.5  # Below this, a ratio to a bare binary measures Python's start-up.


def counters_of(table: Table) -> list[str]:
    present = {name for row in table.values() for name in row}
    return [name for name in (OURS, *PEERS, REFERENCE) if name in present]


def best_peer(row: Row) -> Result | None:
    return next(iter(ranked(row[name] for name in PEERS if _ran(row, name))), None)


def markdown(findings: Findings, machine: str) -> str:
    table, counters = findings.table, counters_of(findings.table)
    families: dict[str, list[Row]] = {}
    for file, row in table.items():
        families.setdefault(_escape(family_of(file)), []).append(row)
    families["**all**"] = list(table.values())
    results = [result for row in table.values() for result in row.values()]
    versions = sorted({f"{each.counter} {each.version}".strip() for each in results})
    limits = " or ".join(f"{limit:g} s" for limit in sorted({each.limit for each in results}))
    sections = [
        f"Whole processes, each on one core for at most {limits}. {machine}. "
        f"Counters: {', '.join(versions)}.",
        "## Files solved",
        _table(
            ["family", "files", *counters, "any peer"],
            ([name, len(rows), *_solved(rows, counters)] for name, rows in families.items()),
        ),
        "## Speed",
        "The other counter's time divided by ienerve's, as a geometric mean: above 1, ienerve is "
        "faster. A run without a count is charged the limit. A dash: the counter did not run, or "
        "cannot take these files.",
        _speed(families, [name for name in counters if name != OURS]),
        "## Peak memory",
        "The most resident MB on a file that the counter solved.",
        _table(
            ["family", *counters],
            ([name, *(_peak(rows, each) for each in counters)] for name, rows in families.items()),
        ),
        "## Files where a peer wins",
        _losses(table),
        "## Cross-check",
        _cross_check(findings),
    ]
    return "\n\n".join(sections) + "\n"


def _ran(row: Row, counter: str) -> bool:
    return counter in row and row[counter].status != "unsupported"


def _solved(rows: list[Row], counters: list[str]) -> list[object]:
    columns = [[row[name] for row in rows if _ran(row, name)] for name in counters]
    columns.append([best for best in map(best_peer, rows) if best])
    cells: list[object] = []
    for column in columns:
        solved = sum(result.solved for result in column)
        cells.append(solved if len(column) == len(rows) else f"{solved} of {len(column)}")
    return ["-" if cell == "0 of 0" else cell for cell in cells]


def _speed(families: dict[str, list[Row]], others: list[str]) -> str:
    heads = ["family", *others, "best peer of each file"]
    if REFERENCE in others:
        heads.append(f"reference, where it needs {_SLOW_REFERENCE_SECONDS} s")
    lines = []
    for family, rows in families.items():
        columns = [[row[name] if _ran(row, name) else None for row in rows] for name in others]
        columns.append([best_peer(row) for row in rows])
        if REFERENCE in others:
            all_runs = columns[others.index(REFERENCE)]
            columns.append(
                [r if r and r.cost >= _SLOW_REFERENCE_SECONDS else None for r in all_runs]
            )
        lines.append([family, *(_ratio(rows, column) for column in columns)])
    return _table(heads, lines)


def _ratio(rows: list[Row], theirs: Sequence[Result | None]) -> str:
    pairs = zip(rows, theirs, strict=True)
    ratios = [other.cost / row[OURS].cost for row, other in pairs if other and OURS in row]
    return f"{geometric_mean(ratios):.2f}" if ratios else "-"


def _peak(rows: list[Row], counter: str) -> str:
    peaks = [row[counter].peak_bytes for row in rows if counter in row and row[counter].solved]
    return f"{max(peaks) / 1e6:.0f}" if peaks else "-"


def _losses(table: Table) -> str:
    losses = []
    for file, row in table.items():
        best, ours = best_peer(row), row.get(OURS)
        if best and ours and ranked([ours, best])[0] is best:
            ours_text = f"{ours.seconds:.2f}" if ours.solved else ours.status
            cells = [_escape(file), ours_text, best.counter, f"{best.seconds:.2f}"]
            losses.append((ours.solved, best.cost / ours.cost, cells))
    heads = ["file", "ienerve, s", "best peer", "its time, s"]
    return _table(heads, (cells for *_, cells in sorted(losses))) if losses else "None."


def _cross_check(findings: Findings) -> str:
    results = [result for row in findings.table.values() for result in row.values()]
    ours = sum(result.counter == OURS and bool(result.count) for result in results)
    summary = (
        f"Mismatches: {len(findings.mismatches)}. Of ienerve's {ours} counts, "
        f"{ours - len(findings.unconfirmed)} agree with another counter or a known value."
    )
    items = [f"MISMATCH {mismatch}" for mismatch in findings.mismatches]
    items += [f"{r.file}: {r.counter} failed: {r.note}" for r in results if r.status == "error"]
    items += [f"{file}: no second source" for file in findings.unconfirmed]
    return "\n".join([summary, "", *(f"- {_escape(item)}" for item in items)]).rstrip()


def _table(heads: list[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [heads, ["---", *["---:"] * (len(heads) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _escape(text: str) -> str:
    return re.sub(r"([\\|*`\[\]<>])", r"\\\1", text)
