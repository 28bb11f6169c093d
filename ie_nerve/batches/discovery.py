"""Finds the formulas in files and folders."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from ie_nerve.formula.errors import InputError

__all__ = ["find_formulas"]

STDIN = "-"

_FORMULA_NAME = r"(?i)\.(\w*cnf|dnf|dimacs|opb)(\.(gz|xz|bz2|lzma))?\Z"


def find_formulas(paths: Iterable[str | os.PathLike[str]]) -> Iterator[str]:
    """Each file that is named, and the formulas below each folder, sorted by name.

    A name that does not exist is passed on, so that reading it reports the cause. A file comes
    once even if the paths overlap. Raises InputError if there is nothing at all.
    """
    names = [os.fspath(path) for path in paths]
    seen: set[str] = set()
    found = False
    for name in names:
        for file in _walk(name, ()) if is_folder(name) else [name]:
            if len(names) > 1:
                if (absolute := os.path.abspath(file)) in seen:
                    continue
                seen.add(absolute)
            found = True
            yield file
    if not found:
        cause = "no formulas here: a folder is searched for *.cnf, *.dnf, *.dimacs and *.opb"
        raise InputError(f"{cause}, compressed or not", ", ".join(names))


def is_folder(path: str) -> bool:
    return path != STDIN and os.path.isdir(path)


def _walk(folder: str, ancestors: tuple[str, ...]) -> Iterator[str]:
    real = os.path.realpath(folder)
    if real in ancestors:  # A link that leads back up.
        return
    try:
        names = sorted(os.listdir(folder))
    except OSError:
        yield folder
        return
    for name in names:
        if name.startswith("."):
            continue
        path = os.path.join(folder, name)
        if os.path.isdir(path):
            yield from _walk(path, (*ancestors, real))
        elif re.search(_FORMULA_NAME, name):
            yield path
