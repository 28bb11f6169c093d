"""The formulas that are generated when no folder is given."""

from pathlib import Path

from data import generate
from data.generate import Sample

MAP_VARIABLES = 64
MAP_WIDTHS = (3, 5, 8, 12, 16, 24)
MAP_CLAUSES = (10, 30, 100, 300, 1000, 3000)

# A family's generator and sizes. The generator's own count is quick for the first list only.
_FAMILIES = {
    "wide": (
        generate.random_clauses,
        [(100, 200, 20), (64, 500, 18), (300, 200, 32)],
        [(50, 300, 9), (100, 1000, 17), (30, 1000, 8)],
    ),
    "sparse": (generate.random_clauses, [(400, 18, 16)], [(1000, 40, 15), (3000, 200, 8)]),
    "short": (generate.random_clauses, [], [(60, 120, 3), (100, 350, 3), (150, 550, 3)]),
    "rules": (generate.packet_filter, [(100,), (300,)], [(1000,), (3000,)]),
    "grids": (generate.grid, [(10,), (14,)], [(18,)]),
    "circuits": (generate.middle_bit, [(5,), (7,), (9,)], []),
    "projected": (generate.distinct_products, [(5,), (6,), (7,)], []),
    "weighted": (generate.pipeline, [(200, 4), (500, 12), (1000, 30)], []),
}


def write_families(folder: Path) -> None:
    """A subfolder for each family, and counts.csv."""
    manifest = "file,count\n"
    for family, (generator, countable, others) in _FAMILIES.items():
        for sizes in countable + others:
            name = f"{family}/{'-'.join(map(str, sizes))}.cnf"
            sample = generator(*sizes)
            _write(folder / name, sample)
            if sizes in countable:
                manifest += f"{name},{sample.count()}\n"
    (folder / "counts.csv").write_text(manifest)


def write_map(folder: Path) -> None:
    for width in MAP_WIDTHS:
        for clauses in MAP_CLAUSES:
            sample = generate.random_clauses(MAP_VARIABLES, clauses, width)
            _write(folder / map_file(width, clauses), sample)


def map_file(width: int, clauses: int) -> str:
    return f"width-{width:02}/{clauses:04}.cnf"


def _write(path: Path, sample: Sample) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(sample.text())
