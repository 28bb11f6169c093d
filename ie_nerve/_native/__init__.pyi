from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.numbers import Value

class Control:
    """The limits of one count, shared by every kernel that works on it."""

    def __init__(self, seconds: float | None = None, memory: int = ..., threads: int = 1) -> None:
        """`memory` is the bytes that caches and tables may take in all."""

    memory: int
    threads: int
    progress: float
    """A guess at the finished share of the work, from 0 to 1, for display only."""
    proven: str
    """The digits of the count that are proven so far, for display only."""
    activity: str
    """The engine or step that is at work, for display only. All leases share it."""

    @property
    def branches(self) -> int:
        """Those of all searches so far, with their conflicts, for display only."""

    def lease(
        self, threads: int, set_aside: int = 0, share: float = 1, shows_progress: bool = True
    ) -> Control:
        """One that stops with this one, and has a share of the memory that is not set aside."""

    @property
    def seconds_left(self) -> float: ...
    @property
    def stopped(self) -> bool:
        """Whether the time is up, or `stop` was called."""

    def stop(self) -> None:
        """Makes the kernels return soon. Safe in any thread and in signal handlers."""

class _Team:
    """A depth-first count that any number of threads can run, each in its own seat."""

    def set_seats(self, seats: int, /) -> None:
        """While no thread runs. At first there is one, and a team that records has no more."""

    def run(
        self, control: Control, seconds: float, seat: int = 0, patience: float = 0
    ) -> tuple[bool, float]:
        """Goes on for so much work, and waits for a task for `patience` seconds on the clock.

        Returns whether the count is known, and the work spent.
        """

    def vacate(self, seat: int, /) -> None:
        """After an offer, lets other threads go on with the seat's worker."""

    def shrink(self, most_bytes: int, /) -> None:
        """Evicts cache entries, while no thread runs. MemoryError if that is not enough."""

    def count(self) -> Value: ...
    def circuit(self) -> Circuit:
        """In place of the count, if it records."""

    @property
    def recorded(self) -> Circuit:
        """All gates so far, without a root. It changes as the team runs."""

    @property
    def spent(self) -> float:
        """The work of all threads so far."""

    @property
    def progress(self) -> float: ...
    @property
    def bytes(self) -> int: ...
    @property
    def statistics(self) -> dict[str, int]: ...

def instruction_sets() -> list[str]:
    """The vector instructions that this processor has, from "portable" up to the best."""

def use_instruction_set(name: str) -> None:
    """Makes every kernel use one of `instruction_sets()`. The default is the best."""

def use_pext(uses: bool) -> bool:
    """Makes the nerve take that instruction to be quick or slow. Returns what it did before."""
