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

def instruction_sets() -> list[str]:
    """The vector instructions that this processor has, from "portable" up to the best."""

def use_instruction_set(name: str) -> None:
    """Makes every kernel use one of `instruction_sets()`. The default is the best."""

def use_pext(uses: bool) -> bool:
    """Makes the nerve take that instruction to be quick or slow. Returns what it did before."""
