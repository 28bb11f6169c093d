"""Times covers beside ddnnife's, best models, sizes, gradients and the loading of saved formulas.

python -m benchmarks.compiled FOLDER [--part PART]

FOLDER holds the families `features`, `networks` and `wide`. Commands are timed as whole processes
on one core, and calls on a compiled formula within this one.
"""

import statistics
import time
from functools import partial
from itertools import combinations
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

import ie_nerve
from benchmarks.questions import ours, shown, theirs

COVERED_VARIABLES = 1000
REPEATS = 5


def files_of(folder, family):
    for path in sorted((folder / family).glob("*.cnf*")):
        yield path, ie_nerve.read_formula(path, warn=lambda _: None)


def seconds_of(call):
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def pairs_apart(lines):
    """The literals that occur, and the pairs of them that share no line."""
    rows = {}
    for place, line in enumerate(lines):
        for literal in set(map(int, line.split())) - {0}:
            rows[literal] = rows.get(literal, 0) | 1 << place
    return set(rows), {(a, b) for a, b in combinations(sorted(rows), 2) if not rows[a] & rows[b]}


def covers(folder, seconds, peer_seconds):
    lines, times = [], []
    for path, formula in files_of(folder, "features"):
        if formula.variables >= COVERED_VARIABLES:
            continue
        own = ours("sample", path, seconds, "--cover", "2", "--seed", "1")
        peer = theirs("cover", formula, peer_seconds)
        found, known = own.stdout.splitlines(), peer.stdout.splitlines()
        yield f"{path.name}: {len(found)} lines, {shown(own)}; ddnnife {len(known)}, {shown(peer)}"
        if own.status == peer.status == "ok":
            if pairs_apart(found) != pairs_apart(known):
                raise click.ClickException(f"{path}: ddnnife covers other pairs")
            lines.append(len(found) / len(known))
            times.append(own.seconds / peer.seconds)
    if lines:
        length, speed = map(statistics.geometric_mean, (lines, times))
        yield f"{len(lines)} files: {length:.2f} times ddnnife's lines, {speed:.3f} times its time"


def in_counts(question, files, seconds, *counting):
    ratios = []
    for path, _ in files:
        if (count := ours("count", path, seconds, *counting)).status != "ok":
            continue
        run = ours(question, path, 20 * count.seconds + seconds)
        yield f"{path.parent.name}/{path.name}: count {shown(count)}, {question} {shown(run)}"
        ratios += [run.seconds / count.seconds] * (run.status == "ok")
    if ratios:
        mean = statistics.geometric_mean(ratios)
        yield f"{len(ratios)} in {mean:.1f} counts (geometric mean), at most {max(ratios):.1f}"


def best(folder, seconds, _):
    files = (each for each in files_of(folder, "networks") if not each[1].can_cancel)
    return in_counts("best", files, seconds, "--digits", "12")


def sizes(folder, seconds, _):
    for family in "features", "wide":
        yield from in_counts("sizes", files_of(folder, family), seconds)


def compiled_in_time(files, seconds):
    for path, _ in files:
        try:
            yield path, *seconds_of(partial(ie_nerve.compile, path, jobs=1, timeout=seconds))
        except ie_nerve.LimitError:
            click.echo(f"{path.name}: not compiled in {seconds} s")


def gradients(folder, seconds, _):
    """Each step gives every weighted variable a new float for its positive literal."""
    for path, compiling, compiled in compiled_in_time(files_of(folder, "networks"), seconds):
        random, variables, steps = Random(1), ie_nerve.read_formula(path).weights, []
        for _ in range(REPEATS):
            weights = {each: random.random() for each in variables}
            steps.append(seconds_of(partial(compiled.gradient, weights=weights, digits=12))[0])
        step = 1000 * statistics.median(steps)
        yield f"{path.name}: compile {compiling:.2f} s; {len(variables)} weights, {step:.0f} ms"


def loading(folder, seconds, _):
    for path, compiling, compiled in compiled_in_time(files_of(folder, "features"), seconds):
        with TemporaryDirectory() as scratch:
            compiled.save(saved := Path(scratch, "saved"))
            load = statistics.median(
                seconds_of(partial(ie_nerve.load, saved))[0] for _ in range(REPEATS)
            )
        yield f"{path.name}: compile {compiling:.3f} s, load {load / compiling:.0%} of that"


PARTS = {each.__name__: each for each in (covers, best, sizes, gradients, loading)}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--part", "parts", type=click.Choice(list(PARTS)), multiple=True, default=list(PARTS))
@click.option("--timeout", default=5.0, help="Seconds for a count, a cover or a compilation.")
@click.option("--peer-timeout", default=600.0, help="Seconds for d4 and ddnnife together.")
def main(folder, parts, timeout, peer_timeout):
    for part in parts:
        for line in PARTS[part](folder, timeout, peer_timeout):
            print(f"{part}: {line}", flush=True)


if __name__ == "__main__":
    main()
