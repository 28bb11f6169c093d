"""The samples in data/ are what their generator writes, and its ways of counting are sound."""

import io
import runpy
from pathlib import Path

import pytest
from brute_force import brute_force

from ie_nerve.formula.dimacs import read_formula

DATA = Path(__file__).parents[2] / "data"
GENERATOR = runpy.run_path(str(DATA / "generate.py"))


def test_the_generator_reproduces_every_file(tmp_path):
    GENERATOR["write"](tmp_path)
    stored = [path for path in DATA.iterdir() if path.suffix in (".cnf", ".dnf", ".csv")]
    assert {path.name: path.read_text() for path in stored} == {
        path.name: path.read_text() for path in tmp_path.iterdir()
    }


@pytest.mark.parametrize(
    ("family", "sizes"),
    [
        ("paper", ()),
        ("car", ()),
        ("random_clauses", (21, 12, 5)),
        ("union_of_cubes", (10, 8, 4)),
        ("grid", (4,)),
        ("middle_bit", (2,)),
        ("distinct_products", (2,)),
        ("pipeline", (8, 3)),
        ("hamming_code", (4,)),
    ],
)
def test_a_known_count_is_that_of_the_written_file(family, sizes):
    sample = GENERATOR[family](*sizes)
    formula = read_formula(io.BytesIO(sample.text().encode()), strict=True)
    assert brute_force(formula) == sample.count()
