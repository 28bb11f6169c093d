"""A formula that has a circuit. That stays a circuit wherever only units stand beside it."""

from __future__ import annotations

from collections.abc import Callable

from ie_nerve.formula.circuit import StoredCircuit
from ie_nerve.formula.clauses import Clauses
from ie_nerve.reduce.problem import Problem
from ie_nerve.reduce.reduction import Reduction, Source


def reduce_with_circuit(
    stored: StoredCircuit, source: Source, reduce: Callable[[Source], Reduction]
) -> Reduction:
    """The source has all of the formula but its circuit."""
    if (part := _circuit_part(stored, source)) is None:
        return reduce(source.with_circuit(stored))
    return _with_part(reduce(_other_variables(stored, source)), part, _shown(stored, source))


def _circuit_part(stored: StoredCircuit, source: Source) -> Problem | None:
    """The circuit over its shown variables, under the source's units, if that is all it takes."""
    literals = source.clauses.literals
    if source.cardinalities or source.xors or len(literals) % 2:
        return None
    if any(literals[1::2]) or not all(literals[::2]):
        return None
    places = {variable: place for place, variable in enumerate(stored.variables, start=1)}
    units = (each for each in literals[::2] if abs(each) in places)
    assumed = [places[each] if each > 0 else -places[-each] for each in units]
    shown = _shown(stored, source)
    if (circuit := stored.restored().restricted(assumed, [places[v] for v in shown])) is None:
        return None
    # A literal of weight 0 has been ruled out by a unit.
    pairs = (source.weights.get(each, (1, 1)) for each in shown)
    weights = tuple(
        (first or 1, second or 1) if first or second else (0, 0) for first, second in pairs
    )
    is_weighted = any(pair != (1, 1) for pair in weights)
    return Problem(len(shown), Clauses(), weights if is_weighted else None, circuit=circuit)


def _other_variables(stored: StoredCircuit, source: Source) -> Source:
    """Those of the circuit are made true, and so count once."""
    inside = set(stored.variables)
    units = (each for each in source.clauses.literals[::2] if abs(each) not in inside)
    return source._replace(
        clauses=Clauses.of([each] for each in (*units, *inside)),
        weights={v: pair for v, pair in source.weights.items() if v not in inside},
    )


def _with_part(rest: Reduction, part: Problem, shown: list[int]) -> Reduction:
    """Puts the circuit back into the reduction of the other variables."""
    assert part.circuit is not None
    if not part.circuit.has_model or not all(map(any, part.weights or ())):
        return rest._replace(factor=0)
    if not part.variables:
        return rest
    if reconstruction := rest.reconstruction:
        representatives, inside = list(reconstruction.representatives), set(shown)
        for variable in shown:
            representatives[variable] = variable
        reconstruction = reconstruction._replace(
            numberings=[*reconstruction.numberings, shown],
            representatives=representatives,
            clauses=Clauses.of(e for e in reconstruction.clauses if abs(e[0]) not in inside),
        )
    return rest._replace(parts=[*rest.parts, part], reconstruction=reconstruction)


def _shown(stored: StoredCircuit, source: Source) -> list[int]:
    return [each for each in stored.variables if source.shown is None or each in source.shown]
