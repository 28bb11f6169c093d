from ie_nerve._native import Control

def spectrum(variables: int, clauses: bytes, control: Control) -> dict[tuple[int, int], int] | None:
    """How many faces the nerve of packed `clauses` has, by (fixed variables, face size).

    Clauses are taken as given: they may repeat, be empty or repeat a literal, and a tautology is
    in no face. The empty face counts at (0, 0), and no entry is 0. None if `control` stopped.
    """

def estimate_faces(variables: int, clauses: bytes) -> float:
    """The binary logarithm of the number of those faces, roughly. Prompt and repeatable."""
