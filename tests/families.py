"""Set families by brute force, and the running examples of the paper."""

from itertools import combinations

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.rows.sets import set_of

CLAUSES_21 = [[1, -2, 3], [1, 3, -6], [-1, 3], [-4, 6], [-2, -3], [4]]
SPECTRUM_21 = {2: (1, 1), 4: (0, 5), 8: (2, 2), 16: (3, 0), 32: (1, 0), 64: (0, 1)}
FILTRATION_21 = {2: (7, 9), 4: (6, 8), 8: (6, 3), 16: (4, 1), 32: (1, 1), 64: (0, 1)}
EDGES_21 = [(1, 3), (1, 5), (2, 3), (2, 4), (2, 5), (3, 5), (4, 6)]


def cnf(variables, clauses):
    return Formula(variables, Clauses.of(clauses))


def power_set(length):
    return range(0, 2 << length, 2)


def avoiding(length, generators):
    """The subsets of 1..length that contain no generator, in ascending order of their masks."""
    return [face for face in power_set(length) if all(face & each != each for each in generators)]


def listed(rows):
    """The faces of all rows in order. One that is in two rows shows twice."""
    return sorted(face for row in rows for face in row.faces())


def minimal(sets):
    return {each for each in sets if not any(other & each == other != each for other in sets)}


def random_generators(random, length, largest):
    sizes = [random.randint(1, min(largest, length)) for _ in range(random.randint(0, 2 * length))]
    sizes = [size + (size == 1 < length and random.random() < 0.8) for size in sizes]
    return [set_of(random.sample(range(1, length + 1), size)) for size in sizes]


def random_edges(random, order):
    density = random.random()
    pairs = combinations(range(1, order + 1), 2)
    loops = [1 << vertex for vertex in range(1, order + 1) if random.random() < 0.05]
    return [set_of(pair) for pair in pairs if random.random() < density] + loops


def random_clauses(random, variables, count, width):
    """Clauses of exactly `width` different variables."""
    chosen = (random.sample(range(1, variables + 1), width) for _ in range(count))
    return [[random.choice((1, -1)) * variable for variable in each] for each in chosen]


def untidy_clauses(random, variables, count):
    """Clauses that may be empty or tautological, and may repeat literals or one another."""
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]
    widths = random.choices(range(6), weights=[1, 5, 15, 15, 10, 5], k=count)
    return [random.choices(literals, k=width) for width in widths]
