from ie_nerve._native import Control

def count(problem: object, seed: int, control: Control, seconds: float, /) -> int | None:
    """A projected count over decision diagrams, or None if the work or the memory ends first."""
