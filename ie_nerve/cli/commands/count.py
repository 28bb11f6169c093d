"""`ienerve count`: files, folders and stdin."""

from __future__ import annotations

import sys
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

import click

from ie_nerve.batches.discovery import find_formulas, is_folder
from ie_nerve.batches.result import Result
from ie_nerve.batches.task import Counter, FileTask, Options
from ie_nerve.cli.exits import BY_STATUS, gravest, note
from ie_nerve.cli.options import FILE, digits_option, limit_options, reading_options
from ie_nerve.cli.render import formats
from ie_nerve.cli.running.single import count_here
from ie_nerve.formula.reading import Reading
from ie_nerve.limits.guard import Limits
from ie_nerve.limits.machine import usable_cores

if TYPE_CHECKING:
    from ie_nerve.batches.result_file import ResultFile
    from ie_nerve.cluster.connection import Cluster
from ie_nerve.planner.entry import ENGINES

_PRINTERS = {
    "text": formats.Printer,
    "json": formats.JsonPrinter,
    "csv": formats.CsvPrinter,
    "competition": formats.CompetitionPrinter,
}


@click.command("count")
@click.argument("paths", metavar="FILE|FOLDER|- ...", type=FILE, nargs=-1, required=True)
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="auto",
    help="How to count.  [default: auto, the cheapest for each component]",
)
@reading_options
@digits_option
@click.option(
    "--format",
    "layout",
    type=click.Choice(list(_PRINTERS)),
    default="text",
    help="json and csv give one line for each file.  [default: text]",
)
@click.option("--stats", is_flag=True, help="Show the plan, its estimates and its real cost.")
@limit_options
@click.option(
    "--output", metavar="FILE", type=FILE, help="Also store each result in FILE as it arrives."
)
@click.option("--resume", is_flag=True, help="Skip what the --output file already has.")
@click.option(
    "--scheduler",
    "--scheduler-file",
    metavar="ADDRESS|FILE",
    type=FILE,
    help="Count on the Dask cluster with this address or scheduler file.",
)
def command(
    paths: tuple[str, ...],
    engine: str,
    reading: Reading,
    digits: int | None,
    layout: str,
    stats: bool,
    timeout: float | None,
    memory: int | None,
    jobs: int | None,
    output: str | None,
    resume: bool,
    scheduler: str | None,
) -> None:
    """Count the models of formulas in DIMACS or OPB.

    For one file, stdout gets the bare count. A folder is searched at every depth, and - reads
    stdin. At a limit there are bounds in place of the count, and the exit status is 3.

    \b
    Examples:
      ienerve count formula.cnf
      ienerve count benchmarks --timeout 60 --output results.jsonl --resume
    """
    single = len(paths) == 1 and not is_folder(paths[0])
    if resume and output is None:
        raise click.UsageError("--resume needs --output FILE")
    if layout == "competition" and (not single or output is not None):
        raise click.UsageError("--format competition takes one file, and no --output")
    options = Options(engine, reading, decide=layout == "competition", digits=digits)
    task = FileTask(paths[0], options, Limits(timeout, memory, jobs or usable_cores()))
    total = sum(1 for _ in find_formulas(paths))
    with ExitStack() as stack:
        cluster = stored = None
        if scheduler is not None:
            from ie_nerve.cluster.connection import Cluster

            cluster = stack.enter_context(closing(Cluster(scheduler, note)))
        if output is not None:
            from ie_nerve.batches.result_file import ResultFile

            as_csv = _is_csv(output, layout)
            stored = stack.enter_context(closing(ResultFile(output, resume, as_csv)))
        printer = stack.enter_context(closing(_printer(layout, single, stats)))
        if single:
            counter = _spreading(cluster, memory) if cluster else None
            status = count_here(task, printer, stored, counter)
        else:
            status = _count_several(paths, total, task, printer, stored, cluster)
    if stored and stored.reused:
        note(f"{stored.reused} of {total} results were taken from the earlier run")
    sys.exit(status)


def _printer(layout: str, single: bool, stats: bool) -> formats.Printer:
    if layout != "text" or single:
        return _PRINTERS[layout](stats)
    if not sys.stdout.isatty():
        return formats.ListPrinter(stats)
    from ie_nerve.cli.render.terminal import TablePrinter

    return TablePrinter(stats)


def _is_csv(output: str, layout: str) -> bool:
    suffix = output.lower().rpartition(".")[2]
    return suffix == "csv" or (layout == "csv" and suffix not in ("json", "jsonl"))


def _spreading(cluster: Cluster, memory: int | None) -> Counter:
    from ie_nerve.cluster.one_formula import count_on_cluster

    return partial(count_on_cluster, cluster, memory)


def _count_several(
    paths: tuple[str, ...],
    total: int,
    model: FileTask,
    printer: formats.Printer,
    stored: ResultFile | None,
    cluster: Cluster | None,
) -> int:
    from ie_nerve.batches.pool import LocalPool, Pool
    from ie_nerve.cli.running.several import run_several

    statuses = set()

    def report(_: int, result: Result) -> None:
        statuses.add(BY_STATUS[result.status])
        printer.print(result)

    pool: Pool = LocalPool(model.limits.threads, total)
    if cluster:
        from ie_nerve.cluster.many_files import ClusterPool

        pool = ClusterPool(cluster)
    tasks = (model._replace(path=path) for path in find_formulas(paths))
    run_several(tasks, total, pool, report, stored)
    return gravest(statuses)
