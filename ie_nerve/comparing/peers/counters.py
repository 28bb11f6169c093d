"""What each peer can count, how it is handed a formula, and how its answer is read."""

from __future__ import annotations

import marshal
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from ie_nerve.batches.count_text import count_text
from ie_nerve.comparing.answers import Answer, rounded
from ie_nerve.comparing.peers.process import Run, run_limited
from ie_nerve.formula.complex_number import Complex, Exact
from ie_nerve.formula.digits import from_digits
from ie_nerve.formula.formula import Formula
from ie_nerve.formula.numerals import split_complex

_DRIVER = Path(__file__).with_name("driver.py")
_WEIGHT_DIGITS = 40  # More than the 128 bits in which Ganak and d4 compute.


@dataclass(frozen=True)
class Peer:
    """`modes` maps each mode that the peer has to the relative tolerance of its result."""

    package: str
    module: str
    modes: Mapping[str, float]

    @property
    def is_installed(self) -> bool:
        return find_spec(self.module) is not None


PEERS = {
    "ganak": Peer("pyganak", "pyganak", {"mc": 0, "wmc": 1e-9, "pmc": 0, "pwmc": 1e-9}),
    # It prints six digits, and nine of a complex count.
    "d4": Peer("d4solver", "py_d4", {"mc": 0, "wmc": 1e-5, "complex": 1e-7}),
    "tididi": Peer("tididi-cnf", "tididi_cnf", {"mc": 0, "wmc": 1e-9, "pmc": 0, "pwmc": 0}),
}


class PeerInput:
    """One formula, cleaned once for all peers so that no dialect can be misread."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    @cached_property
    def clauses(self) -> list[list[int]]:
        """Without tautologies or repeated literals, or the empty clause, which d4 refuses."""
        if self.formula.variables and () in self.formula.clauses:
            return [[1], [-1]]
        distinct = (dict.fromkeys(clause) for clause in self.formula.clauses)
        return [list(each) for each in distinct if len(set(map(abs, each))) == len(each)]

    @cached_property
    def weights(self) -> list[tuple[int, Exact]]:
        """Of both literals of each variable that has weights and is counted."""
        return [
            entry
            for variable, (plain, negated) in self.formula.counted_weights.items()
            for entry in ((variable, plain), (-variable, negated))
        ]

    @cached_property
    def mode(self) -> str:
        """The formula's, with "complex" in place of "wmc" where a weight is."""
        is_complex = any(weight.imag for _, weight in self.weights)
        return self.formula.mode.replace("wmc", "complex") if is_complex else self.formula.mode

    def dimacs(self, *, directives: bool) -> str:
        formula = self.formula
        lines = [f"p cnf {formula.variables} {len(self.clauses)}"]
        if directives:
            lines.append(f"c t {formula.mode}")
            if formula.shown is not None:
                lines.append(" ".join(["c p show", *map(str, sorted(formula.shown)), "0"]))
            lines += (f"c p weight {each} {count_text(weight)} 0" for each, weight in self.weights)
        lines += (" ".join(map(str, [*clause, 0])) for clause in self.clauses)
        return "\n".join([*lines, ""])


def ask_peer(
    name: str, given: PeerInput, *, seconds: float, memory: int
) -> tuple[Answer, Run | None]:
    """The peer's answer, timed from its import to its count, and the run of its whole process."""
    peer, formula = PEERS[name], given.formula
    if not peer.is_installed:
        note = f"{peer.package} is not installed; install the extra ienerve[peers]"
        return Answer("missing", note=note), None
    if lacking := _lacking(peer, given):
        return Answer("unsupported", note=f"{name} cannot take {lacking}"), None

    with TemporaryDirectory(prefix="ienerve-") as folder:
        _write_input(name, given, Path(folder))
        arguments = [str(_DRIVER), name, given.mode, folder, str(formula.variables)]
        run = run_limited([sys.executable, *arguments], seconds=seconds, memory=memory)
    if run.status != "ok":
        return Answer(run.status, seconds=run.seconds, note=run.note), run
    try:
        text, elapsed = run.stdout.rsplit(maxsplit=1)
        count = parse_any_count(text) * formula.multiplier
        return Answer("ok", count, float(elapsed), peer.modes[given.mode]), run
    except (ValueError, ArithmeticError):
        note = f"no finite count: {run.stdout.partition(' ')[0][:40]!r}"
        return Answer("error", seconds=run.seconds, note=note), run


def parse_count(text: str) -> int | Fraction:
    """A whole number, a fraction or a floating-point number, of any length."""
    if text.isdigit():
        return from_digits(text)
    numerator, _, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))


def parse_any_count(text: str) -> Exact:
    if text.endswith("i"):
        return Complex(*map(parse_count, split_complex(text)))
    return parse_count(text)


def _lacking(peer: Peer, given: PeerInput) -> str | None:
    formula = given.formula
    if formula.terms is not None:
        return "a DNF"
    if formula.circuit:
        return "a circuit"
    if formula.xors:
        return "XOR clauses"
    if formula.cardinalities:
        return "cardinality constraints"
    if formula.mode not in peer.modes:
        return f"the mode {formula.mode}"
    return None if given.mode in peer.modes else "complex weights"


def _write_input(name: str, given: PeerInput, folder: Path) -> None:
    if name == "tididi":
        (folder / "formula.cnf").write_text(given.dimacs(directives=True))
        return
    decimals = []
    for literal, weight in given.weights:
        parts = (weight.real, weight.imag) if given.mode == "complex" else (weight.real,)
        decimals.append((literal, " ".join(f"{rounded(each, _WEIGHT_DIGITS):e}" for each in parts)))
    (folder / "weights").write_bytes(marshal.dumps(decimals))
    if name == "d4":
        (folder / "formula.cnf").write_text(given.dimacs(directives=False))
    else:
        (folder / "clauses").write_bytes(marshal.dumps(given.clauses))
        (folder / "shown").write_bytes(marshal.dumps(sorted(given.formula.shown or ())))
