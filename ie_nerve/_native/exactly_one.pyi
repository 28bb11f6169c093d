from ie_nerve._native import Control, _Team
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.numbers import Value

def find_groups(
    problem: object, tuning: object, control: Control, seconds: float, /
) -> tuple[Groups | None, bool]:
    """The problem in terms of groups, if it has enough of them, and whether the work ran out."""

class Groups:
    @property
    def statistics(self) -> dict[str, int]: ...
    @property
    def weights(self) -> list[Value]:
        """Of each value of each group."""

    @property
    def makers(self) -> list[list[int]]:
        """For the shown literals 1, -1, 2, -2 and so on, the values that make it true."""

    @property
    def symmetries(self) -> list[list[list[int]]]: ...
    def backtracker(self, records: bool, /) -> Backtracker: ...
    def sweep(self, records: bool, as_decisions: bool, /) -> Sweep | None:
        """None under a projection, or if its keys would be too long."""

class Backtracker(_Team):
    """Its circuit is over the values."""

class Sweep:
    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[bool, float]:
        """Goes on for so much work. Whether it is done, and the work spent."""

    def count(self) -> Value: ...
    def circuit(self) -> Circuit:
        """In place of the count, if it records. Only one of decisions is over the variables."""

    @property
    def bytes(self) -> int: ...
    @property
    def progress(self) -> float: ...
    @property
    def statistics(self) -> dict[str, int]: ...
    @property
    def forecast(self) -> float:
        """A guess at the work that is still needed."""
