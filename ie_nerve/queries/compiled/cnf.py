"""The pieces of one CNF under some weights, and the product of their answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import Answer, Goal, Question
from ie_nerve.compiled.conjunction import Conjunction
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.compiled.pieces import Piece
from ie_nerve.queries.compiled.weighed import (
    VALUED_GOALS,
    WeighedCircuit,
    WeighedFormula,
    WeighedPiece,
)
from ie_nerve.queries.compiled.weights import UNWEIGHTED, WholePair
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reconstruction import Reconstruction
from ie_nerve.reduce.reduction import Reduction


class CompiledCnf:
    """It numbers the shown variables from 1. At first they all weigh 1 and 1."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._weighed = [_weighed(each, [UNWEIGHTED] * len(each.places)) for each in pieces]
        self._scales: dict[bool, Scale] = {}
        self._homes = {
            place: (index, own)
            for index, piece in enumerate(pieces)
            for own, place in enumerate(piece.places, start=1)
        }
        width, numberings = len(self._homes), [each.places for each in pieces]
        parts = [Problem(len(each), Clauses()) for each in numberings]
        reconstruction = Reconstruction(width, numberings, range(width + 1))
        self._conjunction = Conjunction(Reduction(1, parts, reconstruction), range(1, width + 1))

    def reweighted(self, changes: Mapping[int, WholePair]) -> CompiledCnf:
        """It shares with this one what has been worked out for the pieces that stay as they are."""
        changed: dict[int, list[WholePair]] = {}
        for place, pair in changes.items():
            index, own = self._homes[place]
            if index not in changed:
                changed[index] = list(self._weighed[index].pairs)
            changed[index][own - 1] = pair
        other = copy(self)
        other._weighed, other._scales = list(self._weighed), {}
        for index, pairs in changed.items():
            other._weighed[index] = _weighed(self._pieces[index], pairs)
        return other

    def scale(self, goal: Goal) -> Scale:
        """What the whole numbers of an answer lack."""
        if (key := goal in VALUED_GOALS) not in self._scales:
            denominators = [own for each in self._weighed for own in each.denominators(goal)]
            self._scales[key] = Scale([], denominators)
        return self._scales[key]

    def answer(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        answers, shares = [], self._share_out(assumed)
        for piece, weighed, share in zip(self._pieces, self._weighed, shares, strict=True):
            own = question
            if question.degrees:
                own = question._replace(degrees=[question.degrees[e - 1] for e in piece.places])
            answers.append(weighed.answer(own, share, control))
        return self._conjunction.answer(question, answers, control)

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        """The count, and in place of each marginal its derivative by that literal's weight."""
        pairs = zip(self._weighed, self._share_out(assumed), strict=True)
        answers = [each.gradient(share, precision, control) for each, share in pairs]
        return self._conjunction.answer(
            Question("marginals", precision=precision), answers, control
        )

    def decision_circuit(self, control: Control) -> Circuit | None:
        """If all pieces are such."""
        contents = [each.content for each in self._pieces]
        circuits = [e for e in contents if isinstance(e, Circuit) and e.has_only_decisions]
        if len(circuits) < len(contents):
            return None
        answers = [Answer(circuit=each) for each in circuits]
        return self._conjunction.answer(Question("circuit"), answers, control).circuit

    def _share_out(self, assumed: Sequence[int]) -> list[list[int]]:
        shares: list[list[int]] = [[] for _ in self._pieces]
        for literal in assumed:
            index, own = self._homes[abs(literal)]
            shares[index].append(own if literal > 0 else -own)
        return shares


def _weighed(piece: Piece, pairs: Sequence[WholePair]) -> WeighedPiece:
    if isinstance(piece.content, Circuit):
        return WeighedCircuit(piece.content, pairs)
    return WeighedFormula(piece.content, pairs)
