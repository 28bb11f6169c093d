"""The command line of the benchmarks."""

import compileall
import json
import platform
import re
import sys
from fnmatch import fnmatchcase
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import ie_nerve
from benchmarks import formulas, results, schedule, settings, tables, targets
from benchmarks.checks import cross_check
from benchmarks.counters import OURS, REFERENCE, Setup
from ie_nerve.batches.discovery import find_formulas
from ie_nerve.comparing.peers.counters import PEERS

_OUTPUT = Path("build/benchmarks")
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path, resolve_path=True)


def _names(context, parameter, text):
    return [name for name in re.split(r"[,\s]+", text or "") if name]


def _counters(context, parameter, text):
    names = _names(context, parameter, text)
    for name in names:
        if name != OURS and name not in PEERS:
            raise click.BadParameter(f"{name} is none of {OURS}, {', '.join(PEERS)}")
        if name in PEERS and not PEERS[name].is_installed:
            raise click.BadParameter(f"{name} is not installed; install the extra ienerve[peers]")
    return names


def _run_options(seconds):
    option = click.option
    positive = click.FloatRange(0, 10**7, min_open=True)
    cores = click.IntRange(1, len(schedule.cores()))
    options = [
        option("--output", type=Path, help=f"A folder for the results; by default in {_OUTPUT}."),
        option("--counters", default=",".join([OURS, *PEERS]), callback=_counters),
        option("--redo", callback=_names, help="Counters to measure again."),
        option("--timeout", type=positive, default=seconds, help="Seconds for a run."),
        option("--memory", type=positive, default=4000, help="Resident MB for a run."),
        option("--parallel", type=cores, default=1, help="Files at a time, each on its own core."),
    ]

    def decorate(function):
        for each in reversed(options):
            function = each(function)
        return function

    return decorate


@click.group(context_settings={"show_default": True})
def main():
    """Measure ienerve beside other counters. A run that was stopped goes on where it was."""
    # pip compiles what it installs, the peers too, but not an editable install. Under
    # PYTHONDONTWRITEBYTECODE each run of ienerve would then be charged for compiling it.
    compileall.compile_dir(Path(ie_nerve.__file__).parent, quiet=2)


@main.command()
@click.argument("folder", type=_FOLDER, required=False)
@_run_options(seconds=10)
@click.option("--families", callback=_names, help="Only these subfolders, or files like rules/fw*.")
@click.option("--reference", type=_FILE, help="A reference counter to run too; see counters.py.")
@click.option("--reference-families", default="wide", callback=_names)
def run(folder, output, counters, families, reference, reference_families, **options):
    """Run the counters on FOLDER, whose subfolders are families, or on generated formulas.

    Writes results.csv, table.md and cactus.png. The counts are checked against each other, against
    the manifests in FOLDER, and against the column log10 of FOLDER/peers.csv.
    """
    output = output or _OUTPUT / (folder.resolve().name if folder else "generated")
    if folder is None:
        folder = output / "formulas"
        formulas.write_families(folder)
    wanted = {}
    for file in _files(folder):
        if not families or _is_among(file, families):
            with_reference = reference and _is_among(file, reference_families)
            wanted[file] = [*counters, REFERENCE] if with_reference else counters
    if not wanted:
        raise click.UsageError(f"no formulas in {folder}{' in those families' * bool(families)}")
    _measure(wanted, folder, output, "cactus", reference, **options)


@main.command("map")
@_run_options(seconds=2)
def winners(output, counters, **options):
    """Draw who wins on random formulas, by clause width and number of clauses: map.png."""
    output = output or _OUTPUT / "map"
    folder = output / "formulas"
    formulas.write_map(folder)
    _measure(dict.fromkeys(_files(folder), counters), folder, output, "map", None, **options)


@main.command()
@click.argument("output", type=_FOLDER)
def report(output):
    """Write the table and the picture for the results in OUTPUT, even while their run goes on."""
    _report(output)


@main.command("targets")
@click.argument("files", type=_FILE, nargs=-1)
def other_targets(files):
    """Measure start-up, reading, and the gain from two cores on FILES or a generated formula."""
    with TemporaryDirectory() as scratch:
        click.echo(targets.start_up())
        click.echo(targets.reading(Path(scratch)))
        for line in targets.two_cores(list(files) or [targets.hard_formula(Path(scratch))]):
            click.echo(line)


@main.command("settings")
@click.argument("which", type=click.Choice(["planner", "threads"]))
@click.argument("output", type=_FOLDER)
@click.option("--up-to", default=10.0, help="Only files that the run counted in so many seconds.")
@click.option("--over", default=0.0, help="And in no fewer than so many.")
def other_settings(which, output, up_to, over):
    """Time auto beside forced engines, or --jobs 2 beside 1, on the files of the run in OUTPUT."""
    folder = Path(json.loads((output / "run.json").read_text())["folder"])
    ours = (row[OURS] for row in results.load(output / "results.csv").values() if OURS in row)
    files = [result.file for result in ours if result.solved and over <= result.seconds <= up_to]
    for line in getattr(settings, which)(folder, files, 2 * up_to):
        click.echo(line)


def _files(folder):
    return [Path(path).relative_to(folder).as_posix() for path in find_formulas([str(folder)])]


def _is_among(file, patterns):
    return results.family_of(file) in patterns or any(fnmatchcase(file, p) for p in patterns)


def _measure(wanted, folder, output, picture, reference, *, redo, timeout, memory, parallel):
    about = {"folder": str(folder.resolve()), "picture": picture, "machine": _machine()}
    path = output / "run.json"
    if path.exists() and json.loads(path.read_text())["folder"] != about["folder"]:
        raise click.UsageError(f"{output} holds results for another folder; choose an --output")
    output.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(about))
    setup = Setup(folder.resolve(), timeout, int(memory * 1e6), reference)
    schedule.complete(wanted, setup, output / "results.csv", redo=redo, parallel=parallel)
    _report(output)


def _report(output):
    table = results.load(output / "results.csv")
    if not table:
        raise click.UsageError(f"there are no results in {output}")
    about = json.loads((output / "run.json").read_text())
    findings = cross_check(table, Path(about["folder"]))
    text = tables.markdown(findings, about["machine"])
    (output / "table.md").write_text(text, encoding="utf-8", errors="replace")
    click.echo(f"\n{click.format_filename(text)}")
    if find_spec("matplotlib"):
        from benchmarks import plots

        draw = plots.winners if about["picture"] == "map" else plots.cactus
        draw(findings.table, output / f"{about['picture']}.png")
        click.echo(f"Wrote table.md and {about['picture']}.png in {output}.")
    else:
        click.echo(f"Wrote table.md in {output}. The picture needs the extra ienerve[bench].")
    sys.exit(1 if findings.mismatches else 0)


def _machine():
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    processor = model[1] if model else platform.machine()
    return f"{processor}, {platform.system()}, Python {platform.python_version()}"


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
