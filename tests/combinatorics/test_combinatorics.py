from itertools import permutations, product
from math import comb, factorial
from random import Random

import pytest
from families import minimal, power_set

from ie_nerve.combinatorics.compositions import bounded_compositions
from ie_nerve.combinatorics.maps import restricted_maps
from ie_nerve.combinatorics.words import avoiding_permutations, generators
from ie_nerve.rows.sets import set_of, subsets


def check(expansion, violations):
    """Holds the count and the number of terms against the constraints that each object violates."""
    violated = [
        set_of(number for number, is_so in enumerate(each, 1) if is_so) for each in violations
    ]
    faces = {face for each in set(violated) for face in subsets(each)}
    assert expansion.count() == violated.count(0)
    assert expansion.terms().nonzero == len(faces)
    return faces


def random_word(random, ring):
    """Mostly an arc of one ring, so that words overlap, contain one another and close cycles."""
    if random.random() < 0.1:
        return random.choices(ring, k=random.randint(1, 4))
    length, start = random.randint(2, min(4, len(ring))), random.randrange(len(ring))
    return random.sample(ring, length) if random.random() < 0.3 else (ring * 2)[start:][:length]


def test_words_against_all_permutations():
    random = Random(1)
    for _ in range(250):
        letters = random.randint(2, 6)
        ring = random.sample(range(1, letters + 1), random.randint(2, letters))
        words = [random_word(random, ring) for _ in range(random.randint(0, 7))]
        texts = map(bytes, permutations(range(1, letters + 1)))
        violations = ([bytes(word) in text for word in words] for text in texts)
        faces = check(avoiding_permutations(letters, words), violations)
        assert sorted(generators(words)) == sorted(minimal(set(power_set(len(words))) - faces))


@pytest.mark.parametrize("kind", ["all", "injective", "surjective"])
def test_maps_against_all_maps(kind):
    random = Random(kind)
    for _ in range(200):
        domain, codomain = random.randint(1, 5), random.randint(1, 4)
        pairs = list(product(range(1, domain + 1), range(1, codomain + 1)))
        pool = random.choices(pairs, k=6)  # Few pairs, so that the Purity Condition often fails.
        rules = [random.choices(pool, k=random.randint(1, 3)) for _ in range(random.randint(0, 6))]
        images = {"injective": domain, "surjective": codomain}.get(kind)
        violations = (
            [all(image[x - 1] == y for x, y in rule) for rule in rules]
            for image in product(range(1, codomain + 1), repeat=domain)
            if images in (None, len(set(image)))
        )
        check(restricted_maps(domain, codomain, kind, rules), violations)


def test_maps_from_and_to_the_empty_set():
    counts = [
        [restricted_maps(*sizes, kind, []).count() for sizes in ((0, 0), (0, 2), (2, 0))]
        for kind in ("all", "injective", "surjective")
    ]
    assert counts == [[1, 1, 0], [1, 1, 0], [1, 0, 0]]


def test_compositions_against_all_compositions():
    random = Random(2)
    for _ in range(150):
        total, bounds = random.randint(0, 7), random.choices(range(7), k=random.randint(1, 4))
        violations = (
            [part >= bound for part, bound in zip(parts, bounds, strict=True)]
            for parts in product(range(total + 1), repeat=len(bounds))
            if sum(parts) == total
        )
        check(bounded_compositions(total, bounds), violations)


def derangements(letters):
    count = 1
    for size in range(1, letters + 1):
        count = size * count + (-1) ** size
    return count


def test_derangements_of_200_letters():
    expansion = restricted_maps(200, 200, "injective", [[(x, x)] for x in range(1, 201)])
    assert expansion.count() == derangements(200)
    assert expansion.terms() == (2**200, 201)


@pytest.mark.parametrize("n", [20, 100])
def test_the_menage_problem(n):
    seats = [[(x, y)] for x in range(1, n + 1) for y in (x, x % n + 1)]
    touchard = sum(
        (-1) ** k * (2 * n * comb(2 * n - k, k) // (2 * n - k)) * factorial(n - k)
        for k in range(n + 1)
    )
    assert restricted_maps(n, n, "injective", seats).count() == touchard


def test_700_as_a_sum_of_300_parts_below_6():
    closed = sum((-1) ** k * comb(300, k) * comb(999 - 6 * k, 299) for k in range(700 // 6 + 1))
    assert bounded_compositions(700, [6] * 300).count() == closed


def test_compositions_of_a_huge_total():
    assert bounded_compositions(10**18, [10**18, 10**9]).count() == 10**9 - 1


def test_no_letter_is_followed_by_the_next_on_a_ring_of_60():
    words = [(letter, letter % 60 + 1) for letter in range(1, 61)]
    assert avoiding_permutations(60, words).count() == 60 * derangements(59)


def test_no_neighbours_differ_by_one():
    counts = [1, 1, 0, 0]
    for n in range(4, 31):  # Riordan's recurrence for Hertzsprung's problem.
        factors = (n - 3, 5 - n, 2 - n, n + 1)
        counts.append(sum(a * b for a, b in zip(factors, counts[-4:], strict=True)))
    words = [(letter, letter + 1) for letter in range(1, 30)]
    assert avoiding_permutations(30, words + [word[::-1] for word in words]).count() == counts[30]
