"""Times formulas that people write: after shuffling, and at growing sizes.

python -m benchmarks.scaling [FOLDER]

FOLDER has a subfolder for each family. Times are of whole processes on one core.
"""

import math
from decimal import Decimal
from pathlib import Path
from random import Random
from statistics import geometric_mean
from tempfile import TemporaryDirectory

import click
from pysat.card import CardEnc, EncType

import ie_nerve
from benchmarks.questions import ours, shown
from ie_nerve.formula.formula import Cardinality
from ie_nerve.reduce.cardinalities import encode_cardinalities

ENCODINGS = ("seqcounter", "totalizer", "sortnetwrk", "cardnetwrk", "mtotalizer", "kmtotalizer")
SIZES = ((100, 40), (1000, 400))
GRID_VARIABLES = (50_000, 500_000)
GRID_WIDTH = 5


def dimacs(variables, clauses, show=None, xors=(), constraints=()):
    lines = [f"p cnf {variables} {len(clauses) + len(xors) + len(constraints)}"]
    if show is not None:
        lines.append(f"c p show {' '.join(map(str, show))} 0")
    lines += (f"{' '.join(map(str, each))} 0" for each in clauses)
    lines += (f"x {' '.join(map(str, each))} 0" for each in xors)
    return "\n".join([*lines, *constraints]) + "\n"


def shuffled(formula):
    """The text of a formula with real weights, with its variables and clauses in a random order."""
    random = Random(1)
    new = [0, *random.sample(range(1, formula.variables + 1), formula.variables)]

    def image(literal):
        return new[literal] if literal > 0 else -new[-literal]

    def mixed(items):
        return random.sample(items, len(items))

    def renamed(clauses):
        return mixed([mixed(list(map(image, each))) for each in clauses])

    lines = []
    for literals, sizes, least, most in mixed(formula.cardinalities):
        terms = " ".join(mixed([f"{n}*{image(e)}" for e, n in zip(literals, sizes, strict=True)]))
        relation = "=" if least == most else ">=" if least else "<="
        lines.append(f"w {terms} {relation} {least or most}")
    show = None if formula.shown is None else sorted(map(image, formula.shown))
    text = dimacs(formula.variables, renamed(formula.clauses), show, renamed(formula.xors), lines)
    return text + "".join(
        f"c p weight {new[variable]} {true} 0\nc p weight {-new[variable]} {false} 0\n"
        for variable, (true, false) in (formula.weights or {}).items()
    )


def beside_shuffled(name, path, scratch, seconds, expected=None):
    """Prints both times, and returns their ratio. Weighted files are counted to 12 digits."""
    formula = ie_nerve.read_formula(path, warn=lambda _: None)
    (scratch / "shuffled.cnf").write_text(shuffled(formula))
    digits = ["--digits", "12"] if formula.weights else []
    runs = [ours("count", each, seconds, *digits) for each in (path, scratch / "shuffled.cnf")]
    counts = {Decimal(run.stdout) for run in runs if run.status == "ok"} | {expected} - {None}
    if counts and max(counts) - min(counts) > bool(digits) * abs(max(counts)) / 10**10:
        raise click.ClickException(f"{name}: the counts differ")
    print(f"{name}: {shown(runs[0])}, shuffled {shown(runs[1])}", flush=True)
    return runs[1].seconds / runs[0].seconds


def budget():
    """Of 40 items, in the binary adders of our own encoder."""
    random = Random(1)
    costs = tuple(random.randint(1, 1000) for _ in range(40))
    items = Cardinality(tuple(range(1, 41)), costs, 0, sum(costs) // 2)
    variables, clauses = encode_cardinalities([items], 40, most_partial_sums=0)
    return dimacs(variables, list(clauses), items.literals)


def grid(variables):
    """No two neighbours are true."""
    across = ([-v, -v - 1] for v in range(1, variables) if v % GRID_WIDTH)
    along = ([-v, -v - GRID_WIDTH] for v in range(1, variables - GRID_WIDTH + 1))
    return dimacs(variables, [*across, *along])


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, path_type=Path), required=False)
@click.option("--timeout", default=10.0, help="Seconds for a count.")
@click.option("--family", "families", multiple=True, default=["encodings", "puzzles"])
def main(folder, timeout, families):
    with TemporaryDirectory() as name:
        scratch = Path(name)
        path = scratch / "formula.cnf"
        families = families if folder else ()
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

        path.write_text(budget())
        beside_shuffled("a budget in adders", path, scratch, timeout)

        for variables in GRID_VARIABLES:
            path.write_text(grid(variables))
            print(f"A grid of {variables:,} variables: {shown(ours('count', path, 6 * timeout))}")


if __name__ == "__main__":
    main()
