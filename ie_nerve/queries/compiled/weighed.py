"""One piece of a compiled formula under some weights. Its answers are in whole numbers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit, Valuation
from ie_nerve.arithmetic.numbers import Value, as_ball
from ie_nerve.arithmetic.rounding import quotient
from ie_nerve.compiled.answers import VALUED_GOALS, Answer, Goal, Question, Task, check
from ie_nerve.compiled.circuits import answer_of, evaluated, valuation_of
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.entry import answer_to
from ie_nerve.queries.compiled.weights import Pairs, Ratio, Wholes, decimal_wholes, plain_wholes
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Source, reduce_source


def uses_places(question: Question) -> bool:
    """They keep exact numbers short. Balls are short anyway."""
    return question.goal in VALUED_GOALS and not question.precision


class WeighedPiece:
    """Questions and assumptions are in terms of its own shown variables."""

    def __init__(self, ratios: Sequence[Ratio]) -> None:
        self.ratios, self._width = ratios, len(ratios) // 2
        self._unassumed: dict[tuple[Goal, int], Answer] = {}

    @cached_property
    def _plain(self) -> Wholes:
        return plain_wholes(self.ratios)

    def denominators(self, question: Question) -> list[int]:
        """Its answers are too large by their product."""
        return self._plain.denominators

    def answer(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        if assumed or question.goal not in VALUED_GOALS:
            return self._work_out(question, assumed, control)
        if (key := (question.goal, question.precision)) not in self._unassumed:
            self._unassumed[key] = self._work_out(question, (), control)
        return self._unassumed[key]

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        """The count, and in place of each marginal its derivative by that literal's weight."""
        raise NotImplementedError

    def _work_out(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        raise NotImplementedError

    def _weights_for(self, goal: Goal) -> Pairs:
        return [(1, 1)] * self._width if goal == "models" else self._plain.pairs


class WeighedCircuit(WeighedPiece):
    def __init__(self, circuit: Circuit, ratios: Sequence[Ratio], may_align: bool) -> None:
        super().__init__(ratios)
        self._circuit, self._may_align = circuit, may_align
        self._valuations: dict[int, Valuation] = {}

    def denominators(self, question: Question) -> list[int]:
        if not uses_places(question):
            return super().denominators(question)
        return [10 ** self._aligned[2], *self._decimal.denominators]

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        valuation = self._valuation(assumed, precision, control)
        slopes = valuation.gradient((self._plain if precision else self._decimal).units(), control)
        check(control)
        return Answer(valuation.count(), slopes)

    @cached_property
    def _decimal(self) -> Wholes:
        return decimal_wholes(self.ratios) if self._may_align else self._plain

    @cached_property
    def _aligned(self) -> tuple[Circuit, Pairs, int]:
        """The circuit to evaluate exactly, its weights, and the decimal places of its count."""
        pairs, _, places = self._decimal
        if not places:
            return self._circuit, pairs, 0
        circuit, shifts, total = self._circuit.aligned(places)
        return circuit, [*pairs, *((10**each, 1) for each in shifts)], total

    def _valuation(self, assumed: Sequence[int], precision: int, control: Control) -> Valuation:
        if precision not in self._valuations:
            circuit, pairs = (self._circuit, self._plain.pairs) if precision else self._aligned[:2]
            self._valuations[precision] = valuation_of(circuit, pairs, precision, control)
        valuation = self._valuations[precision]
        valuation = valuation.assuming(assumed, control) if assumed else valuation
        check(control)
        return valuation

    def _work_out(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        goal, shown = question.goal, self._width
        if goal not in VALUED_GOALS:
            weights, units = _without_zeros(self._weights_for(goal))
            circuit = self._circuit
            if units or assumed:
                circuit = cast(Circuit, circuit.restricted([*units, *assumed], range(1, shown + 1)))
            problem = Problem(shown, Clauses(), tuple(weights))
            return answer_of(circuit, Task(problem, goal, frozenset(), *question[3:]), control)
        answer = evaluated(self._valuation(assumed, question.precision, control), goal, control)
        if sampler := answer.sampler:
            return answer._replace(sampler=lambda *given: sampler(*given)[:shown])
        return answer._replace(marginals=answer.marginals and answer.marginals[: 2 * shown])


class WeighedFormula(WeighedPiece):
    def __init__(self, formula: Formula, ratios: Sequence[Ratio]) -> None:
        super().__init__(ratios)
        self._formula, self._shown = formula, formula.shown_variables

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        """A marginal over its weight. Where that is 0, it takes a count of its own."""
        answer = self.answer(Question("marginals", precision=precision), assumed, control)
        marginals = cast("Sequence[Value]", answer.marginals or [0] * (2 * self._width))
        weights, slopes = self._weights_for("count"), []
        for index, marginal in enumerate(marginals):
            place, is_negative = divmod(index, 2)
            if weight := weights[place][is_negative]:
                slope = quotient(marginal, weight)
            else:
                literal = -(place + 1) if is_negative else place + 1
                others = [*weights[:place], (1, 1), *weights[place + 1 :]]
                question = Question(precision=precision)
                slope = cast(Value, self._ask(question, others, [*assumed, literal], control).count)
            slopes.append(slope * self._plain.denominators[place])
        return Answer(answer.count, slopes)

    def _work_out(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        return self._ask(question, self._weights_for(question.goal), assumed, control)

    def _ask(
        self, question: Question, pairs: Pairs, assumed: Sequence[int], control: Control
    ) -> Answer:
        goal, shown, (pairs, units) = question.goal, self._shown, _without_zeros(pairs)
        precision = 0 if goal == "sizes" else question.precision
        weights = {
            variable: (as_ball(pair[0], precision), as_ball(pair[1], precision))
            for variable, pair in zip(shown, pairs, strict=True)
            if pair != (1, 1)
        }
        literals = (shown[e - 1] if e > 0 else -shown[-e - 1] for e in (*units, *assumed))
        kept = shown if goal in ("marginals", "models") else []
        if goal == "sizes":
            kept = [v for v, own in zip(shown, question.degrees, strict=True) if any(own)]
        source = Source.of_formula(self._formula.assuming(literals), weights)
        reduction = reduce_source(source, control, record=goal != "count", kept=kept)
        return answer_to(question._replace(shown=shown, kept=kept), reduction, control)


def _without_zeros(pairs: Pairs) -> tuple[Pairs, list[int]]:
    """With 1 for each weight of 0, and the units that rule those literals out."""
    signs = ((v, sign) for v, pair in enumerate(pairs, 1) for sign in (1, -1) if not pair[sign < 0])
    units = [-sign * variable for variable, sign in signs]
    return [(first or 1, second or 1) for first, second in pairs] if units else pairs, units
