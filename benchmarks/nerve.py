"""Profiles the nerve's exact kernel on each instruction set that the machine has.

python -m benchmarks.nerve FILES...

For each file it prints the faces that the walks visit, and the nanoseconds of the whole count for
each of them, on one thread. A count that is cut off gives the figures of its first part.
"""

import time
from pathlib import Path

import click

from ie_nerve import read_formula
from ie_nerve._native import Control, instruction_sets, nerve, use_instruction_set
from ie_nerve.engines.nerve import TUNING
from ie_nerve.reduce.reduction import reduce_formula


@click.command(help=__doc__)
@click.argument("files", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--seconds", default=60.0, show_default=True, help="The limit of each count.")
def main(files: tuple[Path, ...], seconds: float) -> None:
    for file in files:
        parts, counts = reduce_formula(read_formula(file), Control())[1].parts, set()
        # The best comes last, and so stays in use.
        for name in instruction_sets() if parts else ():
            use_instruction_set(name)
            count, start = nerve.Count(parts[-1], TUNING), time.process_time()
            is_finished = count.advance(Control(seconds), float("inf"))
            taken = time.process_time() - start
            counts |= {count.bounds()[0]} if is_finished else set()
            print(
                f"{file.name}, {name}: {count.faces:.3g} faces in {taken:.1f} s"
                f"{'' if is_finished else ' (cut off)'}, "
                f"{1e9 * taken / max(count.faces, 1):.2f} ns a face",
                flush=True,
            )
        if len(counts) > 1:
            raise click.ClickException(f"{file}: the instruction sets give different counts")


if __name__ == "__main__":
    main()
