"""Seeded formulas whose variables fall into groups, in the ways that people write them."""

from itertools import combinations, count, islice, product

from counting_cases import random_clauses

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula


def at_most_one(literals):
    return [[-one, -other] for one, other in combinations(literals, 2)]


def exactly_one(literals):
    return [list(literals), *at_most_one(literals)]


def formula_of(clauses):
    return Formula(max(abs(each) for clause in clauses for each in clause), Clauses.of(clauses))


def grid(rows, columns):
    return [list(range(row * columns + 1, (row + 1) * columns + 1)) for row in range(rows)]


def assignments(allowed):
    """Each row takes one of its allowed columns, and each column one row."""
    numbers = count(1)
    rows = [{column: next(numbers) for column in row} for row in allowed]
    columns = [[row[column] for row in rows if column in row] for column in range(len(rows))]
    return formula_of(
        [each for line in [*(row.values() for row in rows), *columns] for each in exactly_one(line)]
    )


def queens(size):
    rows = grid(size, size)
    lines = {}
    for row, column in product(range(size), repeat=2):
        for line in ("|", column), ("/", row + column), ("\\", row - column):
            lines.setdefault(line, []).append(rows[row][column])
    clauses = [each for row in rows for each in exactly_one(row)]
    return formula_of(clauses + [each for line in lines.values() for each in at_most_one(line)])


def latin_squares(size, cell=exactly_one, line=exactly_one):
    clauses = []
    for one, other in product(range(size), repeat=2):
        for rule, (first, second, step) in zip(
            (cell, line, line),
            ((size * size, size, 1), (size * size, 1, size), (size, 1, size * size)),
            strict=True,
        ):
            clauses += rule([1 + one * first + other * second + k * step for k in range(size)])
    return formula_of(clauses)


def at_least_one(literals):
    return [list(literals)]


def any_rule(random):
    return random.choice((exactly_one, exactly_one, at_most_one, at_least_one))


def random_constraints(random, size):
    """Groups of any size with random conflicts, mostly between neighbours."""
    numbers, groups = count(1), []
    while sum(map(len, groups)) + 3 <= size:
        groups.append(
            list(islice(numbers, random.randint(3, min(6, size - sum(map(len, groups))))))
        )
    clauses = [each for group in groups for each in any_rule(random)(group)]
    for index, group in enumerate(groups[1:], start=1):
        for other in random.choices(groups[max(0, index - 3) : index], k=2):
            clauses += [[-a, -b] for a, b in product(group, other) if random.random() < 0.15]
    return clauses


def rows_and_columns(random, size):
    height = random.randint(3, min(6, int(size**0.5)))
    rows = grid(height, min(size // height, height + random.choice((0, 0, 1))))
    in_rows, in_columns = any_rule(random), any_rule(random)
    clauses = [each for row in rows for each in in_rows(row)]
    return clauses + [each for column in zip(*rows, strict=True) for each in in_columns(column)]


def edges(random, nodes):
    pairs = combinations(range(nodes), 2)
    return [(a, b) for a, b in pairs if b - a == 1 or (b - a < 4 and random.random() < 0.6)]


def colouring(random, size):
    colours = random.randint(3, 4)
    nodes, rule = grid(size // colours, colours), any_rule(random)
    clauses = [each for node in nodes for each in rule(node)]
    for one, other in edges(random, len(nodes)):
        clauses += [[-a, -b] for a, b in zip(nodes[one], nodes[other], strict=True)]
    return clauses


def colouring_in_bits(random, size):
    bits = random.randint(2, 3)
    colours = random.randint(3, 1 << bits)
    nodes = grid(size // bits, bits)

    def differs(node, colour):
        return [-each if colour >> bit & 1 else each for bit, each in enumerate(nodes[node])]

    clauses = [differs(*pair) for pair in product(range(len(nodes)), range(colours, 1 << bits))]
    for (one, other), colour in product(edges(random, len(nodes)), range(colours)):
        clauses.append(differs(one, colour) + differs(other, colour))
    return clauses


def grouped(random, size):
    """Up to `size` variables. Often a near miss, or with other clauses and variables beside."""
    kind = random.choice((random_constraints, rows_and_columns, colouring, colouring_in_bits))
    spare = random.choice((0, 0, 2))
    clauses = kind(random, size - spare)
    variables = range(1, formula_of(clauses).variables + spare + 1)
    for _ in range(random.choice((0, 0, 1, 2))):
        clause = clauses.pop(random.randrange(len(clauses)))
        if random.random() < 0.5:
            clauses.append([-clause[0], *clause[1:]])
    clauses += random_clauses(random, variables, random.choice((0, 0, 2, 5)), 1 + bool(spare), 5)
    return Formula(len(variables), Clauses.of(clauses))
