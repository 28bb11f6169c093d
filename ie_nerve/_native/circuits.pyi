from collections.abc import Callable, Iterable, Sequence

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve._native.search import Counter
from ie_nerve._native.tables import Plan
from ie_nerve.counting.numbers import Value

_Sink = Callable[[bytes], object]

class Circuit:
    """A smooth decision-DNNF over the variables from 1 on."""

    @staticmethod
    def recorded_by(counter: Counter, /) -> Circuit:
        """Over the shown variables of a search that recorded, and has finished."""

    @staticmethod
    def false(variables: int, /) -> Circuit: ...
    @staticmethod
    def cube(free: int, units: int, /) -> Circuit:
        """So many free variables, and after them so many that are true."""

    @staticmethod
    def join(variables: int, parts: list[tuple[Circuit, list[list[int]]]], /) -> Circuit:
        """A conjunction. With each part come the literals that equal each of its variables."""

    @property
    def has_model(self) -> bool: ...
    def write_d4(self, numbers: Sequence[int], sink: _Sink, /) -> None:
        """The text calls variable v `numbers[v - 1]`."""

    def write_c2d(self, numbers: Sequence[int], sink: _Sink, /) -> None: ...

class Valuation:
    """The weighted count of each node. No result is of use once the control has stopped."""

    @staticmethod
    def of(
        circuit: Circuit, weights: Iterable[tuple[Value, Value]], control: Control, /
    ) -> Valuation:
        """There is a pair of weights for each variable, or none at all."""

    def assuming(self, literals: Iterable[int], control: Control, /) -> Valuation: ...
    def count(self) -> Value: ...
    def marginals(self, control: Control, /) -> list[Value]: ...
    def draw(self, number: int, random: Random, control: Control, /) -> list[int]:
        """A column for each variable: bit k is its value in the k-th sample."""

class Tape:
    def __init__(self, plan: Plan, fixed: Iterable[int], /) -> None:
        """The plan has no hidden variable. There is a pass for each value of its `fixed` ones."""

    @property
    def entries(self) -> float:
        """Of all tables in one pass."""

    def marginals(self, weights: Sequence[int], modulus: int, control: Control, /) -> list[int]:
        """The residues of each variable's count, and last of the whole one, unless it is stopped.

        `weights` has those of v and -v in turn. The modulus is odd and below 2**62.
        """
