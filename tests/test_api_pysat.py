"""PySAT's objects as sources."""

import io
from fractions import Fraction
from functools import reduce
from itertools import pairwise, product
from math import comb
from random import Random

import pytest
from pysat import formula as pysat
from pysat.formula import CNF, ITE, WCNF, And, Atom, CNFPlus, Equals, Implies, Neg, Or, XOr

from ie_nerve import InputError, count, nerve_of
from ie_nerve.api.sources import formula_of

GATES = [
    (And, 3, all),
    (Or, 2, any),
    (XOr, 3, lambda values: sum(values) % 2 == 1),
    (Equals, 3, lambda values: len(set(values)) == 1),
    (Neg, 1, lambda values: not values[0]),
    (Implies, 2, lambda values: values[0] <= values[1]),
    (ITE, 3, lambda values: values[1] if values[0] else values[2]),
]


def expression(random, depth):
    """A PySAT formula, its value under an assignment, and its atoms."""
    if depth == 0:
        key = random.choice(["a", "b", "c", 3, 40, True, False])
        if isinstance(key, bool):
            return pysat.PYSAT_TRUE if key else pysat.PYSAT_FALSE, lambda _: key, set()
        return Atom(key), lambda values: values[key], {key}
    gate, size, rule = random.choice(GATES)
    parts, tests, atoms = zip(
        *(expression(random, random.randrange(depth)) for _ in range(size)), strict=True
    )
    return gate(*parts), lambda values: rule([test(values) for test in tests]), set().union(*atoms)


def test_expressions_count_over_their_own_atoms():
    random = Random(1)
    for _ in range(150):
        formula, holds, atoms = expression(random, random.randint(0, 4))
        rows = product([False, True], repeat=len(atoms))
        expected = sum(holds(dict(zip(atoms, row, strict=True))) for row in rows)
        assert count(formula, jobs=1) == count(formula_of(formula), jobs=1) == expected, formula


def test_what_was_built_before_plays_no_part():
    a, b, c, d, e = map(Atom, "abcde")
    list((a ^ b) | (a & c))
    formula = (c & d) | e
    assert count(formula) == count(formula, engine="nerve") == 5
    assert count(formula, assume=[~e]) == count(formula, assume="-e") == 1
    assert count(formula, show=[c, "d"]) == 4
    assert count(formula, weights={e: "1/4"}) == Fraction(7, 4)
    assert count(Atom(1) | Atom(3), variables=4) == 12
    assert count(CNF(from_clauses=[[1, 2]]) | Atom(7)) == 7
    with pytest.raises(InputError, match="has 4, but it does not occur"):
        count(formula, assume=[4])
    with pytest.raises(InputError, match="is not made of clauses"):
        nerve_of(formula)
    assert nerve_of((a | b) & ~a).face_numbers() == [1, 2]


def test_a_deep_expression():
    atoms = [Atom(f"deep {n}") for n in range(1200)]
    assert count(reduce(And, (Implies(*pair) for pair in pairwise(atoms))), jobs=1) == 1201


@pytest.mark.parametrize(
    "lines",
    [
        "c p show 1 4 0\np cnf 4 1\n1 2 3 0\n",
        "p cnf 3 1\n1 2 3 0\nc p weight 1 0.25 0\nc MUST MULTIPLY BY 2**3\n",
        "c t wmc\np cnf 3 1\ncr 1 0\n1 2 3 0\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*is ignored under")
def test_a_cnf_counts_as_its_file(lines):
    for mode in None, "wmc":
        file = io.BytesIO(lines.encode())
        variables = 4 if "show" in lines and mode else None  # PySAT forgets the header.
        assert count(CNF(from_string=lines), mode=mode, variables=variables) == count(
            file, mode=mode
        )


def test_a_header_among_the_comments_holds():
    formula = CNF(from_clauses=[[1, 2], [-3]])
    formula.comments.append("p dnf 4 2")  # As PySAT's reader in pure Python leaves it.
    assert count(formula) == 10


def test_comments_give_names_warnings_and_errors():
    formula = CNF(from_string="c 2 Sun roof\nc p scale 3 0\np cnf 2 1\n1 2 0\n")
    with pytest.warns(UserWarning, match="comments:2: the directive") as caught:
        assert count(formula, assume="-Sun roof") == 1
    assert caught[0].filename == __file__
    with pytest.raises(InputError, match="comments:2: the directive"):
        count(formula, strict=True)


def test_cardinality_constraints():
    formula = CNFPlus()
    formula.append([list(range(1, 21)), 10], is_atmost=True)
    assert count(formula) == sum(comb(20, k) for k in range(11))
    assert count(CNFPlus(from_string="p cnf+ 3 2\n1 2 0\nw 2*1 3*-2 1*3 >= 3\n")) == 3


def test_only_soft_clauses_are_refused():
    formula = WCNF()
    formula.append([1, 2])
    assert count(formula) == 3
    formula.append([1], weight=2)
    with pytest.raises(InputError, match="soft clauses"):
        count(formula)


def test_a_shown_variable_in_no_clause_is_free():
    assert count([[1, 2]], show=[1, 5]) == count(CNF(from_clauses=[[1, 2]]), show="1 5") == 4
    assert count([[7, 14]], variables="used", show=[14]) == 2
    with pytest.raises(InputError, match="the variables are 1 to 3"):
        count([[1, 2]], variables=3, show=[5])
