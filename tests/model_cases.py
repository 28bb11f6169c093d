"""What people model, in the usual encodings: networks, tours, matrices, budgets and circuits."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count, product, zip_longest

from counting_cases import disguised, random_clauses, signed
from group_cases import exactly_one, grid

from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality, Formula


def network(random, sizes, parameters=1.0):
    """A Bayesian network with an indicator for each value, and a weighted parameter for so many of
    the entries. Most others are 1, and a few are impossible."""
    numbers = count(1)
    nodes = [[next(numbers) for _ in range(size)] for size in sizes]
    clauses, weights = [clause for node in nodes for clause in exactly_one(node)], {}
    for place, node in enumerate(nodes):
        parents = random.sample(nodes[max(0, place - 3) : place], min(place, random.randint(1, 2)))
        for values in product(*parents, node):
            if random.random() < 0.12:
                clauses.append([-each for each in values])
            elif random.random() < parameters:
                parameter = next(numbers)
                clauses += conjunction(parameter, values)
                weights[parameter] = Fraction(random.randint(1, 999), 1000), Fraction(1)
    return Formula(next(numbers) - 1, Clauses.of(clauses), weights=weights)


def near_miss(random, formula):
    """Often with a clause dropped, changed or added, and always renamed."""
    clauses, variables = [list(each) for each in formula.clauses], range(1, formula.variables + 1)
    kind, place = random.randrange(8), random.randrange(len(clauses))
    if kind == 0:
        del clauses[place]
    elif kind == 1:
        clauses[place][0] *= -1
    elif kind == 2:
        clauses[place][0] = signed(random, random.sample(variables, 1))[0]
    elif kind == 3:
        clauses += random_clauses(random, variables, 2, 1, 5)
    elif kind == 4:
        one, other = signed(random, random.sample(variables, 2))
        clauses += [one, other], [-one, -other]
    return disguised(random, replace(formula, clauses=Clauses.of(clauses)))


def tours(neighbours):
    """A variable for each position and node. The tour starts at the first node, and returns."""
    places = grid(len(neighbours), len(neighbours))
    groups = [*places, *map(list, zip(*places, strict=True))]
    clauses = [[1], *(clause for group in groups for clause in exactly_one(group))]
    for here, then in zip(places, [*places[1:], places[0]], strict=True):
        clauses += ([-own, *(then[e] for e in neighbours[n])] for n, own in enumerate(here))
    return Formula(len(neighbours) ** 2, Clauses.of(clauses))


def at_sum(literals, least, most):
    return Cardinality(tuple(literals), (1,) * len(literals), least, most)


def matrices(row_sums, column_sums, signs=None):
    cells = grid(len(row_sums), len(column_sums))
    cells = [[each * (signs or {}).get(each, 1) for each in row] for row in cells]
    lines = zip([*cells, *zip(*cells, strict=True)], [*row_sums, *column_sums], strict=True)
    sums = tuple(at_sum(line, total, total) for line, total in lines)
    return Formula(len(row_sums) * len(column_sums), cardinalities=sums)


def knapsack(random, variables, largest):
    literals = signed(random, random.sample(variables, random.randint(4, len(variables))))
    sizes = tuple(random.randint(1, largest) * random.choice((1, 1, 1, 3)) for _ in literals)
    low, high = sorted(random.randint(sum(sizes) // 4, 3 * sum(sizes) // 4) for _ in range(2))
    least, most = random.choice(((0, high), (low, sum(sizes)), (low, high)))
    return Cardinality(tuple(literals), sizes, least, most)


def conjunction(output, operands):
    return [[output, *(-each for each in operands)], *([-output, each] for each in operands)]


def parity(output, operands):
    return [
        [*(sign * each for sign, each in zip(signs, operands, strict=True)), output * (-1) ** odd]
        for signs in product((1, -1), repeat=len(operands))
        for odd in [1 - signs.count(-1) % 2]
    ]


def majority(output, operands):
    pairs = combinations(operands, 2)
    return [[sign * a, sign * b, -sign * output] for a, b in pairs for sign in (1, -1)]


class Gates:
    """Writes a circuit over so many inputs. Words are lists of literals, the lowest bit first."""

    def __init__(self, inputs, in_pairs=False):
        self.inputs, self.false, self.in_pairs = inputs, inputs + 1, in_pairs
        self.variables, self.clauses = inputs + 1, [[-self.false]]

    def gate(self, kind, *operands):
        self.variables += 1
        self.clauses += kind(self.variables, operands)
        return self.variables

    def adder(self, one, two, three):
        if not self.in_pairs:
            return self.gate(parity, one, two, three), self.gate(majority, one, two, three)
        half = self.gate(parity, one, two)
        carries = self.gate(conjunction, one, two), self.gate(conjunction, half, three)
        return self.gate(parity, half, three), -self.gate(conjunction, *(-e for e in carries))

    def plus(self, one, other):
        word, carry = [], self.false
        for bits in zip_longest(one, other, fillvalue=self.false):
            bit, carry = self.adder(*bits, carry)
            word.append(bit)
        return [*word, carry]

    def by_columns(self, words):
        """Their sum, with as few adders as there are bits to get rid of."""
        word, column = [], []
        for place in range(max(map(len, words)) + len(words).bit_length()):
            column += (e[place] for e in words if place < len(e) and e[place] != self.false)
            carries = []
            while len(column) > 1:
                bit, carry = self.adder(*[*column, self.false][:3])
                column, carries = [*column[3:], bit], [*carries, carry]
            word.append(column[0] if column else self.false)
            column = carries
        return word

    def by_ripples(self, words):
        while len(words) > 1:
            words = [*words[2:], self.plus(*words[:2])]
        return words[0]

    def times(self, one, other):
        rows = ([self.gate(conjunction, a, b) for a in one] for b in other)
        return self.by_columns([[self.false] * shift + row for shift, row in enumerate(rows)])

    def at_most(self, word, bound):
        holds = -self.false
        for place, bit in enumerate(word):
            sign = -1 if bound >> place & 1 else 1
            holds = sign * self.gate(conjunction, -sign * bit, sign * holds)
        return holds

    def formula(self, shown=None):
        shown = frozenset(map(abs, shown or range(1, self.inputs + 1)))
        return Formula(self.variables, Clauses.of(self.clauses), shown=shown)


def in_adders(constraint, variables, arrangement, in_pairs=False):
    """The helpers are hidden."""
    literals, sizes, least, most = constraint
    gates = Gates(variables, in_pairs)
    words = [
        [each if size >> place & 1 else gates.false for place in range(size.bit_length())]
        for each, size in zip(literals, sizes, strict=True)
    ]
    total = arrangement(gates, words)
    gates.clauses += [[gates.at_most(total, most)]] * (most < sum(sizes))
    gates.clauses += [[-gates.at_most(total, least - 1)]] if least else []
    return gates.formula()
