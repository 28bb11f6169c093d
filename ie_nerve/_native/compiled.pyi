import builtins
from collections.abc import Callable, Iterable, Sequence

from ie_nerve._native import Control
from ie_nerve._native.assignments import Random
from ie_nerve.arithmetic.numbers import Value

_Sink = Callable[[bytes], object]

class NoDecision(Exception):
    """A circuit would need alternatives that no variable tells apart."""

class Circuit:
    """A smooth d-DNNF over the variables from 1 on. Only one of decisions can be written."""

    def __init__(self, variables: int, has_model: bool, /) -> None:
        """True or false. It names no variable yet."""

    @staticmethod
    def join(
        variables: int,
        units: Iterable[int],
        parts: list[tuple[Circuit, list[list[int]]]],
        /,
    ) -> Circuit:
        """A conjunction. With each part come the literals that equal each of its variables."""

    @staticmethod
    def restored(words: builtins.bytes, variables: int, /) -> Circuit | None:
        """None unless they are a smooth and decomposable circuit over so many variables."""

    def stored(self) -> builtins.bytes: ...
    def restricted(self, assumed: Iterable[int], shown: Iterable[int], /) -> Circuit | None:
        """Its models with some literals, over some variables. It must have only decisions.

        None if it still decides on another variable, so that its alternatives could overlap.
        """

    def as_clauses(self, numbers: Sequence[int], variables: int, /) -> tuple[int, builtins.bytes]:
        """The last of their helpers, which come after `variables`, and the packed clauses."""

    def aligned(self, places: Iterable[int], /) -> tuple[Circuit, list[int], int]:
        """For weights that are whole but for so many decimal places, by literal.

        Gives a circuit with further variables, the power of ten that the positive literal of each
        must weigh, and the places of its count.
        """

    def heaviest(
        self, weights: Iterable[tuple[Value, Value]], number: int, control: Control, /
    ) -> tuple[list[tuple[int, int]], list[int]]:
        """Up to so many models: their weights over that of the first, and their columns.

        The weights are as for a Valuation, but whole and above 0.
        """

    def sizes(
        self,
        weights: Iterable[tuple[Value, Value]],
        degrees: Iterable[int],
        precision: int,
        control: Control,
        /,
    ) -> list[Value]:
        """The counts by the sum of the degrees, which are those of 1, -1, 2, -2 and so on."""

    def add_free(self, variables: Iterable[int], /) -> None: ...
    @property
    def has_only_decisions(self) -> bool: ...
    @property
    def bytes(self) -> int: ...
    @property
    def has_model(self) -> bool: ...
    def write_d4(self, numbers: Sequence[int], sink: _Sink, /) -> None:
        """The text calls variable v `numbers[v - 1]`."""

    def write_c2d(self, numbers: Sequence[int], sink: _Sink, /) -> None: ...

class Valuation:
    """The weighted count of each node. No result is of use once the control has stopped."""

    @staticmethod
    def of(
        circuit: Circuit,
        weights: Iterable[tuple[Value, Value]],
        precision: int,
        control: Control,
        /,
    ) -> Valuation:
        """There is a pair of weights for each variable, or none at all.

        Unless `precision` is 0, counts may be balls of so many bits.
        """

    def assuming(self, literals: Iterable[int], control: Control, /) -> Valuation: ...
    def count(self) -> Value: ...
    def marginals(self, control: Control, /) -> list[Value]:
        """The counts of the models with 1, -1, 2, -2 and so on."""

    def gradient(self, units: list[int], control: Control, /) -> list[Value]:
        """The derivatives of the count by the weights of so many literals, each times its unit."""

    def draw(self, number: int, random: Random, control: Control, /) -> list[int]:
        """A column for each variable: bit k is its value in the k-th sample."""

class Projection:
    """Lists the models of a circuit, whose terms may overlap, as far as some variables show."""

    MOST_SHOWN: int

    @staticmethod
    def least_steps(circuit: Circuit, makers: Sequence[Sequence[int]], /) -> float:
        """It will handle at least so many words for the gates that the circuit has so far."""

    @staticmethod
    def of(circuit: Circuit, makers: Sequence[Sequence[int]], /) -> Projection:
        """For each shown variable, those of the circuit that make it true, counted from 0."""

    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[bool, float]: ...
    def circuit(self) -> Circuit: ...
    @property
    def models(self) -> int: ...
    @property
    def progress(self) -> float: ...
    @property
    def bytes(self) -> int: ...
