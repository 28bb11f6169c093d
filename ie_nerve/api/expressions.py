"""PySAT's Atom, And, Or and the like as a Formula over their own atoms.

PySAT's own clauses number atoms and gates from one pool for the whole process, so they would
count what was built earlier. Here each gate gets a helper variable that the atoms determine, which
leaves the count as it is.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import count, pairwise
from typing import Any

from ie_nerve.api.clause_lists import of_clauses
from ie_nerve.api.pysat_objects import cardinalities_of
from ie_nerve.formula import ceilings
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula

_OPERANDS = {
    "ATOM": (),
    "CNF": (),
    "NEG": ("subformula",),
    "IMPL": ("left", "right"),
    "ITE": ("cond", "cons1", "cons2"),
}


def of_expression(root: Any, variables: int | None) -> Formula:
    """`Atom(7)` has the number 7. Other atoms follow the largest, in the order of appearance."""
    nodes = _operands_first(root)
    atoms = dict.fromkeys(atom for node in nodes for atom in _atoms(node))
    numbered = sorted(atom for atom in atoms if type(atom) is int)
    others = [atom for atom in atoms if type(atom) is not int]
    number = dict(zip(others, count(max(numbered, default=0) + 1))) | {n: n for n in numbered}
    numbers = sorted(number.values())
    if variables is not None:
        if variables < max(numbers, default=0):
            raise InputError(f"variables is {variables}, but the formula has {numbers[-1]}")
        numbers = list(range(1, variables + 1))
    if len(numbers) + len(nodes) > ceilings.VARIABLES:
        raise InputError(f"the formula is past the limit of {ceilings.VARIABLES:,} variables")
    own = Formula(len(numbers), numbers=tuple(numbers))
    encoder = _Encoder({atom: own.own(number[atom]) for atom in atoms}, len(numbers))
    encoder.require(root)
    return replace(
        own,
        variables=encoder.variables,
        clauses=Clauses.of(encoder.clauses),
        xors=Clauses.of(encoder.xors),
        names={own.own(number[atom]): str(atom) for atom in others},
    )


def as_literal(expression: Any) -> tuple[int, int | str] | None:
    """The sign and the number or name of an Atom, or of its negation."""
    sign = 1
    while _kind(expression) == "NEG":
        sign, expression = -sign, expression.subformula
    if _kind(expression) != "ATOM":
        return None
    return sign, expression.object if type(expression.object) is int else str(expression.object)


class _Encoder:
    def __init__(self, atoms: dict[Any, int], variables: int) -> None:
        self.variables = variables
        self.clauses: list[list[int]] = []
        self.xors: list[list[int]] = []
        self._atoms = atoms
        self._literals: dict[int, int] = {}  # By the node's id.

    def require(self, root: Any) -> None:
        """What is a CNF already gets no helper variable."""
        for node in _flattened(root, "AND"):
            if _kind(node) == "CNF":
                self.clauses += self._clauses_of(node)
            elif _kind(node) == "XOR":
                self.xors.append([self._literal(each) for each in node.subformulas])
            else:
                self.clauses.append([self._literal(each) for each in _flattened(node, "OR")])

    def _literal(self, root: Any) -> int:
        for node in _operands_first(root, self._literals):
            operands = [self._literals[id(each)] for each in _operands(node)]
            self._literals[id(node)] = self._gate(node, operands)
        return self._literals[id(root)]

    def _gate(self, node: Any, operands: list[int]) -> int:
        match _kind(node):
            case "ATOM" if isinstance(node.object, bool):
                return self._all([]) if node.object else self._any([])
            case "ATOM":
                return self._atoms[node.object]
            case "CNF":
                return self._all([self._any(clause) for clause in self._clauses_of(node)])
            case "NEG":
                return -operands[0]
            case "AND":
                return self._all(operands)
            case "OR":
                return self._any(operands)
            case "IMPL":
                return self._any([-operands[0], operands[1]])
            case "EQ":
                return -self._any([self._odd(list(pair)) for pair in pairwise(operands)])
            case "XOR":
                return self._odd(operands)
            case "ITE":
                test, then, otherwise = operands
                return self._any([self._all([test, then]), self._all([-test, otherwise])])
        raise InputError(f"PySAT's {type(node).__name__} is not supported")

    def _all(self, literals: list[int]) -> int:
        self.variables += 1
        self.clauses += ([-self.variables, each] for each in literals)
        self.clauses.append([self.variables, *(-each for each in literals)])
        return self.variables

    def _any(self, literals: list[int]) -> int:
        return -self._all([-each for each in literals])

    def _odd(self, literals: list[int]) -> int:
        self.variables += 1
        self.xors.append([-self.variables, *literals])
        return self.variables

    def _clauses_of(self, cnf: Any) -> list[list[int]]:
        atoms = self._atoms
        return [[atoms[x] if x > 0 else -atoms[-x] for x in clause] for clause in cnf.clauses]


def _kind(node: Any) -> str:
    return str(node.type.name)


def _operands(node: Any) -> list[Any]:
    if _kind(node) in _OPERANDS:
        return [getattr(node, name) for name in _OPERANDS[_kind(node)]]
    return list(getattr(node, "subformulas", ()))


def _atoms(node: Any) -> list[Any]:
    if _kind(node) == "CNF":
        if cardinalities_of(node):
            raise InputError("cardinality constraints cannot be counted inside another formula")
        return [abs(literal) for literal in of_clauses(node.clauses).clauses.literals if literal]
    return [node.object] if _kind(node) == "ATOM" and not isinstance(node.object, bool) else []


def _operands_first(root: Any, done: dict[int, int] | None = None) -> list[Any]:
    """Each node once, but for those whose id is in `done`. Formulas can be too deep to recurse."""
    order, seen, stack = [], set(), [(root, False)]
    while stack:
        node, is_ready = stack.pop()
        if is_ready:
            order.append(node)
        elif id(node) not in seen and id(node) not in (done or ()):
            seen.add(id(node))
            stack.append((node, True))
            stack += ((each, False) for each in reversed(_operands(node)))
    return order


def _flattened(root: Any, kind: str) -> list[Any]:
    """The operands of nested gates of one kind, AND or OR."""
    leaves, seen, stack = [], set(), [root]
    while stack:
        node = stack.pop()
        if _kind(node) != kind:
            leaves.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            stack += reversed(node.subformulas)
    return leaves
