"""Times `--digits` beside a plain pruned walk, at the most digits that the walk reaches.

python -m benchmarks.digits BASELINE FILES...

`BASELINE FILE DIGITS` must print a lower and an upper bound on the share of the total weight, which
differ by no more than 10^-DIGITS of the lower. It gets each file unpacked. Times are of whole
processes on one core.
"""

import gzip
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click

from benchmarks.questions import ours
from ie_nerve import read_formula
from ie_nerve.comparing.peers.process import Run, run_limited
from ie_nerve.reduce.weights import total_weight

MOST_DIGITS = 15
"""The baseline computes in doubles."""
REPEATS = 3


def farthest(baseline: Path, file: Path, seconds: float) -> tuple[int, Run] | None:
    """The most digits that the baseline reaches in time, and that run."""
    reached = None
    with TemporaryDirectory() as folder:
        data, plain = file.read_bytes(), Path(folder, "formula")
        plain.write_bytes(gzip.decompress(data) if file.suffix == ".gz" else data)
        for digits in range(1, MOST_DIGITS + 1):
            command = [str(baseline), str(plain), str(digits)]
            run = run_limited(command, seconds=seconds, memory=4 << 30)
            if run.status != "ok":
                break
            reached = digits, run
    return reached


def agrees(file: Path, digits: int, printed: str, bounds: str) -> bool:
    share = Fraction(Decimal(printed)) / (total_weight(read_formula(file)) or 1)
    lower, upper = (Fraction(Decimal(each)) for each in bounds.split()[:2])
    slack = Fraction(10) ** (1 - digits)
    return lower * (1 - slack) <= share <= upper * (1 + slack)


@click.command(help=__doc__)
@click.argument("baseline", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=20.0, show_default=True, help="The limit of each run.")
def main(baseline: Path, files: tuple[Path, ...], seconds: float) -> None:
    ratios = []
    for file in files:
        if (reached := farthest(baseline.resolve(), file, seconds)) is None:
            print(f"{file.name}: the baseline reaches no digit")
            continue
        digits, theirs = reached
        runs = [ours("count", file, seconds, "--digits", str(digits)) for _ in range(REPEATS)]
        run = sorted(runs, key=lambda each: each.seconds)[REPEATS // 2]
        if run.status == "ok" and not agrees(file, digits, run.stdout.strip(), theirs.stdout):
            raise click.ClickException(f"{file}: the digits lie outside the baseline's bounds")
        ratios.append(theirs.seconds / run.seconds)
        print(
            f"{file.name}: {digits} digits, baseline {theirs.seconds:.2f} s, ienerve "
            f"{run.seconds:.2f} s ({run.status}), {ratios[-1]:.1f} times as fast",
            flush=True,
        )
    if ratios:
        print(f"{geometric_mean(ratios):.1f} times as fast (geometric mean of {len(ratios)})")


if __name__ == "__main__":
    main()
