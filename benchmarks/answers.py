"""Times marginals, ten samples and a first model beside one count, on each file that is quick.

python -m benchmarks.answers FOLDER

Subfolders of FOLDER are families. Times are of whole processes on one thread, and numbers are
rounded to six digits. A question is cut off at 10 counts and 0.5 s, and is then charged that much.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import click

from benchmarks.questions import ours

_QUESTIONS = {
    "marginals": ("--digits", "6"),
    "sample": ("--number", "10", "--seed", "1"),
    "models": ("--limit", "1"),
}


class Cost(NamedTuple):
    question: str
    counts: float
    is_answered: bool


def costs(path: Path, seconds: float) -> Iterator[Cost]:
    """Nothing for a file that is slow to count, or whose count is zero or complex."""
    count = ours("count", path, seconds, "--digits", "6")
    if count.status != "ok" or "i" in count.stdout or not Decimal(count.stdout):
        return
    limit = 10 * count.seconds + 0.5
    for question, options in _QUESTIONS.items():
        run = ours(question, path, limit, *options)
        if run.status == "error":
            # Such as samples under negative weights. A refusal's time says nothing about speed.
            click.echo(f"Left out: {question} of {path}: {run.note}", err=True)
            continue
        is_answered = run.status == "ok"
        yield Cost(question, (run.seconds if is_answered else limit) / count.seconds, is_answered)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--timeout", default=1.0, help="Seconds for a count. Other files are left out.")
def main(folder: Path, timeout: float) -> None:
    measured: defaultdict[str, list[Cost]] = defaultdict(list)
    for path in sorted(folder.glob("*/*.cnf*")):
        cells = []
        for cost in costs(path, timeout):
            measured[cost.question].append(cost)
            cells.append(f"{cost.question} {'' if cost.is_answered else 'over '}{cost.counts:.1f}")
        if cells:
            click.echo(f"{path.relative_to(folder)}: {', '.join(cells)}")
    for question, all_costs in measured.items():
        answered = sum(cost.is_answered for cost in all_costs)
        mean = geometric_mean(cost.counts for cost in all_costs)
        click.echo(
            f"{question}: {answered} of {len(all_costs)} answered, "
            f"in {mean:.2f} counts (geometric mean)"
        )


if __name__ == "__main__":
    main()
