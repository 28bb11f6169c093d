"""Measures `estimate`: calibration, speed on common models, and reach beside ApproxMC."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

import ie_nerve
from benchmarks.questions import ours, shown, theirs
from data import generate
from ie_nerve._native import Control
from ie_nerve.engines.estimators import hashing
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.estimates import Estimation

ERROR = CONFIDENCE = 0.8


def generated(variables, clauses, width):
    text = generate.random_clauses(variables, clauses, width).text()
    with TemporaryDirectory() as folder:
        Path(folder, "formula.cnf").write_text(text)
        return ie_nerve.read_formula(Path(folder, "formula.cnf"))


def probabilities(variables):
    random = Random(1)
    chances = (Fraction(random.randint(20, 80), 100) for _ in range(variables))
    return {variable: (each, 1 - each) for variable, each in enumerate(chances, start=1)}


def known_formulas():
    """For each method, formulas that we can count: plain, projected and, but for one, weighted."""
    short, wide = generated(40, 90, 3), generated(30, 400, 7)
    terms = generated(60, 100, 12)
    dnf = replace(terms, clauses=Clauses(), terms=terms.clauses)
    projected = replace(short, shown=frozenset(range(1, 26)))
    return {
        "relaxation": [short, wide, projected, replace(wide, weights=probabilities(30))],
        "union": [dnf, replace(dnf, weights=probabilities(60))],
        "hashing": [short, projected],
    }


@click.group(help=__doc__)
def main():
    pass


@main.command()
@click.option("--runs", default=200, help="For each method.")
def calibration(runs):
    """How often each method's interval holds the count, with the exact path turned off."""
    for method, formulas in known_formulas().items():
        if method == "hashing" and hashing.obstacle():
            print(f"hashing: not run, as {hashing.obstacle()}")
            continue
        counts = [ie_nerve.count(each, jobs=1) for each in formulas]
        held = 0
        for seed in range(runs):
            estimation = Estimation(ERROR, CONFIDENCE, seed, print, [method])
            estimation.run(formulas[seed % len(formulas)], Control(60))
            found = estimation.finding
            if found.method != method:
                raise click.ClickException(f"{method}: the answer came by {found.method}")
            held += found.lower <= counts[seed % len(formulas)] <= found.upper
        print(f"{method}: {held} of {runs} hold; {CONFIDENCE:.0%} are promised", flush=True)
        if held < CONFIDENCE * runs:
            sys.exit(1)


@main.command()
def common():
    """1,000 random clauses of width 8 over 64 variables, to 1%."""
    text = generate.random_clauses(64, 1000, 8).text()
    weights = "".join(f"c p weight {v} {float(p)} 0\n" for v, (p, _) in probabilities(64).items())
    with TemporaryDirectory() as folder:
        path = Path(folder, "formula.cnf")
        for mode, lines in ("mc", ""), ("wmc", weights):
            path.write_text(text + lines)
            run = ours("estimate", path, 20, "--error", "0.01", "--mode", mode, "--seed", "1")
            print(f"{mode}: {run.stdout.strip()} in {shown(run)}")


@main.command()
@click.argument("files", type=click.Path(exists=True, path_type=Path), nargs=-1)
@click.option("--timeout", default=30.0, help="Seconds for a run.")
@click.option("--parallel", default=1, help="Files at a time.")
def reach(files, timeout, parallel):
    """Which FILES it answers, and which ApproxMC alone does, with error and confidence 0.8."""

    def measure(path):
        options = f"--error={ERROR}", f"--confidence={CONFIDENCE}", "--seed=1", "--format=json"
        own = ours("estimate", path, timeout, *options)
        peer = theirs("estimate", ie_nerve.read_formula(path, warn=lambda _: None), timeout)
        method = f" by {json.loads(own.stdout)['method']}" if own.status == "ok" else ""
        print(f"{path.name}: {shown(own)}{method}; ApproxMC {shown(peer)}", flush=True)
        return own.status == "ok", peer.status == "ok"

    with ThreadPoolExecutor(parallel) as pool:
        answers = list(pool.map(measure, files))
    own, peer = map(sum, zip(*answers, strict=True))
    only = answers.count((False, True))
    print(f"Of {len(files)} files we answer {own} and ApproxMC {peer}, {only} of them alone.")


if __name__ == "__main__":
    main()
