"""Times formulas that people write: after shuffling, and at growing sizes.

python -m benchmarks.scaling [FOLDER]

FOLDER holds the families `encodings` and `puzzles`. Times are of whole processes on one core.
"""

import math
from pathlib import Path
from random import Random
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from pysat.card import CardEnc, EncType

import ie_nerve
from benchmarks.questions import ours, shown

ENCODINGS = ("seqcounter", "totalizer", "sortnetwrk", "cardnetwrk", "mtotalizer", "kmtotalizer")
SIZES = ((100, 40), (1000, 400))
GRID_VARIABLES = (50_000, 500_000)
GRID_WIDTH = 5


def dimacs(variables, clauses, show=None, xors=()):
    lines = [f"p cnf {variables} {len(clauses) + len(xors)}"]
    if show is not None:
        lines.append(f"c p show {' '.join(map(str, show))} 0")
    lines += (f"{' '.join(map(str, each))} 0" for each in clauses)
    lines += (f"x {' '.join(map(str, each))} 0" for each in xors)
    return "\n".join(lines) + "\n"


def shuffled(formula):
    """The text of a formula without weights, with its variables and clauses in a random order."""
    random = Random(1)
    new = [0, *random.sample(range(1, formula.variables + 1), formula.variables)]

    def mixed(clauses):
        renamed = [[new[v] if v > 0 else -new[-v] for v in each] for each in clauses]
        return [random.sample(each, len(each)) for each in random.sample(renamed, len(renamed))]

    show = None if formula.shown is None else sorted(new[each] for each in formula.shown)
    return dimacs(formula.variables, mixed(formula.clauses), show, mixed(formula.xors))


def beside_shuffled(name, path, scratch, seconds, expected=None):
    """Prints both times, and returns their ratio."""
    formula = ie_nerve.read_formula(path, warn=lambda _: None)
    if formula.weights or formula.cardinalities:
        raise click.ClickException(f"{path}: only plain and projected formulas are shuffled")
    (scratch / "shuffled.cnf").write_text(shuffled(formula))
    runs = [ours("count", each, seconds) for each in (path, scratch / "shuffled.cnf")]
    counts = {int(run.stdout) for run in runs if run.status == "ok"} | {expected} - {None}
    if len(counts) > 1:
        raise click.ClickException(f"{name}: the counts differ")
    print(f"{name}: {shown(runs[0])}, shuffled {shown(runs[1])}", flush=True)
    return runs[1].seconds / runs[0].seconds


def grid(variables):
    """No two neighbours are true."""
    across = ([-v, -v - 1] for v in range(1, variables) if v % GRID_WIDTH)
    along = ([-v, -v - GRID_WIDTH] for v in range(1, variables - GRID_WIDTH + 1))
    return dimacs(variables, [*across, *along])


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, path_type=Path), required=False)
@click.option("--timeout", default=10.0, help="Seconds for a count.")
def main(folder, timeout):
    with TemporaryDirectory() as name:
        scratch = Path(name)
        path = scratch / "formula.cnf"
        families = ("encodings", "puzzles") if folder else ()
        files = [each for family in families for each in sorted((folder / family).iterdir())]
        if ratios := [beside_shuffled(each.name, each, scratch, timeout) for each in files]:
            mean = geometric_mean(ratios)
            print(f"Shuffling costs {mean:.2f} times (geometric mean), at most {max(ratios):.2f}")

        for encoding in ENCODINGS:
            for size, bound in SIZES:
                literals = list(range(1, size + 1))
                cnf = CardEnc.atmost(literals, bound, encoding=getattr(EncType, encoding))
                path.write_text(dimacs(cnf.nv, cnf.clauses, literals))
                expected = sum(math.comb(size, each) for each in range(bound + 1))
                beside_shuffled(f"{encoding}, {bound} of {size}", path, scratch, timeout, expected)

        for variables in GRID_VARIABLES:
            path.write_text(grid(variables))
            print(f"A grid of {variables:,} variables: {shown(ours('count', path, 6 * timeout))}")


if __name__ == "__main__":
    main()
