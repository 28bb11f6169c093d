"""Times marginals and samples beside one count and beside peers, and counts on a compiled formula.

python -m benchmarks.questions FOLDER

FOLDER holds the families `features` and `wide`. Times are of whole processes on one core. A peer
that is cut off is charged its limit, so the factor over it is a lower bound.
"""

import statistics
import sys
import time
from collections import defaultdict
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

import ie_nerve
from benchmarks.counters import IENERVE
from ie_nerve.comparing.peers.counters import PeerInput
from ie_nerve.comparing.peers.process import run_limited

SAMPLES = 1000
CLICKS = 30
_MEMORY = 4 << 30
_PEERS = [sys.executable, str(Path(__file__).with_name("question_peers.py"))]


def ours(question, path, seconds, *options):
    command = [*IENERVE, question, str(path), "--jobs", "1", *options]
    return run_limited(command, seconds=seconds, memory=_MEMORY)


def theirs(question, formula, seconds):
    with TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        path.write_text(PeerInput(formula).dimacs(directives=question == "estimate"))
        command = [*_PEERS, question, str(path), str(formula.variables), str(SAMPLES)]
        return run_limited(command, seconds=seconds, memory=_MEMORY)


def click_times(formula):
    """The seconds of each count while a user makes one open choice after the other."""
    compiled, random, chosen = ie_nerve.compile(formula, jobs=1), Random(1), []
    for literal in random.sample(next(compiled.sample(seed=1)), CLICKS):
        chosen.append(literal)
        start = time.perf_counter()
        compiled.count(assume=chosen)
        yield time.perf_counter() - start


def shown(run):
    return f"{run.seconds:.2f} s" if run.status == "ok" else f"{run.status} at {run.seconds:.1f} s"


def measure(path, seconds, peer_seconds, figures):
    """Yields the words of the file's line, and adds to the figures."""
    count = ours("count", path, seconds)
    yield f"count {shown(count)}"
    if count.status != "ok":
        return
    marginals = ours("marginals", path, 12 * count.seconds + 2)
    sample = ours("sample", path, 2 * count.seconds + 4, "--number", str(SAMPLES), "--seed", "1")
    yield f"marginals {shown(marginals)}, samples {shown(sample)}"
    figures["unanswered"] += [run for run in (marginals, sample) if run.status != "ok"]
    figures["marginals"].append(marginals.seconds / count.seconds)
    figures["extra"].append(sample.seconds - count.seconds)
    if not peer_seconds:
        return

    formula = ie_nerve.read_formula(path, warn=lambda _: None)
    peer = theirs("sample", formula, peer_seconds / 3)
    yield f"pyunigen {shown(peer)}"
    figures["pyunigen"].append((peer, sample))
    if path.parent.name != "features" or marginals.status != "ok":
        return
    peer = theirs("marginals", formula, peer_seconds)
    yield f"d4 and ddnnife {shown(peer)}"
    figures["d4 and ddnnife"].append((peer, marginals))
    counts = [line.split("\t")[2] for line in marginals.stdout.splitlines()]
    if peer.status == "ok" and peer.stdout.split() != counts:
        raise click.ClickException(f"{path}: ddnnife has other marginals")
    figures["click"].append(statistics.median(click_times(formula)))
    yield f"a further count {1000 * figures['click'][-1]:.2f} ms"


def summary(figures):
    ratios = figures["marginals"]
    yield f"{len(ratios)} files are counted; {len(figures['unanswered'])} questions are cut off"
    mean = statistics.geometric_mean(ratios)
    yield f"marginals take {mean:.2f} counts (geometric mean), and at most {max(ratios):.2f}"
    yield f"{SAMPLES} samples take at most one count {max(figures['extra']):+.2f} s"
    for name in "d4 and ddnnife", "pyunigen":
        pairs = [pair for pair in figures[name] if pair[0].status != "error"]
        if pairs:
            factor = statistics.geometric_mean(peer.seconds / own.seconds for peer, own in pairs)
            done = sum(peer.status == "ok" for peer, _ in pairs)
            yield f"{name}: {done} of {len(pairs)} answered; at least {factor:.1f} times our time"
    if clicks := figures["click"]:
        middle, worst = 1000 * statistics.median(clicks), 1000 * max(clicks)
        yield f"a further count takes {middle:.2f} ms on the median file, {worst:.2f} ms at worst"


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--timeout", default=1.5, help="Seconds for a count. Other files are left out.")
@click.option(
    "--peer-timeout", default=4.0, help="Seconds for d4, and 3 times pyunigen's; 0: none."
)
@click.option("--family", "families", multiple=True, default=["features", "wide"])
def main(folder, timeout, peer_timeout, families):
    for family in families:
        figures = defaultdict(list)
        for path in sorted((folder / family).glob("*.cnf*")):
            words = measure(path, timeout, peer_timeout, figures)
            print(f"{family}/{path.name}: {', '.join(words)}", flush=True)
        for line in summary(figures) if figures else ["no file was counted"]:
            print(f"{family}: {line}")


if __name__ == "__main__":
    main()
