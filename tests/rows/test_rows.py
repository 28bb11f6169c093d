from collections import Counter
from itertools import islice
from random import Random

import pytest
from families import listed, power_set

from ie_nerve.rows.ac_row import AcRow
from ie_nerve.rows.n_row import NRow
from ie_nerve.rows.polynomial import Grading
from ie_nerve.rows.sets import elements, set_of
from ie_nerve.rows.term import Term


def random_symbols(random, kind):
    symbols = random.choices("0122", k=random.randint(0, 3))
    for number in range(1, random.randint(1, 3)):
        first, other = ("n", "n") if kind is NRow else ("a", "c")
        symbols += [f"{first}{number}"] + [f"{other}{number}"] * random.randint(1, 3)
    random.shuffle(symbols)
    return symbols


def meaning(symbols):
    """The faces of a row, straight from the definitions of its symbols."""

    def fits(face):
        bits = {symbol: set() for symbol in symbols}
        for position, symbol in enumerate(symbols, 1):
            bits[symbol].add(face >> position & 1)
        return not any(
            (symbol == "0" and 1 in seen)
            or (symbol == "1" and 0 in seen)
            or (symbol[0] == "n" and 0 not in seen)
            or (symbol[0] == "a" and 1 in seen and 1 in bits["c" + symbol[1:]])
            for symbol, seen in bits.items()
        )

    return list(filter(fits, power_set(len(symbols))))


def random_rows(kind, count=80):
    random = Random(kind.__name__)
    for _ in range(count):
        symbols = random_symbols(random, kind)
        yield random, kind.parse(" ".join(symbols)), meaning(symbols)


@pytest.mark.parametrize("kind", [NRow, AcRow])
def test_a_row_knows_its_faces(kind):
    for _, row, faces in random_rows(kind):
        assert listed([row]) == faces
        assert row.size == len(faces)
        assert [face for face in power_set(row.length + 1) if face in row] == faces
        odd = sum(face.bit_count() % 2 for face in faces)
        assert row.odd_and_even() == (odd, len(faces) - odd)
        assert listed([kind.parse(str(row))]) == faces


@pytest.mark.parametrize("kind", [NRow, AcRow])
def test_maximal_faces_lie_in_no_other(kind):
    for _, row, faces in random_rows(kind):
        maximal = [each for each in faces if sum(each & other == each for other in faces) == 1]
        assert sorted(row.maximal_faces()) == maximal


@pytest.mark.parametrize("kind", [NRow, AcRow])
def test_the_polynomial_counts_faces_by_value_and_sign(kind):
    for random, row, faces in random_rows(kind):
        assert row.polynomial() == Counter(face.bit_count() for face in faces)
        values, degree = random.choices(range(4), k=row.length + 1), random.randint(0, 15)
        expected = Counter()
        for face in faces:
            expected[sum(values[each] for each in elements(face))] += (-1) ** face.bit_count()
        kept = {value: each for value, each in expected.items() if each and value <= degree}
        assert row.polynomial(Grading(values.__getitem__, -1, degree)) == kept


def test_ac_rows_translate_to_disjoint_n_rows():
    for _, row, faces in random_rows(AcRow):
        assert listed(row.n_rows()) == faces


def test_imposing_a_generator_removes_just_its_supersets():
    for random, row, faces in random_rows(NRow, 400):
        generator = set_of(each for each in range(1, row.length + 1) if random.random() < 0.4)
        assert listed(row.impose(generator)) == [f for f in faces if f & generator != generator]


def test_imposing_an_anti_implication_removes_just_its_violators():
    for random, row, faces in random_rows(AcRow, 300):
        for vertex in range(1, row.length + 1):
            others = set_of(each for each in range(1, row.length + 1) if random.random() < 0.3)
            kept = [face for face in faces if not (face >> vertex & 1 and face & others)]
            assert listed(row.impose(vertex, others)) == kept


def test_faces_of_a_huge_row_are_streamed():
    row = NRow.parse("n " * 200 + "2 " * 200)
    assert row.size == (2**200 - 1) * 2**200
    assert len(set(islice(row.faces(), 10))) == 10


@pytest.mark.parametrize(
    ("kind", "text"), [(NRow, "n 2"), (NRow, "a c"), (AcRow, "a 2"), (AcRow, "c"), (AcRow, "a a c")]
)
def test_malformed_rows_are_refused(kind, text):
    with pytest.raises(ValueError, match="is no 012"):
        kind.parse(text)


def test_terms_hold_the_assignments_that_violate_a_clause():
    term = Term.violating([1, -2], 3)
    assert [elements(each) for each in power_set(3) if elements(each) in term] == [(2,), (2, 3)]
    assert term.size == 2
    clash = term & Term.violating([2], 3)
    assert (clash.size, str(clash)) == (0, "empty")
    assert not any(elements(each) in clash for each in power_set(3))
