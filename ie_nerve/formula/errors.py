"""The one error that bad input raises, and notes on input that can still be used."""

from __future__ import annotations

__all__ = ["InputError"]

_QUOTED_CHARACTERS = 40


class InputError(ValueError):
    """Input that cannot be used. Its text is one line: file, line and cause, as far as known.

    >>> print(InputError("'four' is not a literal", file="a.cnf", line=3))
    a.cnf:3: 'four' is not a literal
    """

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        message = f"{place}: {self.cause}" if place else self.cause
        # Names and tokens are the user's bytes, and must not break the line or steer a terminal.
        return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in message)


class Notes:
    """What a user should hear about one source. Under `strict`, a flaw is an error."""

    def __init__(self, strict: bool) -> None:
        self._strict = strict
        self._found: list[tuple[str, int | None]] = []

    def add(self, cause: str, line: int | None) -> None:
        self._found.append((cause, line))

    def flaw(self, cause: str, line: int | None) -> None:
        if self._strict:
            raise InputError(cause, line=line)
        self.add(cause, line)

    def messages(self, file: str) -> list[str]:
        return [str(InputError(cause, file, line)) for cause, line in self._found]


def decode(text: bytes) -> str:
    """Text of a file as UTF-8, or else as Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def quote(token: bytes | str) -> str:
    """A piece of input, shortened and quoted for a message."""
    text = decode(token) if isinstance(token, bytes) else token
    return f"'{text[:_QUOTED_CHARACTERS]}{'...' * (len(text) > _QUOTED_CHARACTERS)}'"
