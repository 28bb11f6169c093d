"""Writes the sample formulas and their manifest: `python data/generate.py [FOLDER]`.

No count here comes from ienerve. Each follows from how the formula is built, or from a plain
enumeration. The benchmarks call the same functions with larger sizes.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, product
from math import prod
from pathlib import Path
from random import Random

Clause = list[int]


@dataclass
class Sample:
    about: str
    variables: int
    clauses: list[Clause]
    count: Callable[[], int | Fraction]
    known_by: str
    directives: list[str] = field(default_factory=list)
    xors: list[Clause] = field(default_factory=list)
    kind: str = "cnf"

    def text(self) -> str:
        header = f"p {self.kind} {self.variables} {len(self.clauses) + len(self.xors)}"
        clauses = [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        xors = ["x" + " ".join(map(str, [*parity, 0])) for parity in self.xors]
        return "\n".join([f"c {self.about}", header, *self.directives, *clauses, *xors, ""])


def masks(clause: Clause) -> tuple[int, int]:
    """The variables that the clause holds plain and negated, as bits."""
    return tuple(sum(1 << abs(x) - 1 for x in clause if x * sign > 0) for sign in (1, -1))


def by_truth_table(variables: int, clauses: list[Clause]) -> int:
    rows = range(2**variables)
    for plain, negated in map(masks, clauses):
        rows = [row for row in rows if row & plain or ~row & negated]
    return len(rows)


def by_inclusion_exclusion(variables: int, clauses: list[Clause]) -> int:
    """The signed sum over the sets of clauses that can all be false at once."""

    def total(fixed: int, candidates: list[tuple[int, int]]) -> int:
        result = 2 ** (variables - fixed.bit_count())
        for index, (plain, negated) in enumerate(candidates):
            later = [(p, n) for p, n in candidates[index + 1 :] if not (p & negated or n & plain)]
            result -= total(fixed | plain | negated, later)
        return result

    return total(0, list(map(masks, clauses)))


def plain_sample(about: str, variables: int, clauses: list[Clause]) -> Sample:
    small = variables <= 20
    method = by_truth_table if small else by_inclusion_exclusion
    known_by = "truth table" if small else "plain inclusion-exclusion"
    return Sample(about, variables, clauses, lambda: method(variables, clauses), known_by)


def paper() -> Sample:
    clauses = [[1, -2, 3], [1, 3, -6], [-1, 3], [-4, 6], [-2, -3], [4]]
    return plain_sample("Formula (21) of Wild's paper on the nerve.", 6, clauses)


def random_clauses(variables: int, clauses: int, width: int) -> Sample:
    random = Random(f"{variables} {clauses} {width}")
    chosen = [sorted(random.sample(range(1, variables + 1), width)) for _ in range(clauses)]
    signed = [[random.choice((x, -x)) for x in clause] for clause in chosen]
    return plain_sample(f"Random clauses: {clauses} of width {width}.", variables, signed)


def union_of_cubes(variables: int, terms: int, width: int) -> Sample:
    """Negating each literal of a CNF's clauses gives the DNF of its complement."""
    cnf = random_clauses(variables, terms, width)
    cubes = [[-x for x in clause] for clause in cnf.clauses]
    about = f"The union of {terms} random cubes that fix {width} bits each."
    return Sample(
        about, variables, cubes, lambda: 2**variables - cnf.count(), cnf.known_by, kind="dnf"
    )


def packet_filter(rules: int) -> Sample:
    """A rule fixes a prefix of each field. Values come from small pools, so rules overlap."""
    random = Random(rules)
    address, port = (32, (8, 16, 24, 24, 32)), (16, (0, 0, 6, 16))
    fields = [address, address, port, port, (8, (0, 8, 8))]
    pools = [[random.getrandbits(bits) for _ in range(2 + rules // 12)] for bits, _ in fields]
    clauses = []
    for _ in range(rules):
        clause, first = [], 1
        for (bits, prefixes), pool in zip(fields, pools, strict=True):
            value = random.choice(pool)
            for bit in range(random.choice(prefixes)):
                clause.append(-(first + bit) if value >> bit & 1 else first + bit)
            first += bits
        clauses.append(clause)
    return plain_sample(f"The packet headers that none of {rules} rules matches.", 104, clauses)


def car() -> Sample:
    parents = {
        "Car": None, "Engine": "Car", "Petrol": "Engine", "Diesel": "Engine", "Electric": "Engine",
        "Gearbox": "Car", "Manual": "Gearbox", "Automatic": "Gearbox", "Sun roof": "Car",
        "Roof rack": "Car", "Tow bar": "Car", "Radio": "Car", "Navigation": "Radio",
        "Cruise control": "Car", "Lane assist": "Cruise control", "Heat pump": "Car",
        "Heated seats": "Car",
    }  # fmt: skip
    number = {name: index for index, name in enumerate(parents, start=1)}
    clauses = [[number[name]] for name in ("Car", "Engine", "Gearbox")]
    clauses += [[-number[name], number[parent]] for name, parent in parents.items() if parent]
    for group in ("Engine", "Gearbox"):
        choices = [number[name] for name, parent in parents.items() if parent == group]
        clauses += [[-number[group], *choices], *at_most_one(choices)]
    needs = [("Electric", "Automatic"), ("Heat pump", "Electric"), ("Lane assist", "Navigation")]
    clauses += [[-number[name], number[needed]] for name, needed in needs]
    for pair in [("Sun roof", "Roof rack"), ("Tow bar", "Electric")]:
        clauses += at_most_one([number[name] for name in pair])
    sample = plain_sample("The feature model of a car.", len(number), clauses)
    sample.directives = [f"c {index} {name}" for name, index in number.items()]
    return sample


def at_most_one(variables: list[int]) -> list[Clause]:
    return [[-a, -b] for a, b in combinations(variables, 2)]


def grid(side: int) -> Sample:
    cells = range(1, side * side + 1)
    clauses = [[-cell, -cell - 1] for cell in cells if cell % side]
    clauses += [[-cell, -cell - side] for cell in cells[:-side]]

    def count() -> int:
        rows = [row for row in range(2**side) if not row & row >> 1]
        ways = {0: 1}
        for _ in range(side):
            ways = {row: sum(n for above, n in ways.items() if not row & above) for row in rows}
        return sum(ways.values())

    about = f"The independent sets of a {side} by {side} grid."
    return Sample(about, len(cells), clauses, count, "recurrence over rows")


def multiplier(bits: int) -> tuple[int, list[Clause], list[int]]:
    """A circuit for the product of two numbers: its variables, clauses and output bits."""
    clauses: list[Clause] = []
    variables = 2 * bits

    def gate(inputs: list[int], function: Callable[[int], int]) -> int:
        nonlocal variables
        variables += 1
        for values in product((0, 1), repeat=len(inputs)):
            differs = [-x if value else x for x, value in zip(inputs, values, strict=True)]
            clauses.append([*differs, variables if function(sum(values)) else -variables])
        return variables

    columns: list[list[int]] = [[] for _ in range(2 * bits + 1)]
    for a, b in product(range(bits), repeat=2):
        columns[a + b].append(gate([1 + a, 1 + bits + b], lambda ones: ones == 2))
    for place, column in enumerate(columns[:-1]):
        while len(column) > 1:
            inputs = column[:3]
            column[:] = [*column[3:], gate(inputs, lambda ones: ones % 2)]
            columns[place + 1].append(gate(inputs, lambda ones: ones // 2))
    return variables, clauses, [column[0] for column in columns[:-1]]


def products(bits: int) -> list[int]:
    return [a * b for a, b in product(range(2**bits), repeat=2)]


def middle_bit(bits: int) -> Sample:
    variables, clauses, outputs = multiplier(bits)
    return Sample(
        f"The inputs of a {bits}-bit multiplier that set bit {bits} of the product.",
        variables,
        [*clauses, [outputs[bits]]],
        lambda: sum(each >> bits & 1 for each in products(bits)),
        "multiplying",
    )


def distinct_products(bits: int) -> Sample:
    variables, clauses, outputs = multiplier(bits)
    about = f"The different outputs of a {bits}-bit multiplier."
    show = ["c t pmc", f"c p show {' '.join(map(str, outputs))} 0"]
    return Sample(about, variables, clauses, lambda: len(set(products(bits))), "multiplying", show)


def pipeline(pumps: int, run: int) -> Sample:
    random = Random(pumps)
    works = [random.randrange(70, 100) for _ in range(pumps)]
    clauses = [list(range(first, first + run)) for first in range(1, pumps - run + 2)]
    directives = ["c t wmc"]
    for pump, percent in enumerate(works, start=1):
        directives.append(f"c p weight {pump} 0.{percent:02} 0")
        directives.append(f"c p weight {-pump} 0.{100 - percent:02} 0")

    def count() -> Fraction:
        failed = [Fraction(1)]  # By the number of failures since the last working pump.
        for chance in (Fraction(percent, 100) for percent in works):
            failed = [sum(failed) * chance, *(each * (1 - chance) for each in failed[: run - 1])]
        return sum(failed)

    about = f"The probability that no {run} pumps in a row fail, of {pumps}."
    return Sample(about, pumps, clauses, count, "recurrence over pumps", directives)


def flu() -> Sample:
    """A Bayesian network. Each table has its parents, and percentages for each of their cases."""
    values = {"Season": ["winter", "spring", "summer"]}
    values |= {node: ["yes", "no"] for node in ("Flu", "Cold", "Fever", "Cough")}
    tables = {
        "Season": ([], [30, 30, 40]),
        "Flu": (["Season"], [12, 88, 4, 96, 1, 99]),
        "Cold": (["Season"], [30, 70, 20, 80, 5, 95]),
        "Fever": (["Flu"], [90, 10, 2, 98]),
        "Cough": (["Flu", "Cold"], [90, 10, 80, 20, 60, 40, 5, 95]),
    }
    events = {node: [f"{node}={each}" for each in own] for node, own in values.items()}
    names = [each for own in events.values() for each in own]
    number = {name: place for place, name in enumerate(names, start=1)}
    clauses, chances, weights = [], {}, []
    for own in events.values():
        group = [number[each] for each in own]
        clauses += [group, *([-one, -other] for one, other in combinations(group, 2))]
    for node, (parents, percentages) in tables.items():
        cases = product(*(events[each] for each in [*parents, node]))
        for case, percent in zip(cases, percentages, strict=True):
            names.append(f"P({case[-1]}{'|' * bool(parents)}{'&'.join(case[:-1])})")
            entry, chances[case] = len(names), Fraction(percent, 100)
            clauses += [[entry, *(-number[each] for each in case)]]
            clauses += [[-entry, number[each]] for each in case]
            weights += [f"c p weight {entry} 0.{percent:02} 0", f"c p weight {-entry} 1 0"]

    def count() -> Fraction:
        worlds = map(set, product(*events.values()))
        return sum(prod(p for case, p in chances.items() if each >= set(case)) for each in worlds)

    comments = [f"c {place} {name}" for place, name in enumerate(names, start=1)]
    about = "A Bayesian network, with a variable for each value and for each entry of a table."
    return Sample(about, len(names), clauses, count, "sum over worlds", [*comments, *weights])


def hamming_code(checks: int) -> Sample:
    places = list(range(1, 2**checks))
    covered = [[place for place in places if place >> check & 1] for check in range(checks)]
    even = [[-first, *others] for first, *others in covered]
    about = f"The words of the Hamming code of length {len(places)}, but for the zero word."
    words = 2 ** (len(places) - checks)
    return Sample(about, len(places), [places], lambda: words - 1, "linear algebra", xors=even)


def write(folder: Path) -> None:
    samples = {
        "circuit.cnf": middle_bit(5),
        "cubes.dnf": union_of_cubes(64, 40, 14),
        "features.cnf": car(),
        "grid.cnf": grid(10),
        "network.cnf": flu(),
        "paper.cnf": paper(),
        "projected.cnf": distinct_products(4),
        "rules.cnf": packet_filter(100),
        "sparse.cnf": random_clauses(400, 16, 16),
        "weighted.cnf": pipeline(12, 3),
        "wide.cnf": random_clauses(100, 200, 20),
        "xor.cnf": hamming_code(4),
    }
    manifest = "file,count,known_by\n"
    for name, sample in samples.items():
        (folder / name).write_text(sample.text(), newline="\n")
        manifest += f"{name},{sample.count()},{sample.known_by}\n"
    (folder / "counts.csv").write_text(manifest, newline="\n")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
