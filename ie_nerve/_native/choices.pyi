from ie_nerve._native import Control

def find_groups(
    problem: object, tuning: object, control: Control, seconds: float, /
) -> tuple[Groups | None, bool]:
    """The problem in terms of groups, if it has enough of them, and whether the work ran out."""

class Groups:
    @property
    def statistics(self) -> dict[str, int]: ...
    def walk(self) -> Walk: ...
    def sweep(self) -> Sweep | None:
        """None under a projection, or if its keys would be too long."""

class _Counter:
    def run(self, control: Control, seconds: float, most_bytes: int, /) -> tuple[int | None, float]:
        """Goes on for so much work. The count if it is done, and the work spent."""

    @property
    def bytes(self) -> int: ...
    @property
    def statistics(self) -> dict[str, int]: ...

class Walk(_Counter):
    @property
    def progress(self) -> float: ...

class Sweep(_Counter):
    @property
    def forecast(self) -> float:
        """A guess at the work that is still needed."""
