"""Runs the measurements that a results file still lacks, each pinned to one core."""

import os
import queue
import threading
from collections.abc import Iterable
from pathlib import Path

import click

from benchmarks import results
from benchmarks.counters import Setup, measure
from ie_nerve.comparing.peers.counters import PeerInput
from ie_nerve.formula.dimacs import read_formula
from ie_nerve.formula.errors import InputError


def cores() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def pin(chosen: Iterable[int]) -> None:
    """Binds the calling thread, and so the processes that it starts. Only Linux can."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, chosen)


def complete(
    wanted: dict[str, list[str]], setup: Setup, path: Path, *, redo: Iterable[str], parallel: int
) -> None:
    """`wanted` lists the counters of each file. All counters of a file share one core."""
    done = {
        (result.file, result.counter)
        for row in results.load(path).values()
        for result in row.values()
        if result.limit == setup.seconds and result.counter not in redo
    }
    if done:
        click.echo(f"Keeping {len(done)} results in {path}; --redo measures a counter again.")
    tasks: queue.SimpleQueue[tuple[str, list[str]] | None] = queue.SimpleQueue()
    for file, counters in wanted.items():
        if lacking := [counter for counter in counters if (file, counter) not in done]:
            tasks.put((file, lacking))
    journal = results.Journal(path)
    endings: queue.SimpleQueue[Exception | None] = queue.SimpleQueue()

    def work(core: int) -> None:
        try:
            pin([core])
            for file, counters in iter(tasks.get, None):
                _measure_file(file, counters, setup, journal)
            endings.put(None)
        except Exception as error:
            endings.put(error)

    chosen = cores()[-parallel:]
    for core in chosen:
        tasks.put(None)
        # Daemons, so that Ctrl-C ends the run at once. The supervisors then end the counters.
        threading.Thread(target=work, args=[core], daemon=True).start()
    for _ in chosen:
        if error := endings.get():
            raise error


def _measure_file(file: str, counters: list[str], setup: Setup, journal: results.Journal) -> None:
    try:
        given = PeerInput(read_formula(setup.folder / file))
    except InputError as error:
        click.echo(f"Left out: {error}", err=True)
        return
    cells = []
    for counter in counters:
        result = measure(counter, file, given, setup)
        journal.append(result)
        cells.append(f"{counter} {f'{result.seconds:.2f}' if result.solved else result.status}")
    click.echo(f"{click.format_filename(file)}: {', '.join(cells)}")
