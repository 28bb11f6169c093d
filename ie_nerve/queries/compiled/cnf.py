"""The pieces of one CNF under some weights, and the product of their answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.compiled.answers import Answer, Question
from ie_nerve.compiled.conjunction import Conjunction
from ie_nerve.formula.clauses import Clauses
from ie_nerve.queries.compiled.pieces import Piece
from ie_nerve.queries.compiled.weighed import (
    WeighedCircuit,
    WeighedFormula,
    WeighedPiece,
    uses_places,
)
from ie_nerve.queries.compiled.weights import ONE, Ratio
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reconstruction import Reconstruction
from ie_nerve.reduce.reduction import Reduction


class CompiledCnf:
    """It numbers the shown variables from 1. At first they all weigh 1 and 1.

    Unless it `may_align` decimal places, its scale depends on the weights alone.
    """

    def __init__(self, pieces: Sequence[Piece], may_align: bool) -> None:
        self._pieces, self._may_align = pieces, may_align
        self._weighed = [self._weigh(each, [ONE, ONE] * len(each.places)) for each in pieces]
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

    def reweighted(self, changes: Mapping[int, Ratio]) -> CompiledCnf:
        """By literal. What has been worked out for the other pieces is shared with this one."""
        changed: dict[int, list[Ratio]] = {}
        for literal, ratio in changes.items():
            index, own = self._homes[abs(literal)]
            if index not in changed:
                changed[index] = list(self._weighed[index].ratios)
            changed[index][2 * own - 1 - (literal > 0)] = ratio
        other = copy(self)
        other._weighed, other._scales = list(self._weighed), {}
        for index, ratios in changed.items():
            other._weighed[index] = self._weigh(self._pieces[index], ratios)
        return other

    def scale(self, question: Question) -> Scale:
        """What the whole numbers of an answer lack."""
        if (key := uses_places(question)) not in self._scales:
            denominators = [own for each in self._weighed for own in each.denominators(question)]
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

    def _weigh(self, piece: Piece, ratios: Sequence[Ratio]) -> WeighedPiece:
        if isinstance(piece.content, Circuit):
            return WeighedCircuit(piece.content, ratios, self._may_align)
        return WeighedFormula(piece.content, ratios)
