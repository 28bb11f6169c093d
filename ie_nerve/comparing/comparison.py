"""Our count of one formula beside those of other counters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ie_nerve.comparing.answers import LIMIT_NOTES, Answer, Verdict, judge
from ie_nerve.comparing.enumeration import enumerate_models
from ie_nerve.comparing.peers.counters import PeerInput, ask_peer
from ie_nerve.formula.formula import Formula
from ie_nerve.limits.guard import Guard, Limits
from ie_nerve.limits.machine import memory_share
from ie_nerve.planner.entry import count_formula


class Entry(NamedTuple):
    """`verdict` is against ienerve's answer, and None for that answer itself."""

    counter: str
    answer: Answer
    verdict: Verdict | None


def compare(
    formula: Formula, others: Iterable[str], *, seconds: float, memory: int | None, cap: int
) -> Iterator[Entry]:
    """ienerve's entry, then one for "pysat" or each peer in `others`. Each gets the full limits."""
    memory = memory or memory_share()
    ours = _our_answer(formula, seconds, memory)
    yield Entry("ienerve", ours, None)
    given = PeerInput(formula)
    for counter in others:
        if counter == "pysat":
            answer = enumerate_models(formula, cap=cap, seconds=seconds)
        else:
            answer, _ = ask_peer(counter, given, seconds=seconds, memory=memory)
        yield Entry(counter, answer, judge(ours, answer, formula))


def summarise(entries: Iterable[Entry]) -> Verdict:
    """The verdict on a file. Peers that cannot take it have no say."""
    verdicts = {each.verdict for each in entries if each.answer.status != "unsupported"} - {None}
    if "mismatch" in verdicts:
        return "mismatch"
    return "agree" if verdicts == {"agree"} else "inconclusive"


def _our_answer(formula: Formula, seconds: float, memory: int) -> Answer:
    # One thread, as the others have. Giving up would end the process, and the files still to come.
    guard = Guard(Limits(seconds, memory, threads=1), give_up=lambda _: None)
    outcome = guard.run(lambda: count_formula(formula, control=guard.begin_counting()))
    if outcome and outcome.status == "ok":
        return Answer("ok", outcome.count, guard.seconds)
    status = guard.reached or (outcome.status if outcome else "timeout")
    lower, upper = (outcome.lower, outcome.upper) if outcome else (None, None)
    return Answer(status, None, guard.seconds, lower=lower, upper=upper, note=LIMIT_NOTES[status])
