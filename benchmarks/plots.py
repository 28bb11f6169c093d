"""The cactus plot, and the map of who wins."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator

from benchmarks.counters import OURS, REFERENCE
from benchmarks.formulas import MAP_CLAUSES, MAP_VARIABLES, MAP_WIDTHS, map_file
from benchmarks.results import Result, Table, ranked
from benchmarks.tables import counters_of

# Okabe and Ito's colours, which stay apart under colour blindness.
_COLOURS = {OURS: "#0072B2", "ganak": "#D55E00", "d4": "#009E73", "tididi": "#CC79A7"}
_NOBODY = "#E4E4E4"
_DOTS_PER_INCH = 130


def cactus(table: Table, path: Path) -> None:
    """For each time, the files that a counter solves within it."""
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    limit = _limit(table)
    for counter in counters_of(table):
        if counter == REFERENCE:  # It runs on some families only.
            continue
        runs = [row[counter] for row in table.values() if counter in row]
        times = sorted(run.seconds for run in runs if run.solved)
        axes.step(
            [*times[:1], *times, limit],
            [*[0] * bool(times), *range(1, len(times) + 1), len(times)],
            where="post",
            color=_COLOURS[counter],
            linewidth=2.4 if counter == OURS else 1.5,
            label=f"{counter}: {len(times)}",
        )
    axes.set(xscale="log", xlabel="seconds for a file (whole process, one core)")
    axes.set(ylim=(0, 1.02 * len(table)), ylabel=f"files solved, of {len(table)}")
    axes.set_xlim(right=limit)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(title=f"solved in {limit:g} s", loc="upper left")
    figure.savefig(path, dpi=_DOTS_PER_INCH)


def winners(table: Table, path: Path) -> None:
    figure = Figure(figsize=(8, 5.4), layout="constrained")
    axes = figure.subplots()
    for x, clauses in enumerate(MAP_CLAUSES):
        for y, width in enumerate(MAP_WIDTHS):
            row = table.get(map_file(width, clauses))
            if row:
                colour, label = _cell(ranked(row.values()))
                corner = (x - 0.5, y - 0.5)
                axes.add_patch(Rectangle(corner, 1, 1, facecolor=colour, edgecolor="white"))
                axes.text(x, y, label, ha="center", va="center", color="white", fontsize=8.5)
    axes.set(xlim=(-0.5, len(MAP_CLAUSES) - 0.5), ylim=(-0.5, len(MAP_WIDTHS) - 0.5))
    axes.set_xticks(range(len(MAP_CLAUSES)), map(str, MAP_CLAUSES))
    axes.set_yticks(range(len(MAP_WIDTHS)), map(str, MAP_WIDTHS))
    axes.set(xlabel="clauses", ylabel="literals in a clause")
    axes.set_title(
        f"The fastest counter on random clauses over {MAP_VARIABLES} variables,\n"
        "its time as a whole process, and its lead over the next",
        fontsize=11,
    )
    axes.spines[:].set_visible(False)
    keys = [Patch(color=_COLOURS[counter], label=counter) for counter in counters_of(table)]
    keys.append(Patch(color=_NOBODY, label=f"none in {_limit(table):g} s"))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.savefig(path, dpi=_DOTS_PER_INCH)


def _cell(ranking: list[Result]) -> tuple[str, str]:
    first, *others = ranking
    if not first.solved:
        return _NOBODY, ""
    label = f"{first.counter}\n{first.seconds:.2f} s"
    if others:
        lead = f"{others[0].cost / first.cost:.1f}\N{MULTIPLICATION SIGN}"
        label += f"\n{lead}" if others[0].solved else f"\n> {lead}"
    return _COLOURS[first.counter], label


def _limit(table: Table) -> float:
    return max(result.limit for row in table.values() for result in row.values())
