"""Exact model counting by inclusion-exclusion over the nerve.

The names in `__all__` are the public interface. Each is imported on first use, so that the command
line pays for none of them.

>>> import ie_nerve
>>> ie_nerve.count([[1, -2], [2, 3]])
4
"""

TYPE_CHECKING = False  # Importing `typing` for this would slow the command down.
if TYPE_CHECKING:
    from ie_nerve.api.answers import Marginal, WeightedModel
    from ie_nerve.api.compiled import CompiledFormula, load
    from ie_nerve.api.counting import count
    from ie_nerve.api.estimates import Estimate, estimate
    from ie_nerve.api.limits import LimitError
    from ie_nerve.api.nerves import nerve_of, spectrum
    from ie_nerve.api.questions import best, compile, marginals, models, sample, sizes
    from ie_nerve.formula.complex_number import Complex
    from ie_nerve.formula.dimacs import read_formula
    from ie_nerve.formula.errors import InputError
    from ie_nerve.formula.formula import Formula
    from ie_nerve.nerve.user_problem import Nerve

__all__ = [
    "CompiledFormula",
    "Complex",
    "Estimate",
    "Formula",
    "InputError",
    "LimitError",
    "Marginal",
    "Nerve",
    "WeightedModel",
    "best",
    "compile",
    "count",
    "estimate",
    "load",
    "marginals",
    "models",
    "nerve_of",
    "read_formula",
    "sample",
    "sizes",
    "spectrum",
]

_HOMES = {
    "CompiledFormula": "api.compiled",
    "Complex": "formula.complex_number",
    "Estimate": "api.estimates",
    "Formula": "formula.formula",
    "InputError": "formula.errors",
    "LimitError": "api.limits",
    "Marginal": "api.answers",
    "Nerve": "nerve.user_problem",
    "WeightedModel": "api.answers",
    "best": "api.questions",
    "compile": "api.questions",
    "count": "api.counting",
    "estimate": "api.estimates",
    "load": "api.compiled",
    "marginals": "api.questions",
    "models": "api.questions",
    "nerve_of": "api.nerves",
    "read_formula": "formula.dimacs",
    "sample": "api.questions",
    "sizes": "api.questions",
    "spectrum": "api.nerves",
}

if not TYPE_CHECKING:  # Hidden from type checkers, which would else accept any misspelt name.

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__():
        return sorted({*globals(), *__all__})
