"""Samples and models travel in blocks, so that a stream of any length takes little memory."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from typing import NamedTuple

from ie_nerve._native import Control
from ie_nerve._native.assignments import MappedRows, Rows, cells_of
from ie_nerve.compiled.answers import Lister, check

MOST_ROWS = 4096
MOST_CELLS = 1 << 20
LONGEST_WAIT = 0.1
"""The seconds of work after which the rows that there are go out."""
REMEMBERED_CELLS = 1 << 16
"""A part's list is kept for its next turn if it is so short."""

_GROWTH = 4


class Block(NamedTuple):
    """Rows of a byte for each shown variable: 0, 1, or 2 for either."""

    rows: int
    cells: bytes


PAUSE = Block(0, b"")


def block_rows(width: int) -> int:
    return max(1, min(MOST_ROWS, MOST_CELLS // max(1, width)))


def block_sizes(width: int) -> Iterator[int]:
    """They start at 1, so that the first row waits for no other."""
    size = 1
    while True:
        yield size
        size = min(_GROWTH * size, block_rows(width))


def blocks_of(rows: Rows, width: int, control: Control) -> Iterator[Block]:
    for size in block_sizes(width):
        if rows.finished:
            return
        check(control)
        block = Block(*rows.take(size, control, LONGEST_WAIT))
        yield block
        if 0 < block.rows < size and not rows.finished:
            yield PAUSE


def blocks_of_columns(columns: list[int], rows: int) -> Iterator[Block]:
    step = block_rows(len(columns))
    for first in range(0, rows, step):
        own = min(step, rows - first)
        yield Block(own, cells_of(columns, first, own))


def single_rows(blocks: Iterable[Block], width: int) -> Iterator[bytes]:
    return (each for each in _single_rows(blocks, width) if each is not None)


def lister_of(start: Callable[[], Rows], width: int) -> Lister:
    return lambda control: blocks_of(start(), width, control)


def as_models(blocks: Iterable[Block], width: int, control: Control) -> Iterator[Block]:
    """Replaces each row by all that it stands for."""
    mapped = MappedRows(range(1, width + 1), width, True)
    return _rewritten(((b"", block) for block in blocks), mapped, width, control)


def product_rows(
    listers: Sequence[Lister], widths: Sequence[int], images: Sequence[int], control: Control
) -> Iterator[Block]:
    """All combinations of a row of each part, over the variables that have these images."""
    mapped = MappedRows(images, 1 + sum(widths), False)
    return _rewritten(_combinations(listers, widths, control), mapped, len(images), control)


def _rewritten(
    pieces: Iterable[tuple[bytes, Block]], mapped: MappedRows, width: int, control: Control
) -> Iterator[Block]:
    """Small results are put together, unless a pause comes first."""
    sizes = block_sizes(width)
    size, rows = next(sizes), 0
    waiting: list[bytes] = []
    for prefix, block in pieces:
        if not block.rows:
            yield Block(rows, b"".join(waiting))
            if rows:
                yield PAUSE
            rows, waiting = 0, []
            continue
        mapped.load(prefix, block.rows, block.cells)
        while not mapped.finished:
            check(control)
            more, cells = mapped.take(size - rows, control, inf)
            rows += more
            waiting.append(cells)
            if rows == size:
                yield Block(rows, b"".join(waiting))
                size, rows, waiting = next(sizes), 0, []
    if rows:
        yield Block(rows, b"".join(waiting))


def _combinations(
    listers: Sequence[Lister], widths: Sequence[int], control: Control
) -> Iterator[tuple[bytes, Block]]:
    """Counts through the parts like an odometer, whose last wheel turns a block at a time."""
    if not listers:
        yield b"\1", Block(1, b"")
        return
    *outer, inner = map(_remembering, listers)
    wheels: list[Iterator[bytes | None]] = []
    prefix = [b"\1"]
    while True:
        if len(prefix) > len(outer):
            cells = b"".join(prefix)
            yield from ((cells, block) for block in inner(control))
            prefix.pop()
        elif len(prefix) > len(wheels):
            wheels.append(_single_rows(outer[len(wheels)](control), widths[len(wheels)]))
        elif (row := next(wheels[-1], False)) is None:
            yield b"", PAUSE
        elif isinstance(row, bytes):
            prefix.append(row)
        else:
            wheels.pop()
            prefix.pop()
        if not prefix:
            return


def _single_rows(blocks: Iterable[Block], width: int) -> Iterator[bytes | None]:
    """None marks a pause."""
    for rows, cells in blocks:
        if not rows:
            yield None
        yield from (cells[row * width : (row + 1) * width] for row in range(rows))


def _remembering(lister: Lister) -> Lister:
    whole: list[Block] = []

    def blocks(control: Control) -> Iterator[Block]:
        if whole:
            yield from whole
            return
        rows, cells = 0, bytearray()
        for block in lister(control):
            if len(cells) <= REMEMBERED_CELLS:
                rows += block.rows
                cells += block.cells
            yield block
        if len(cells) <= REMEMBERED_CELLS:
            whole.append(Block(rows, bytes(cells)))

    return blocks
