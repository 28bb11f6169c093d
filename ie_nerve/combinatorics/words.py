"""Permutations that avoid forbidden subwords (section 2).

A word demands links: each of its letters is directly followed by the next. A set of words occurs
in some permutation just if their links form disjoint paths. So there are two kinds of generator:
two words that give a letter different successors or predecessors, and words that close a cycle.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import factorial

from ie_nerve.combinatorics.expansion import Expansion
from ie_nerve.combinatorics.maps import demands
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.sets import elements, set_of

Word = Sequence[int]


def avoiding_permutations(letters: int, words: Sequence[Word]) -> Expansion:
    """The permutations of 1..`letters` in which no word occurs as a block.

    Each link glues two blocks into one, so N(X) = (letters - links of X)!.

    >>> avoiding_permutations(4, [(1, 2), (2, 3), (3, 4)]).count()
    11
    """
    for letter in (letter for word in words for letter in word):
        if not 1 <= letter <= letters:
            raise ValueError(f"the letter {letter} is not in 1..{letters}")
    ordered = sorted(words, key=sorted)  # Words on the same letters are settled together.
    minimal = generators(ordered)
    return Expansion(
        Graph.of_generators(len(words), (each for each in minimal if each.bit_count() <= 2)),
        Valuation(dict.fromkeys(pairwise(word), 1) for word in ordered),
        lambda links: factorial(letters - links),
        larger=[each for each in minimal if each.bit_count() > 2],
    )


def generators(words: Sequence[Word]) -> list[int]:
    """The minimal sets of words that no permutation holds together, such as (4).

    >>> [elements(each) for each in generators([(1, 2), (2, 3), (3, 1), (1, 3)])]
    [(1, 4), (2, 4), (3, 4), (1, 2, 3)]
    """
    # A word that repeats a letter is in no permutation, and so in no larger generator.
    repeating = {number for number, word in enumerate(words, 1) if len(set(word)) < len(word)}
    possible = [() if number in repeating else word for number, word in enumerate(words, 1)]
    clashes = Graph.of_clashes([demands(list(pairwise(word)), injective=True) for word in possible])
    return [
        *(1 << number for number in sorted(repeating)),
        *map(set_of, clashes.edges()),
        *sorted(_cycles(possible, clashes), key=int.bit_count),
    ]


def _cycles(words: Sequence[Word], clashes: Graph) -> Iterator[int]:
    """The minimal sets of words that do not clash, but whose links close a cycle.

    Each is found from its first word, by laying further words over the end of a growing path.
    """
    tails: dict[int, list[tuple[int, Word]]] = defaultdict(list)
    sources: dict[int, set[int]] = defaultdict(set)
    # Going backwards, the two tables hold just the words after the first.
    for first in range(len(words), 0, -1):
        word = words[first - 1]
        if len(word) < 2:
            continue
        returning = _letters_that_reach(word, sources)
        stack = [(1 << first, word[-1])]
        while stack:
            chosen, end = stack.pop()
            for number, tail in tails[end]:
                if tail[0] not in returning or clashes.neighbours[number] & chosen:
                    continue
                longer = chosen | 1 << number
                if not _all_needed(words[each - 1] for each in elements(longer)):
                    continue
                if word[0] in tail:
                    yield longer
                else:
                    stack.append((longer, tail[-1]))
        for place, (letter, successor) in enumerate(pairwise(word)):
            tails[letter].append((first, word[place + 1 :]))
            sources[successor].add(letter)


def _letters_that_reach(word: Word, sources: dict[int, set[int]]) -> set[int]:
    """The letters from which links lead to the word's first one. No cycle passes any other."""
    reached, stack = {word[0]}, [word[0]]
    while stack:
        fresh = sources[stack.pop()] - reached
        reached |= fresh
        stack.extend(fresh)
    return reached


def _all_needed(words: Iterable[Word]) -> bool:
    """Whether each word has a link that no other has."""
    links = [set(pairwise(word)) for word in words]
    seen: set[tuple[int, int]] = set()
    repeated: set[tuple[int, int]] = set()
    for own in links:
        repeated |= seen & own
        seen |= own
    return all(own - repeated for own in links)
