from collections.abc import Iterable

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.engines import pruning
from ie_nerve.engines.nerve import Tuning
from ie_nerve.reduce.problem import Problem

class Count:
    """A count that can be paused and resumed, by one caller at a time."""

    def __init__(self, problem: Problem, tuning: Tuning) -> None: ...
    def advance(self, control: Control, seconds: float) -> bool:
        """Does about `seconds` of work, and tells whether that finished the count.

        Raises MemoryError rather than pass `control.memory`.
        """

    def bounds(self) -> tuple[Value, Value]:
        """The result twice, or before the end bounds on the count if no weight is negative."""

    @property
    def seconds(self) -> float:
        """The work done so far, in seconds of a typical core. It is counted, not timed."""

    @property
    def faces(self) -> int:
        """The faces that its walks have visited so far."""

class Narrowing:
    """Bounds on the chance that some clause fails, which narrow as work goes into them."""

    def __init__(self, problem: Problem, tuning: pruning.Tuning, control: Control) -> None:
        """Raises MemoryError rather than pass `control.memory`."""

    def advance(self, control: Control, seconds: float, bits: float) -> bool:
        """Does about `seconds` of work, or less once the gap has halved `bits` times.

        Tells whether more work could narrow it further.
        """

    def chance_bounds(self) -> tuple[Value, Value]:
        """Balls: the chance lies between the first one's least value and the second's most."""

    def literal_chances(self, control: Control, seconds: float) -> list[Value] | None:
        """Balls for the chances that some clause fails with 1, -1, 2, -2 and so on, and at all.

        It does about `seconds` of the work, and gives None until all is done.
        """

    @property
    def expected_terms(self) -> float:
        """How many clauses fail, on average. Infinite if a weight is negative or known roughly."""

    @property
    def log_gap(self) -> float:
        """The binary logarithm of the gap between the bounds."""

    @property
    def seconds(self) -> float: ...
    @property
    def bytes(self) -> int: ...
    @property
    def statistics(self) -> dict[str, int]: ...

def marginals(
    problem: Problem, precision: int, tuning: Tuning, control: Control
) -> list[Value] | None:
    """The counts of the models with 1, -1, 2, -2 and so on, and last of all, on one thread.

    Unless `precision` is 0, they may be balls of so many bits.
    None if `control` stopped, or a variable's weights add up to 0 or are not known exactly.
    Raises MemoryError rather than pass `control.memory`.
    """

def sizes(
    problem: Problem, counted: Iterable[int], tuning: Tuning, control: Control, /
) -> list[Value] | None:
    """The numbers of the models with 0, 1, 2 and so on of the `counted` literals, on one thread.

    There are no weights, and no variable is counted twice. None if `control` stopped.
    """

def estimate_seconds(problem: Problem, tuning: Tuning, control: Control) -> float:
    """The work of a whole `Count`, roughly. Infinite if it is hopeless or `control` stopped."""

def spectrum(
    variables: int, clauses: bytes, control: Control, tuning: Tuning | None = None
) -> dict[tuple[int, int], int] | None:
    """How many faces the nerve of packed `clauses` has, by (fixed variables, face size).

    Clauses are taken as given: they may repeat, be empty or repeat a literal, and a tautology is
    in no face. The empty face counts at (0, 0), and no entry is 0. None if `control` stopped.
    Raises MemoryError if the clauses, as bitsets, do not fit `control.memory`.
    """

def estimate_faces(variables: int, clauses: bytes) -> float:
    """The binary logarithm of the number of those faces, roughly. Prompt and repeatable."""
