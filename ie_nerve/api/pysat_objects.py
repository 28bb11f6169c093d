"""PySAT's objects as formulas. They are recognised without importing PySAT."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

from ie_nerve.api.clause_lists import checked_literals, of_clauses
from ie_nerve.formula.cardinalities import constraint
from ie_nerve.formula.clauses import Clauses
from ie_nerve.formula.directives import Directives, split_keyword
from ie_nerve.formula.errors import InputError, Notes
from ie_nerve.formula.formula import Cardinality, Formula
from ie_nerve.formula.header import parse_header
from ie_nerve.formula.variables import occurring
from ie_nerve.nerve.arguments import whole_number


def is_expression(source: object) -> bool:
    """Whether it is an Atom, And, Or and so on. In PySAT a CNF is of that family too."""
    family = getattr(sys.modules.get("pysat.formula"), "Formula", None)
    return family is not None and isinstance(source, family) and not hasattr(source, "nv")


def of_container(source: Any, mode: str | None, notes: Notes, shows: bool) -> Formula:
    """A CNF, CNFPlus, WCNF or WCNFPlus, with what its comments say."""
    if getattr(source, "soft", None):
        raise InputError("soft clauses cannot be counted; pass the hard ones as a list")
    formula = of_clauses(source.hard if hasattr(source, "hard") else source.clauses)
    if limits := cardinalities_of(source):
        formula = replace(formula, cardinalities=limits)
        formula = replace(formula, variables=max(occurring(formula), default=0))
    formula = replace(formula, variables=max(formula.variables, source.nv))
    if not (comments := getattr(source, "comments", None)):
        return formula
    try:
        return _with_comments(formula, comments, mode, notes, shows)
    except InputError as error:
        error.file = "comments"
        raise


def cardinalities_of(source: Any) -> tuple[Cardinality, ...]:
    """PySAT stores each as [literals, bound] or [literals, bound, coefficients], for "at most"."""
    found = []
    for number, entry in enumerate(getattr(source, "atmosts", getattr(source, "atms", ())), 1):
        place = f"constraint {number}"
        literals = checked_literals(entry[0], place)
        given = entry[2] if len(entry) > 2 else [1] * len(literals)
        if len(given) != len(literals):
            raise InputError(f"{place} has {len(literals)} literals, but {len(given)} weights")
        coefficients = [whole_number(each, f"a weight in {place}") for each in given]
        bound = whole_number(entry[1], f"the bound of {place}")
        found.append(constraint(zip(coefficients, literals, strict=True), "<=", bound))
    return tuple(found)


def _with_comments(
    formula: Formula, comments: list[str], mode: str | None, notes: Notes, shows: bool
) -> Formula:
    directives, header = Directives(notes), None
    for number, line in enumerate("\n".join(comments).encode(errors="replace").splitlines(), 1):
        keyword, rest = split_keyword(line)
        directives.add_line(keyword, rest, number)
        if keyword == b"c":
            directives.add_names(rest)
        elif keyword == b"p":  # PySAT keeps any header but `p cnf` as a comment.
            header = parse_header(rest.split(), number)
            formula = replace(formula, variables=max(formula.variables, header.variables))
    if header and header.kind == "dnf":
        formula = replace(formula, clauses=Clauses(), terms=formula.clauses)
    return directives.apply(formula, header, None, mode, shows)
