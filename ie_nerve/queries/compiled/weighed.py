"""One piece of a compiled formula under some weights. Its answers are in whole numbers."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import cast

from ie_nerve._native import Control
from ie_nerve._native.compiled import Circuit, Valuation
from ie_nerve.arithmetic.numbers import Value, as_ball
from ie_nerve.arithmetic.rounding import quotient
from ie_nerve.compiled.answers import Answer, Goal, Question, Task, check
from ie_nerve.compiled.circuits import answer_of, evaluated, valuation_of
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.entry import answer_to
from ie_nerve.queries.compiled.weights import UNWEIGHTED, WholePair
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Source, reduce_source

Pairs = Sequence[tuple[Value, Value]]
VALUED_GOALS: tuple[Goal, ...] = ("count", "marginals", "samples")
"""Those that a circuit's valuation meets."""


class WeighedPiece:
    """Questions and assumptions are in terms of its own shown variables."""

    def __init__(self, pairs: Sequence[WholePair]) -> None:
        self.pairs = pairs
        self._unassumed: dict[tuple[Goal, int], Answer] = {}

    @cached_property
    def _plain(self) -> list[WholePair]:
        return [each.without_places() for each in self.pairs]

    def denominators(self, goal: Goal) -> list[int]:
        """Its answers are too large by their product."""
        return [each.denominator for each in self._plain]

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
        return [(1, 1)] * len(self.pairs) if goal == "models" else [e[:2] for e in self._plain]


class WeighedCircuit(WeighedPiece):
    def __init__(self, circuit: Circuit, pairs: Sequence[WholePair]) -> None:
        super().__init__(pairs)
        self._circuit = circuit
        self._valuations: dict[int, Valuation] = {}

    def denominators(self, goal: Goal) -> list[int]:
        if goal not in VALUED_GOALS:
            return super().denominators(goal)
        return [10 ** self._aligned[2], *(each.denominator for each in self.pairs)]

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        valuation = self._valuation(assumed, precision, control)
        slopes = valuation.gradient(control)
        check(control)
        units = (e.denominator * 10**places for e in self.pairs for places in e[2:4])
        by_literal = [s if unit == 1 else s * unit for s, unit in zip(slopes, units, strict=False)]
        return Answer(valuation.count(), by_literal)

    @cached_property
    def _aligned(self) -> tuple[Circuit, Pairs, int]:
        """The circuit to evaluate, its weights, and the decimal places of its count."""
        if all(each is UNWEIGHTED for each in self.pairs):
            return self._circuit, (), 0
        weights = [each[:2] for each in self.pairs]
        if not any(places := [own for each in self.pairs for own in each[2:4]]):
            return self._circuit, weights, 0
        circuit, shifts, total = self._circuit.aligned(places)
        return circuit, [*weights, *((10**each, 1) for each in shifts)], total

    def _valuation(self, assumed: Sequence[int], precision: int, control: Control) -> Valuation:
        if precision not in self._valuations:
            self._valuations[precision] = valuation_of(*self._aligned[:2], precision, control)
        valuation = self._valuations[precision]
        valuation = valuation.assuming(assumed, control) if assumed else valuation
        check(control)
        return valuation

    def _work_out(self, question: Question, assumed: Sequence[int], control: Control) -> Answer:
        goal, shown = question.goal, len(self.pairs)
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
    def __init__(self, formula: Formula, pairs: Sequence[WholePair]) -> None:
        super().__init__(pairs)
        self._formula, self._shown = formula, formula.shown_variables

    def gradient(self, assumed: Sequence[int], precision: int, control: Control) -> Answer:
        """A marginal over its weight. Where that is 0, it takes a count of its own."""
        answer = self.answer(Question("marginals", precision=precision), assumed, control)
        marginals = cast("Sequence[Value]", answer.marginals or [0] * (2 * len(self.pairs)))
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
            slopes.append(slope * self._plain[place].denominator)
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
