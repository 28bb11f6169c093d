"""Prints the cut sets of a made-up fault tree, as a weighted DNF: `python data/cut_sets.py`.

No exact count of it is in reach, so it is not among the samples that `ienerve count data` takes.
"""

from random import Random


def cut_sets(events: int = 300, sets: int = 2000) -> str:
    """Each event has a chance from 0.00001 to 0.03, and the first events are in the most sets."""
    random = Random(events)
    lines = [f"p dnf {events} {sets}"]
    for event in range(1, events + 1):
        lines.append(f"c p weight {event} {10 ** random.uniform(-5, -1.5):.2e} 0")
    for _ in range(sets):
        size, members = random.choice([2, 3, 3, 4, 4, 4, 5, 5, 6, 7]), set[int]()
        while len(members) < size:
            members.add(1 + int(events * random.random() ** 2))
        lines.append(" ".join(map(str, [*sorted(members), 0])))
    return "\n".join(lines)


if __name__ == "__main__":
    print(cut_sets())
