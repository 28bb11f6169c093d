"""Takes cardinality constraints and XORs through the simplification of the clauses beside them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from ie_nerve._native import Control
from ie_nerve._native.reduce import Cnf
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality
from ie_nerve.reduce.cardinalities import normalised
from ie_nerve.reduce.gauss import Parity, solve_for_private
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.xors import as_clauses

if TYPE_CHECKING:
    from ie_nerve.reduce.reduction import Source

_LONGEST_AS_CLAUSES = 2
"""Such an XOR is a unit or an equivalence, which simplification removes."""


class Constraints:
    def __init__(self, source: Source, kept: Collection[int], control: Control) -> None:
        self._true = source.variables + 1
        self._cardinalities = list(source.cardinalities)
        self._parities = [Parity.of(each) for each in source.xors]
        self.solved: dict[int, Parity] = {}
        """The XOR of each variable that Gaussian elimination has solved for."""
        if self._parities:
            self._parities, self.solved = solve_for_private(self._parities, source, kept, control)

    @property
    def units(self) -> Clauses:
        """A solved variable has one value in each model, and so it has when it is fixed."""
        return Clauses.of([variable] for variable in self.solved)

    def simplify_with(self, cnf: Cnf, most_rounds: int) -> None:
        """Applies the clauses' units and equivalences, and hands back what becomes a clause."""
        for rounds_left in reversed(range(most_rounds + 1)):
            if cnf.unsatisfiable:
                self._cardinalities, self._parities = [], []
                return
            self._substitute(memoryview(cnf.representatives()).cast("i"))
            if not (clauses := Clauses.of(self._take_clauses(bool(rounds_left)))):
                return
            cnf.add_clauses(clauses.packed)

    def scopes(self) -> bytes:
        members = (each.members for each in self._parities)
        return Clauses.of((*members, *(each.literals for each in self._cardinalities))).packed

    def added_to(self, parts: list[Problem], numberings: Sequence[Sequence[int]]) -> list[Problem]:
        homes = {
            sign * old: (index, sign * new)
            for index, numbering in enumerate(numberings)
            for new, old in enumerate(numbering, start=1)
            for sign in (1, -1)
        }
        cardinalities: list[list[Cardinality]] = [[] for _ in parts]
        xors: list[list[list[int]]] = [[] for _ in parts]
        for each in self._cardinalities:
            literals = tuple(homes[literal][1] for literal in each.literals)
            cardinalities[homes[each.literals[0]][0]].append(each._replace(literals=literals))
        for parity in self._parities:
            old = parity.literals(min(parity.members))
            xors[homes[old[0]][0]].append([homes[literal][1] for literal in old])
        return [
            part._replace(cardinalities=tuple(own), xors=Clauses.of(own_xors))
            for part, own, own_xors in zip(parts, cardinalities, xors, strict=True)
        ]

    def _substitute(self, representatives: Sequence[int]) -> None:
        def image(literal: int) -> int:
            return representatives[literal] if literal > 0 else -representatives[-literal]

        true = self._true
        self._cardinalities = [
            normalised(each._replace(literals=tuple(map(image, each.literals))), true)
            for each in self._cardinalities
        ]
        for index, (members, odd) in enumerate(self._parities):
            new = Parity.of(map(image, members))
            self._parities[index] = Parity(
                new.members - {true}, (new.odd == odd) != (true in new.members)
            )

    def _take_clauses(self, may_propagate: bool) -> Iterator[Sequence[int]]:
        """Without `may_propagate` it only yields the empty clause, which changes no variable."""
        parities, self._parities = self._parities, []
        for parity in parities:
            if len(parity.members) <= _LONGEST_AS_CLAUSES * may_propagate:
                yield from as_clauses(sorted(parity.members), parity.odd)
            else:
                self._parities.append(parity)
        constraints, self._cardinalities = self._cardinalities, []
        for constraint in constraints:
            literals, coefficients, least, most = constraint
            total = sum(coefficients)
            if least > most:
                yield []
            elif not least and most == total:
                continue
            elif may_propagate and most == total and least <= coefficients[-1]:
                yield literals
            elif may_propagate and not least and total - most <= coefficients[-1]:
                yield [-each for each in literals]
            else:
                self._cardinalities.append(constraint)
                for literal, size in zip(literals, coefficients, strict=True):
                    if may_propagate and (size > most or total - size < least):
                        yield [-literal if size > most else literal]
