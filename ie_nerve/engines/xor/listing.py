"""Lists the points of the XORs' space that satisfy the clauses.

It is DPLL on affine forms: setting one to 0 or 1 takes a dimension from the space, and so
propagates all XORs at once. Once the open clauses have few parameters, all are tried together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import and_, or_, xor

from ie_nerve._native import Control
from ie_nerve._native.assignments import cells_of, gather
from ie_nerve.compiled.answers import EMPTY, Answer, check
from ie_nerve.compiled.rows import PAUSE, Block, block_rows
from ie_nerve.engines.protocol import Forecast, Job, Planner, Task
from ie_nerve.engines.xor.system import System
from ie_nerve.reduce.gauss import bits_of

MOST_SIDE_BY_SIDE = 12
"""The parameters whose values make one block."""
_SECONDS_PER_FORM = 1.5e-7


class ListingJob(Job):
    """It answers once it has the first row."""

    method = "list affine space"
    _blocks: Iterator[Block] | None = None

    def __init__(self, task: Task, planner: Planner, system: System) -> None:
        super().__init__(task, planner)
        forms = system.forms(with_others=True)
        self._forms = [forms[variable] for variable in range(1, task.problem.shown + 1)]
        self._clauses = system.clauses_over(forms)
        self._seconds = _SECONDS_PER_FORM * (task.problem.shown + system.rest.literal_count)

    def advance(self, work: float, lease: Control) -> Answer | Forecast:
        self._blocks = self._blocks or _blocks(self._forms, self._clauses)
        for block in self._blocks:
            if block.rows:
                return Answer(lister=self._lister)
            if (work := work - self._seconds) < 0 or lease.stopped:
                return Forecast()
        return EMPTY

    def _lister(self, control: Control) -> Iterator[Block]:
        for block in _blocks(self._forms, self._clauses):
            check(control)
            yield block


def start(task: Task, planner: Planner, system: System) -> list[Job]:
    return [ListingJob(task, planner, system)] if task.goal == "models" and system.is_affine else []


def _blocks(forms: list[int], clauses: list[list[int]]) -> Iterator[Block]:
    """There is a block, perhaps an empty one, for each subspace that is looked at."""
    side_by_side = min(MOST_SIDE_BY_SIDE, block_rows(len(forms)).bit_length() - 1)
    waiting = [(forms, clauses, 0)]
    while waiting:
        forms, clauses, zero = waiting.pop()
        forms, clauses = _where_zero(forms, zero), [_where_zero(each, zero) for each in clauses]
        clauses = [[form for form in each if form] for each in clauses if 1 not in each]
        if not all(clauses):
            yield PAUSE
            continue
        once = twice = 0
        for form in forms:
            once, twice = once | form, twice | once & form
        lone = once & ~twice & ~1
        support = reduce(or_, chain.from_iterable(clauses), 0) & ~1
        # Splitting on a variable that is in no XOR leaves a 2 for the rest of its clause.
        if support.bit_count() <= side_by_side and not support & lone:
            yield from _points(forms, clauses, once & ~1 & ~lone, support, lone, side_by_side)
            continue
        shortest = min(clauses, key=len)
        waiting += [(forms, clauses, shortest[0])] * (len(shortest) > 1)
        waiting.append((forms, clauses, shortest[0] ^ 1))
        yield PAUSE


def _where_zero(forms: list[int], zero: int) -> list[int]:
    """The forms on the subspace where `zero` is 0, without its highest parameter."""
    pivot = 1 << zero.bit_length() >> 1
    return [form ^ zero if form & pivot else form for form in forms] if zero else forms


def _points(
    forms: Sequence[int],
    clauses: Sequence[Sequence[int]],
    parameters: int,
    support: int,
    lone: int,
    side_by_side: int,
) -> Iterator[Block]:
    """A variable with a `lone` parameter of its own may take either value."""
    order = [*bits_of(support), *bits_of(parameters & ~support)]
    inner, outer = order[:side_by_side], order[side_by_side:]
    everyone = (1 << (1 << len(inner))) - 1
    patterns = {0: everyone} | {
        parameter: everyone // ((1 << (1 << place)) + 1) << (1 << place)
        for place, parameter in enumerate(inner)
    }
    mask = sum(1 << each for each in patterns)

    def column(form: int) -> int:
        return reduce(xor, map(patterns.__getitem__, bits_of(form & mask)), 0)

    kept = reduce(and_, (reduce(or_, map(column, each)) for each in clauses), everyone)
    if not (rows := kept.bit_count()):
        yield PAUSE
        return
    columns, flip = gather(list(map(column, forms)), kept), (1 << rows) - 1
    either = [place for place, form in enumerate(forms) if form & lone]
    for step in range(1, 2 ** len(outer) + 1):
        cells = bytearray(cells_of(columns, 0, rows))
        for place in either:
            cells[place :: len(forms)] = b"\2" * rows
        yield Block(rows, bytes(cells))
        # In Gray-code order, each block differs from the last in one parameter.
        for parameter in outer[(step & -step).bit_length() - 1 :][:1]:
            pairs = zip(columns, forms, strict=True)
            columns = [each ^ flip if form >> parameter & 1 else each for each, form in pairs]
