"""Times Bayesian networks as CNFs, beside pyAgrum's junction tree on the networks themselves.

python -m benchmarks.networks FILES

FILES are networks in BIF. Each gets evidence on up to 20 leaves. Its CNF has an indicator for each
value and a parameter for each probability other than 0 and 1. Times are of whole processes on one
core, and the posteriors of both must agree.
"""

import csv
import json
import sys
from itertools import combinations, count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

from benchmarks.questions import ours, shown
from benchmarks.scaling import dimacs, shuffled
from ie_nerve import read_formula
from ie_nerve.comparing.peers.process import run_limited

OBSERVED = 20
TOLERANCE = 1e-3
"""Published tables seldom sum to exactly 1. pyAgrum leaves out nodes as if they did."""

_PEER = """
import json, sys, time
import pyagrum
inference = pyagrum.LazyPropagation(network := pyagrum.loadBN(sys.argv[1]))
start = time.perf_counter()
inference.setNumberOfThreads(1)
inference.setEvidence(json.loads(sys.argv[2]))
posteriors = {name: inference.posterior(name).tolist() for name in network.names()}
print(json.dumps([time.perf_counter() - start, posteriors]))
"""


def evidence_for(network):
    """The leaves of one sample, so that it is possible."""
    random, values = Random(1), {}
    for node in network.topologicalOrder():
        parents = {network.variable(each).name() for each in network.parents(node)}
        row = network.cpt(node)[{name: values[name] for name in parents}]
        values[network.variable(node).name()] = random.choices(range(len(row)), list(row))[0]
    leaves = sorted(name for name in values if not network.children(name))
    return {name: values[name] for name in random.sample(leaves, min(OBSERVED, len(leaves)))}


def encoded(network, evidence):
    """The text of the CNF, and the indicators of each node."""
    numbers, names = count(1), sorted(network.names())
    nodes = {e: [next(numbers) for _ in range(network.variable(e).domainSize())] for e in names}
    clauses, weights = [[nodes[name][value]] for name, value in evidence.items()], []
    for name, node in nodes.items():
        clauses += node, *([-one, -other] for one, other in combinations(node, 2))
        table = network.cpt(name)
        for entry in table.loopIn():
            values = [nodes[each][value] for each, value in entry.todict().items()]
            if not (chance := table.get(entry)):
                clauses.append([-each for each in values])
            elif chance != 1:
                own = next(numbers)
                clauses += [own, *(-e for e in values)], *([-own, each] for each in values)
                weights.append(f"c p weight {own} {chance:.7g} 0\nc p weight {-own} 1 0\n")
    return dimacs(next(numbers) - 1, clauses) + "".join(weights), nodes


def measure(path, scratch, seconds):
    import pyagrum

    network = pyagrum.loadBN(str(path))
    evidence = evidence_for(network)
    text, nodes = encoded(network, evidence)
    (plain := scratch / "network.cnf").write_text(text)
    (mixed := scratch / "shuffled.cnf").write_text(shuffled(read_formula(plain)))
    counts = [ours("count", each, seconds, "--digits", "6") for each in (plain, mixed)]
    marginals = ours("marginals", plain, seconds, "--digits", "6", "--format", "csv")
    command = [sys.executable, "-c", _PEER, str(path), json.dumps(evidence)]
    peer = run_limited(command, seconds=seconds, memory=4 << 30)
    yield f"count {shown(counts[0])}, shuffled {shown(counts[1])}"
    yield f"marginals {shown(marginals)} ({marginals.seconds / counts[0].seconds:.1f} counts)"
    yield f"pyAgrum {shown(peer)}"
    if marginals.status == peer.status == "ok":
        inference, posteriors = json.loads(peer.stdout)
        shares = [float(each["share"]) for each in csv.DictReader(marginals.stdout.splitlines())]
        pairs = (pair for e in nodes for pair in zip(nodes[e], posteriors[e], strict=True))
        if max(abs(shares[variable - 1] - theirs) for variable, theirs in pairs) > TOLERANCE:
            raise click.ClickException(f"{path}: the posteriors differ")
        yield f"of which inference {inference:.2f} s"


@click.command(help=__doc__)
@click.argument("files", type=click.Path(exists=True, dir_okay=False, path_type=Path), nargs=-1)
@click.option("--timeout", default=20.0, help="Seconds for a run.")
def main(files, timeout):
    with TemporaryDirectory() as scratch:
        for path in files:
            print(f"{path.stem}: {'; '.join(measure(path, Path(scratch), timeout))}", flush=True)


if __name__ == "__main__":
    main()
