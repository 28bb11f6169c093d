"""What the kernels of the BDD engine do with their work."""

from typing import NamedTuple


class Tuning(NamedTuple):
    as_one: bool = False
    """Whether all clauses go into one BDD, in place of one for each block."""
    follows_tree: bool = True
    """Whether a block with quantifiers is ordered by a tree decomposition, not along its gates."""
    recovers_counters: bool = True
    """Whether a block is first tried as a counter, which needs no BDD for each gate."""
    seed: int = 0
    """Varies the order."""
    longest_plain: int = 8
    """Longer clauses get a selector in that decomposition, and so make no clique."""
    most_levels: int = 4000
    """Operations recurse once for each level."""
    first_collection: int = 1 << 15
    """Garbage is collected at so many nodes, and then whenever they have grown fourfold."""
    first_sifting: int = 1 << 15
    """Levels are reordered at so many nodes, and then whenever they have doubled."""
    sifting_ratio: float = 0
    """Reordering waits while it has taken so many times the other work."""
    most_growth: float = 1.1
    """A variable that is being moved turns back once the BDDs have grown by this factor."""
    most_partial_sums: int = 10_000_000
    """A cardinality constraint with more is left to its clauses."""
    least_recovered_inputs: int = 16
    """A block with fewer has a small BDD, whatever it encodes."""
    array_bias: float = 1
    """Knapsacks get dense arrays if those take at most so many times the work of their BDDs."""
    largest_guide: float = 1e6
    """And if all other factors together promise at most so many nodes."""
    most_kept_bytes: float = 1 << 28
    """With more, computing arrays again is quicker than the page faults of keeping them."""
    most_tried: int = 100
    """The factors among which each step of a sweep's order chooses."""
    sure_sweep: float = 2e8
    """A sweep of at most so many states, by its order's bound, runs without the conjunction."""
    widest_separator: int = 22
    """Factors that share at most so many variables may be tabulated."""
    sorts_twins: bool = True


TUNING = Tuning()
