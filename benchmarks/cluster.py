"""Measures what limits a count on a cluster: the sizes of its parts, and the cost of a job."""

import resource
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks.counters import IENERVE
from data.generate import random_clauses
from ie_nerve.cluster.bundles import split_part
from ie_nerve.cluster.one_formula import FIRST_ALLOWANCE
from ie_nerve.cluster.parts import Part, whole
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.entry import count_formula
from ie_nerve.planner.outcome import Real


def timed(formula: Formula, part: Part) -> tuple[Real, float]:
    start = time.process_time()
    count = count_formula(part.of(formula)).count
    assert count is not None
    return part.sign * count, time.process_time() - start


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command("parts")
@click.argument("variables", type=int)
@click.argument("clauses", type=int)
@click.argument("width", type=int)
@click.option("--cores", default=64, help="Of the cluster that it is split for.")
def part_sizes(variables: int, clauses: int, width: int, cores: int) -> None:
    """Splits a random formula once, and times each part on one core."""
    formula = Formula(variables, Clauses.of(random_clauses(variables, clauses, width).clauses))
    count, undivided = timed(formula, whole(formula))
    parts = split_part(formula, whole(formula), FIRST_ALLOWANCE, "auto", cores)
    counts, seconds = zip(*(timed(formula, part) for part in parts), strict=True)
    if sum(counts) != count:
        raise click.ClickException("the parts do not add up")
    print(f"whole: {undivided:.2f} s; {len(parts)} parts: {sum(seconds):.2f} s")
    print(f"median part: {statistics.median(seconds):.3f} s; longest: {max(seconds):.3f} s")


@main.command("jobs")
@click.option("--files", default=2000, help="Each is a job.")
def job_costs(files: int) -> None:
    """Counts trivial files on one worker, on loopback. The scheduler runs in this process."""
    from distributed import LocalCluster

    local = LocalCluster(n_workers=1, threads_per_worker=1, dashboard_address=None)
    with local, TemporaryDirectory() as folder:
        for index in range(files):
            Path(folder, f"{index}.cnf").write_text("p cnf 1 0\n")
        command = [*IENERVE, "count", folder, "--scheduler", local.scheduler_address]
        before = clocks()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True, timeout=files)
        for name, seconds in clocks().items():
            print(f"{name}: {1000 * (seconds - before[name]) / files:.1f} ms a job")


def clocks() -> dict[str, float]:
    """A child is charged once it has ended, so the worker is not among them."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {
        "wall time": time.perf_counter(),
        "the scheduler's CPU time": time.process_time(),
        "the client's CPU time": children.ru_utime + children.ru_stime,
    }


if __name__ == "__main__":
    main()
