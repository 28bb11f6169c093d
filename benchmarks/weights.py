"""Times `--digits 12` beside the exact count, the unweighted one, and the peers of a run.

python -m benchmarks.weights OUTPUT

OUTPUT holds the results of `python -m benchmarks run`. Times are of whole processes on one core.
A run that is cut off is charged the limit.
"""

import json
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

import click

from benchmarks import results
from benchmarks.counters import OURS
from benchmarks.questions import ours, shown
from benchmarks.tables import best_peer

DIGITS = 12


def hold_against(rounded, exact, file):
    numerator, _, denominator = exact.partition("/")
    value = Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))
    if abs(Fraction(Decimal(rounded)) - value) > abs(value) / 10 ** (DIGITS - 1):
        raise click.ClickException(f"{file}: the rounded count is wrong")


@click.command(help=__doc__)
@click.argument("output", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--family",
    "families",
    multiple=True,
    default=["weighted", "hard-weighted", "risk", "wide-weighted"],
)
def main(output, families):
    folder = Path(json.loads((output / "run.json").read_text())["folder"])
    ratios = defaultdict(list)
    for file, row in results.load(output / "results.csv").items():
        family, seconds, peer = results.family_of(file), row[OURS].limit, best_peer(row)
        is_wide = family.startswith("wide")
        if family not in families or not (is_wide or row[OURS].solved or (peer and peer.solved)):
            continue
        rounded = ours("count", folder / file, seconds, "--digits", str(DIGITS))
        others = {"exact": ours("count", folder / file, seconds)}
        if is_wide:
            others["unweighted"] = ours("count", folder / file, seconds, "--mode", "mc")
        if rounded.status == others["exact"].status == "ok":
            hold_against(rounded.stdout.strip(), others["exact"].stdout.strip(), file)
        costs = {name: run.seconds for name, run in others.items()}
        for name, cost in (costs | ({"the best peer": peer.cost} if peer else {})).items():
            ratios[family, name].append(cost / rounded.seconds)
        words = ", ".join(f"{name} {shown(run)}" for name, run in others.items())
        print(f"{file}: rounded {shown(rounded)}, {words}", flush=True)
    for (family, name), each in ratios.items():
        print(
            f"{family}: {name} takes {geometric_mean(each):.2f} times as long as rounded "
            f"(geometric mean of {len(each)}), and at least {min(each):.2f}"
        )


if __name__ == "__main__":
    main()
