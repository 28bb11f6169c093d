"""All that can be told promptly about the nerve of a CNF.

The size is estimated first (2.2), and each further fact is worked out only if that is cheap.
A fact that would be too dear is None.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from functools import cache, cached_property
from itertools import islice

from ie_nerve._native import Control
from ie_nerve._native import nerve as kernel
from ie_nerve.formula.formula import Formula
from ie_nerve.nerve import cnf
from ie_nerve.nerve.ac_algorithm import ac_algorithm
from ie_nerve.nerve.factoring import Factoring, OverBudgetError
from ie_nerve.nerve.filtration import Level, filtration
from ie_nerve.nerve.graph import Graph
from ie_nerve.nerve.upgrades import Parities, faces_of, vertical_upgrade
from ie_nerve.nerve.valuation import Valuation
from ie_nerve.rows.ac_row import AcRow
from ie_nerve.rows.polynomial import Polynomial

# Each limit stands for about a second of work at most.
GRAPH_CLAUSES = 5_000
GRAPH_LITERALS = 300_000
ROW_SYMBOLS = 1_000_000
ROWS = 20_000
WALK_CLAUSES = 20_000
WALK_LOG2_FACES = 27
WALK_SECONDS = 3.0  # For when the estimate is far too low.
FACTORING_WORK = 2_000_000
FACTORING_LITERALS = 20_000
FILTRATION_SYMBOLS = 50_000
COUNT_VARIABLES = 1_000_000


class Survey:
    """Facts about the nerve of `formula`, each found when it is first asked for.

    With `unlimited`, none is None unless the walk over the faces runs out of the time or memory of
    `control`. Values of N are given by their exponent: k stands for 2^k.
    """

    def __init__(
        self, formula: Formula, unlimited: bool = False, control: Control | None = None
    ) -> None:
        cnf.require_cnf(formula)
        self.formula = formula
        self.unlimited = unlimited
        self._control = control
        self.clauses = len(formula.clauses)
        self._literals = len(formula.clauses.literals) - self.clauses

    @cached_property
    def log2_estimate(self) -> float:
        """The binary logarithm of the number of faces, roughly."""
        return kernel.estimate_faces(self.formula.variables, self.formula.clauses.packed)

    @cached_property
    def graph(self) -> Graph | None:
        if self.unlimited or (self.clauses <= GRAPH_CLAUSES and self._literals <= GRAPH_LITERALS):
            return cnf.conflict_graph(self.formula.clauses)
        return None

    def rows(self) -> Iterator[AcRow]:
        """The rows of the ac-algorithm, or as many of them as the limits allow."""
        return iter(()) if self.graph is None else islice(ac_algorithm(self.graph), self._most_rows)

    @cached_property
    def row_count(self) -> int | None:
        if self.graph is None:
            return None
        count = sum(1 for _ in self.rows())
        return None if count == self._most_rows else count

    @cached_property
    def face_numbers(self) -> list[int] | None:
        if not self._is_walkable and (sizes := self._factor(with_variables=False)):
            return [sizes[size] for size in range(len(sizes))]
        return None if self._walked is None else cnf.face_numbers(self._walked)

    @property
    def face_count(self) -> int | None:
        return None if self.face_numbers is None else sum(self.face_numbers)

    @cached_property
    def spectrum(self) -> dict[int, Parities] | None:
        census = self._factored_census() or self._walked
        return None if census is None else cnf.spectrum_by_exponent(census, self.formula.variables)

    @cached_property
    def count(self) -> int | None:
        """The number of models by (17), whatever weights or projection the formula has."""
        if self.spectrum is None or not self._allows(self.formula.variables, COUNT_VARIABLES):
            return None
        least = min(self.spectrum)
        scaled = {1 << (exponent - least): each for exponent, each in self.spectrum.items()}
        return vertical_upgrade(scaled) << least

    def terms(self) -> Iterator[tuple[int, int]]:
        """The faces of `rows` with their exponents: the terms of Upgrade B."""
        terms, variables = cnf.terms_of(self.formula), self.formula.variables
        for face in faces_of(self.rows()):
            yield face, cnf.intersection(terms, face, variables).free

    @cached_property
    def levels(self) -> list[Level[int]] | None:
        """The filtration (18), by the sieve of 5.3."""
        faces = self.face_count
        if faces is None or self.row_count is None:
            return None
        if not self._allows(faces * self.clauses, FILTRATION_SYMBOLS):
            return None
        terms, variables = cnf.terms_of(self.formula), self.formula.variables
        exponent = cache(lambda face: cnf.intersection(terms, face, variables).free)
        return list(filtration((each for row in self.rows() for each in row.n_rows()), exponent))

    def _allows(self, size: float, limit: float) -> bool:
        return self.unlimited or size <= limit

    @property
    def _most_rows(self) -> int | None:
        return None if self.unlimited else min(ROWS, ROW_SYMBOLS // (self.clauses + 1))

    @property
    def _is_walkable(self) -> bool:
        return self.clauses <= WALK_CLAUSES and self.log2_estimate <= WALK_LOG2_FACES

    @cached_property
    def _walked(self) -> cnf.Census | None:
        """The census of the native kernel, which visits every face."""
        if not self.unlimited and not self._is_walkable:
            return None
        control = self._control or Control(None if self.unlimited else WALK_SECONDS)
        try:
            return kernel.spectrum(self.formula.variables, self.formula.clauses.packed, control)
        except MemoryError:
            return None

    def _factored_census(self) -> cnf.Census | None:
        if self._is_walkable or self.face_numbers is None:
            return None
        polynomial = self._factor(with_variables=True) or {}
        return {divmod(value, self.clauses + 1): faces for value, faces in polynomial.items()}

    def _factor(self, with_variables: bool) -> Polynomial | None:
        """The polynomial of a nerve that is too large to walk, if it falls into small parts.

        The last digit of an exponent in base h + 1 is a face's size. The digits before it tell how
        many variables the face fixes, if that is asked for.
        """
        if self.clauses > GRAPH_CLAUSES or self._literals > FACTORING_LITERALS or not self.graph:
            return None
        holdings: list[dict[Hashable, int]] = []
        for number, clause in enumerate(self.formula.clauses):
            fixed = clause if with_variables else ()
            holdings.append({("clause", number): 1, **dict.fromkeys(fixed, self.clauses + 1)})
        try:
            factoring = Factoring(self.graph, (), Valuation(holdings), budget=FACTORING_WORK)
            return factoring.polynomial()
        except OverBudgetError:
            return None
