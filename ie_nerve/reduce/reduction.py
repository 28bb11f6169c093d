"""From a formula to the problems that engines take: simplified, split, with whole weights."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, NamedTuple

from ie_nerve._native import Control, reduce
from ie_nerve.arithmetic.numbers import Value, product_of
from ie_nerve.arithmetic.scale import Scale
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.weights import WholeWeights, forced_by_zeros, whole_weights

if TYPE_CHECKING:
    from ie_nerve.formula.circuit import StoredCircuit
    from ie_nerve.reduce.constraints import Constraints
    from ie_nerve.reduce.reconstruction import Reconstruction


class Tuning(NamedTuple):
    """Simplification runs on every formula, so it must stay near linear."""

    merging_rounds: int = 8
    """Merging equivalent literals can expose new ones without end."""
    subsumption_steps: int = 200_000
    """Enough to finish on a small formula."""
    subsumption_steps_per_literal: int = 3
    gathered_size: int = 10
    """Components of up to so many variables cost less to count together than to plan one by one."""
    largest_gathering: int = 2048
    """Beyond so many variables, the long numbers of a gathering cost more than planning does."""


TUNING = Tuning()


class Reduction(NamedTuple):
    """The count is `factor` times the counts of the `parts`, which come smallest first.

    There is a reconstruction only if it was asked for. The free variables are then a part without
    constraints, and not in the factor, which is 0 only if there is no model.
    """

    factor: Value
    parts: list[Problem]
    reconstruction: Reconstruction | None = None


class Source(NamedTuple):
    """What simplification takes: any constraints, and whole weights of shown variables."""

    variables: int
    clauses: Clauses
    weights: dict[int, tuple[Value, Value]]
    shown: Collection[int] | None
    cardinalities: tuple[Cardinality, ...]
    xors: Clauses

    @classmethod
    def of(cls, problem: Problem) -> Source:
        weights = dict(enumerate(problem.weights or (), start=1))
        shown = range(1, problem.shown + 1) if problem.hidden else None
        return cls(
            problem.variables, problem.clauses, weights, shown, problem.cardinalities, problem.xors
        )

    @classmethod
    def of_formula(cls, cnf: Formula, weights: dict[int, tuple[Value, Value]]) -> Source:
        """Of all but its circuit."""
        return cls(cnf.variables, cnf.clauses, weights, cnf.shown, cnf.cardinalities, cnf.xors)

    def with_circuit(self, circuit: StoredCircuit) -> Source:
        """As further clauses, with a hidden variable for each gate."""
        variables, clauses = circuit.as_clauses(self.variables)
        shown = range(1, self.variables + 1) if self.shown is None else self.shown
        return self._replace(variables=variables, clauses=self.clauses + clauses, shown=shown)

    def simplified(self, kept: Iterable[int], tuning: Tuning, record: bool) -> reduce.Cnf:
        """Its clauses alone."""
        packed = self.clauses.packed
        return reduce.Cnf(self.variables, packed, self.weights, self.shown, kept, tuning, record)


def reduce_formula(
    formula: Formula,
    control: Control,
    tuning: Tuning = TUNING,
    record: bool = False,
    kept: Collection[int] = (),
    whole: WholeWeights | None = None,
) -> tuple[Scale, Reduction]:
    """A scale and a reduction whose product is the count of any formula but a DNF.

    A literal of weight 0 is taken to be false. Each `kept` variable stays equal to some literal.
    `whole` are the formula's weights, where the caller has them already or wants them as balls.
    """
    scale, weights, _ = whole or whole_weights(formula)
    source = Source.of_formula(formula.assuming(forced_by_zeros(weights)), weights)
    if formula.circuit is None:
        return scale, reduce_source(source, control, tuning, record, kept)
    from ie_nerve.reduce.circuits import reduce_with_circuit

    return scale, reduce_with_circuit(
        formula.circuit, source, lambda own: reduce_source(own, control, tuning, record, kept)
    )


def reduce_source(
    source: Source,
    control: Control,
    tuning: Tuning = TUNING,
    record: bool = False,
    kept: Collection[int] = (),
) -> Reduction:
    if not source.cardinalities and not source.xors:
        return split(source.simplified((), tuning, record), record)
    from ie_nerve.reduce.constraints import Constraints

    constraints = Constraints(source, kept, control)
    cnf = source._replace(clauses=source.clauses + constraints.units).simplified((), tuning, True)
    constraints.simplify_with(cnf, tuning.merging_rounds)
    return split(cnf, record, constraints)


def split(cnf: reduce.Cnf, record: bool, constraints: Constraints | None = None) -> Reduction:
    """The components of simplified clauses, each with its share of the further constraints."""
    doublings, factors, found, packed = cnf.split(
        constraints.scopes() if constraints else b"", record
    )
    parts = list(map(Problem.from_kernel, found))
    numberings = [memoryview(each).cast("i") for each in packed]
    if constraints and parts:
        parts = constraints.added_to(parts, numberings)
    order = [index for index, part in enumerate(parts) if part.variables]
    order.sort(key=lambda index: (len(found[index][1]), parts[index].has_constraints))
    reduction = Reduction(product_of(factors) << doublings, [parts[index] for index in order])
    if not record:
        return reduction
    from ie_nerve.reduce.reconstruction import Reconstruction

    representatives = memoryview(bytearray(cnf.representatives())).cast("i")
    solved = constraints.solved if constraints else {}
    for variable in solved:
        representatives[variable] = 0
    return reduction._replace(
        reconstruction=Reconstruction(
            len(representatives) - 1,
            [numberings[index][: parts[index].shown] for index in order],
            representatives,
            Clauses(cnf.stack()),
            Clauses.of(parity.literals(variable) for variable, parity in solved.items()),
        )
    )


def clause_lengths(problem: Problem) -> dict[int, int]:
    """How many clauses there are of each length."""
    return reduce.clause_lengths(problem.variables, problem.clauses.packed)
