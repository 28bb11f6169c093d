"""The questions to a compiled formula. Those that its pieces cannot take are worked out afresh."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeVar, cast

from ie_nerve._native import Control
from ie_nerve.arithmetic.numbers import Value
from ie_nerve.arithmetic.rounding import Rounded, Rounding
from ie_nerve.arithmetic.scale import Counts, Scale
from ie_nerve.compiled.answers import Answer, Question, Sampler, check
from ie_nerve.compiled.rows import Block
from ie_nerve.formula.complex_number import Exact
from ie_nerve.formula.formula import Formula
from ie_nerve.planner.entry import count_formula
from ie_nerve.planner.precision import EXACT, first_proven
from ie_nerve.queries.best import Ranked, best_models, check_order, with_weights
from ie_nerve.queries.compiled.cnf import CompiledCnf
from ie_nerve.queries.compiled.forms import Compiled, form_of
from ie_nerve.queries.compiled.weights import Ratio, as_weight
from ie_nerve.queries.marginals import Marginals, marginals_of
from ie_nerve.queries.models import limited_rows, models_of
from ie_nerve.queries.rounded_marginals import Entry, proven_entries, rounded_marginals
from ie_nerve.queries.samples import check_weights, or_refusal, sampler_of
from ie_nerve.queries.sizes import difference_of_sizes, rounded_sizes, sizes_of
from ie_nerve.reduce.dnf import difference

WEIGHT_BITS = 16
"""What a weight is taken to add to an exact number. It only decides when balls are given up."""

_Rounded = TypeVar("_Rounded")


class Case:
    """A compiled formula under some assumptions and changed weights, which are by literal.

    The pieces lack the hidden variables, so under an assumption of one it is not compiled.
    """

    def __init__(
        self,
        compiled: Compiled,
        assumed: Sequence[int],
        changes: Mapping[int, Ratio],
        control: Control,
    ) -> None:
        self._compiled, self._assumed, self._changes = compiled, assumed, changes
        self.control = control
        self._is_compiled = all(abs(each) in compiled.places for each in assumed)
        self._cnfs: dict[bool, list[CompiledCnf]] = {}

    @cached_property
    def formula(self) -> Formula:
        formula = self._compiled.formula
        if self._changes:
            weights = dict(formula.weights or {})
            for literal, ratio in self._changes.items():
                old, new = weights.get(abs(literal), (Fraction(1),) * 2), as_weight(ratio)
                weights[abs(literal)] = (new, old[1]) if literal > 0 else (old[0], new)
            formula = replace(formula, weights=weights)
        return formula.assuming(self._assumed) if self._assumed else formula

    def count(self) -> Exact:
        if not self._is_compiled:
            return cast(Exact, self._counted_afresh(None))
        scale, [count] = self._count(EXACT)
        return scale * count

    def rounded_count(self, digits: int) -> Rounded:
        if not self._is_compiled:
            return cast(Rounded, self._counted_afresh(digits))
        return self._rounded(self._count, digits, Rounding.all_proven)[0]

    def marginals(self, only: Sequence[int]) -> Marginals:
        if not self._is_compiled:
            return marginals_of(self.formula, self.control, only=only)
        return self._marginals(only, EXACT)

    def rounded_marginals(self, only: Sequence[int], digits: int) -> list[Entry]:
        if not self._is_compiled:
            return rounded_marginals(self.formula, digits, self.control, only=only)

        def attempt(precision: int) -> list[Entry] | None:
            found = self._marginals(only, precision)
            return proven_entries(found, digits, self._is_real, self.control)

        return first_proven(attempt, self._exact_bits(), digits)

    def gradient(self) -> Iterator[Exact]:
        """By the weights of 1, -1, 2, -2 and so on, of the shown variables."""
        return self._compiled_anew()._gradient(EXACT).exact()

    def rounded_gradient(self, digits: int) -> list[str | Rounded]:
        case = self._compiled_anew()
        return case._rounded(case._gradient, digits, Rounding.as_texts)

    def sizes(self, counted: Sequence[int]) -> Iterator[Exact]:
        if not self._is_compiled:
            return sizes_of(self.formula, counted, self.control).exact()
        return self._sizes(counted, EXACT).exact()

    def rounded_sizes(self, counted: Sequence[int], digits: int) -> list[Rounded]:
        if not self._is_compiled:
            return rounded_sizes(self.formula, counted, digits, self.control)
        return self._rounded(partial(self._sizes, counted), digits, Rounding.all_proven)

    def sampler(self) -> Sampler:
        """Raises InputError where there is nothing to sample."""
        if not self._has_models:
            return sampler_of(self.formula, self.control)
        check_weights(self.formula)
        return or_refusal(self._answer_of_cnf(Question("samples")).sampler, self.formula)

    def best(self, number: int) -> list[Ranked]:
        if not self._has_models:
            return best_models(self.formula, number, self.control)
        check_order(self.formula)
        ranking = self._answer_of_cnf(Question("best", number=number)).ranking
        return with_weights(ranking, self.formula, number, self.control)

    def models(self, as_rows: bool, limit: int | None) -> Iterator[Block]:
        if not self._has_models or () not in self._compiled.forms:
            return models_of(self.formula, as_rows, limit, self.control)
        lister = self._answer_of_cnf(Question("models")).lister
        rows = lister(self.control) if lister else iter(())
        return limited_rows(rows, len(self._compiled.places), as_rows, limit, self.control)

    @property
    def _has_models(self) -> bool:
        """Whether the pieces have them. Those of a DNF only have the other assignments."""
        return self._is_compiled and self._compiled.formula.terms is None

    @property
    def _literals(self) -> list[int]:
        return list(map(self._compiled.by_place, self._assumed))

    @cached_property
    def _is_real(self) -> bool:
        changed = (numerator for numerator, _ in self._changes.values())
        might_not_be = self._compiled.is_complex or set(map(type, changed)) - {int}
        return not (might_not_be and self.formula.is_complex)

    def _counted_afresh(self, digits: int | None) -> Exact | Rounded:
        found = count_formula(self.formula, control=self.control, digits=digits).found
        if found is None:
            check(self.control)
            raise MemoryError
        return found

    def _compiled_anew(self) -> Case:
        if self._is_compiled:
            return self
        compiled = Compiled(self.formula, {(): form_of(self.formula, self.control)})
        return Case(compiled, (), {}, self.control)

    def _count(self, precision: int) -> Counts:
        scale, answers = self._answers(Question(precision=precision))
        return Counts(scale, difference([cast(Value, each.count)] for each in answers))

    def _marginals(self, only: Sequence[int], precision: int) -> Marginals:
        scale, answers = self._answers(Question("marginals", precision=precision))
        places = self._compiled.places
        found = Marginals.of(scale, answers, len(places))
        if len(only) == len(places):
            return found
        own = [found.by_literal[2 * places[each] - side] for each in only for side in (2, 1)]
        return found._replace(by_literal=own)

    def _gradient(self, precision: int) -> Counts:
        cnfs, literals = self._weighed(needs_all=True), self._literals
        answers = [each.gradient(literals, precision, self.control) for each in cnfs]
        scale = self._scale(cnfs, Question(precision=precision))
        return Counts(scale, Marginals.of(scale, answers, len(self._compiled.places)).by_literal)

    def _sizes(self, counted: Sequence[int], precision: int) -> Counts:
        wanted = set(counted)
        degrees = [(int(each in wanted), 0) for each in self._compiled.places]
        scale, answers = self._answers(Question("sizes", precision=precision, degrees=degrees))
        return Counts(scale, difference_of_sizes(answers, len(counted)))

    def _rounded(
        self,
        find: Callable[[int], Counts],
        digits: int,
        prove: Callable[[Rounding, Sequence[Value]], _Rounded | None],
    ) -> _Rounded:
        def attempt(precision: int) -> _Rounded | None:
            scale, wholes = find(precision)
            return prove(Rounding(scale, digits, self._is_real), wholes)

        return first_proven(attempt, self._exact_bits(), digits)

    def _exact_bits(self) -> int:
        """A guess at the length of an exact answer, which costs no look at the weights."""
        weights = len(self._compiled.formula.weights or ()) + len(self._changes)
        return len(self._compiled.places) + WEIGHT_BITS * weights

    def _weighed(self, needs_all: bool) -> list[CompiledCnf]:
        if needs_all not in self._cnfs:
            self._cnfs[needs_all] = self._compiled.cnfs(self._changes, needs_all, self.control)
        return self._cnfs[needs_all]

    def _scale(self, cnfs: list[CompiledCnf], question: Question) -> Scale:
        scale, multiplier = cnfs[0].scale(question), self._compiled.formula.multiplier
        return scale if multiplier == 1 else scale.times(multiplier)

    def _answers(self, question: Question) -> tuple[Scale, list[Answer]]:
        cnfs = self._weighed(needs_all=False)
        answers = [each.answer(question, self._literals, self.control) for each in cnfs]
        return self._scale(cnfs, question), answers

    def _answer_of_cnf(self, question: Question) -> Answer:
        [cnf] = self._weighed(needs_all=question.goal == "models")
        return cnf.answer(question, self._literals, self.control)
