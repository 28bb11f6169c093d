from ie_nerve._native import Control

MOST_DIMENSIONS: int

def recover(problem: object, longest: int, /) -> tuple[bytes, bytes]:
    """The XORs of three to `longest` variables among its clauses, and the other clauses, packed."""

class AffineCounter:
    """Counts the values of the parameters that satisfy clauses of affine forms.

    Bit 0 of a form is its constant, and bit i is parameter i.
    """

    def __init__(
        self, clauses: list[list[int]], dimensions: int, listing_bias: float, /
    ) -> None: ...
    @property
    def estimate(self) -> float: ...
    @property
    def splits(self) -> int: ...
    @property
    def listings(self) -> int: ...
    def count(
        self, probes: list[int], control: Control, seconds: float, /
    ) -> tuple[list[int] | None, float]:
        """How many of them make each of these forms true, and the work spent."""
