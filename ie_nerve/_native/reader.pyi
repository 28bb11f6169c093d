from typing import Literal, TypeAlias

_Event: TypeAlias = Literal[
    "end of chunk", "directive", "not a literal", "large variable", "long line"
]

def are_clauses(packed: bytes, variables: int, /) -> bool:
    """Whether they are packed literals of so many variables, and the last clause is closed."""

class BadCircuit(Exception):
    """Its arguments are the cause as bytes, and the line or 0."""

class Tokenizer:
    """Packs the literals of DIMACS text, skips plain comments, and hands back every other line.

    Lines end in a line feed, and a chunk may end anywhere but inside a literal.
    """

    def __init__(self, keywords: list[str], line_limit: int) -> None:
        """A comment is a directive if its first word is one of `keywords`, in any case."""

    variable_limit: int

    def scan(self, chunk: bytes, position: int) -> tuple[_Event, bytes, int]:
        """The next event, the line or token that it is about, and the position to go on from."""

    def begin_circuit(self, most_variables: int, most_edges: int, trusts_header: bool, /) -> None:
        """From the line that `scan` has just found, all but the comments is a circuit."""

    def take_circuit(self) -> tuple[bytes, bytes, int | None]:
        """As it is stored, the packed numbers of its variables, and how many a header declares."""

    def close(self) -> None:
        """Adds the 0 that the open clause or XOR lacks."""

    def abandon_clause(self) -> bool:
        """Ends the open clause without a 0 and without counting it. False if there is none."""

    def take_clauses(self) -> bytes:
        """The literals of clauses since the last call, packed."""

    def take_xors(self) -> bytes: ...
    def take_numbered_comments(self) -> bytes:
        """The new comments that start with a literal: a line each, without the c."""

    def take_weight_comments(self) -> tuple[bytes, bytes]:
        """The new `c p weight` lines: their numbers in 64 bits each, and their rests as lines."""

    @property
    def has_weight_comments(self) -> bool: ...
    @property
    def is_open(self) -> bool: ...
    @property
    def line(self) -> int: ...
    @property
    def clause_count(self) -> int: ...
    @property
    def xor_count(self) -> int: ...
    @property
    def last_literal_line(self) -> int: ...
    @property
    def largest_variable(self) -> int: ...
    @property
    def largest_variable_line(self) -> int: ...
