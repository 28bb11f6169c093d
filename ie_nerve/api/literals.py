"""The literals and the weights that a caller gives, by number, by name or as PySAT's atoms."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Complex as AnyComplex
from numbers import Rational
from typing import Any, TypeVar

from ie_nerve._native.numbers import decimal_ratio
from ie_nerve.api.pysat_objects import is_expression
from ie_nerve.arithmetic.numbers import Value, over_denominator
from ie_nerve.formula.assumptions import by_name
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.numerals import ExactWeight, of_parts, parse_number
from ie_nerve.formula.weights import Weights, complement
from ie_nerve.nerve.arguments import whole_number

_Number = int | Fraction | Decimal | float | complex | Complex | str
Weight = _Number | tuple[_Number, _Number]  # A pair has that of the opposite literal too.
_Named = Callable[[str], list[int]]
_Form = TypeVar("_Form")


def literals_of(given: Iterable[Any], formula: Formula, place: str) -> list[int]:
    """`place` is the argument that they come from."""
    named = by_name(formula, "show" if place == "only" else place)
    return [literal for each in given for literal in _literals(each, formula, place, named)]


def weights_of(given: Mapping[Any, Weight], formula: Formula) -> Weights:
    """Weights by variable, from weights by literal. The rules are those of `c p weight`."""
    exact = _converted(given, formula, _exactly)
    for literal, lone in list(exact.items()):
        if -literal not in exact:
            exact[-literal] = complement(formula.original(literal), lone, None)
    return {literal: (exact[literal], exact[-literal]) for literal in exact if literal > 0}


def changed_weights(given: Mapping[Any, Weight], formula: Formula) -> dict[int, tuple[Value, int]]:
    """Just those that are given, by literal, each as a numerator and a denominator."""
    return _converted(given, formula, _as_ratio)


def _converted(
    given: Mapping[Any, Weight], formula: Formula, convert: Callable[[_Number], _Form]
) -> dict[int, _Form]:
    if not isinstance(given, Mapping):
        raise TypeError(f"weights must map literals to numbers, not be a {type(given).__name__}")
    converted: dict[int, _Form] = {}
    for literal, weight in _by_literal(given, formula):
        if literal in converted:
            raise InputError(f"weights has a literal twice: {formula.original(literal)}")
        converted[literal] = convert(weight)
    return converted


def _literals(given: Any, formula: Formula, place: str, named: _Named) -> list[int]:
    """One literal, unless it is given by a pattern."""
    sign = 1
    if is_expression(given):
        from ie_nerve.api.expressions import as_literal

        sign, given = as_literal(given) or (sign, given)
    if isinstance(given, str) and (formula.names or formula.opposites):
        return [sign * each for each in named(given)]
    number = whole_number(given, f"a literal in {place}")
    if not (literal := formula.own(number)):
        raise InputError(f"{place} has {number}, but {formula.describe_variables()}")
    return [sign * literal]


def _by_literal(given: Mapping[Any, Weight], formula: Formula) -> Iterator[tuple[int, _Number]]:
    named, present = by_name(formula, "weigh"), formula.weights or {}
    plain = formula.variables if formula.numbers is None else 0
    for key, weight in given.items():
        if not isinstance(weight, (tuple, list)):
            is_own = type(key) is int and 0 < abs(key) <= plain
            yield key if is_own else _literals(key, formula, "weights", named)[0], weight
            continue
        if len(weight) != 2:
            raise TypeError(f"a weight must be a number or a pair of numbers, not {weight!r}")
        # A formula that has been renumbered has its weights under the new numbers.
        if present.get(key) == weight:
            literal = key
        elif key in present and formula.own(key) != key:
            raise InputError(
                f"weights has a new pair for {key}, which is the file's variable "
                f"{formula.original(key)} in the Formula's weights; give each literal its own "
                "weight, by the file's number"
            )
        else:
            literal = _literals(key, formula, "weights", named)[0]
        yield from zip((literal, -literal), weight, strict=True)


def _as_ratio(weight: _Number) -> tuple[Value, int]:
    """A learner gives thousands at every step, so the usual types take no detour."""
    if isinstance(weight, float) and (ratio := decimal_ratio(weight)):
        return ratio
    if type(weight) is Fraction or type(weight) is int:
        return weight.as_integer_ratio()
    return over_denominator(_exactly(weight))


def _exactly(weight: _Number) -> ExactWeight:
    """A float means the decimal that it prints as: 0.1 is 1/10. So do the parts of a complex."""
    if isinstance(weight, Rational):
        return Fraction(int(weight.numerator), int(weight.denominator))
    if not isinstance(weight, AnyComplex | Complex | Decimal | str):
        raise TypeError(f"a weight must be a number, not {weight!r}")
    if isinstance(weight, Complex):
        return of_parts(weight.real, weight.imag)
    return parse_number(str(weight).strip().encode(), None)
