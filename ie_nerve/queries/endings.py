"""The two ways in which a question ends without an answer."""

from __future__ import annotations

from ie_nerve._native import Control


class StoppedError(Exception):
    """The control has stopped. A lack of memory is a MemoryError."""


class NoModelError(Exception):
    """A component has no model, so the work on the others is in vain."""


def check(control: Control) -> None:
    """Kernels leave unfinished results when they stop, so this comes before any use of one."""
    if control.stopped:
        raise StoppedError
