"""All of the scheduler's policy: which job gets how much work, memory and threads, and why.

A component is worked on in rounds whose effort doubles, so an easy one never pays for a hard one.
Efforts are work counted, in seconds of a typical core. A *share* is a job's work in a round, in
efforts. A job that cannot pause has a *patience* instead: it runs once it foresees no more than so
many efforts. What a kernel does with its work is in the `Tuning` of its engine.
"""

from collections.abc import Callable
from math import inf, pow
from typing import NamedTuple

from ie_nerve.engines.protocol import Task
from ie_nerve.planner.rounds import Round, Slot

# The rounds

FIRST_EFFORT = 3e-4
EFFORT_PER_LITERAL = 2e-7
"""About what it takes to set a kernel up, below which a round would be all overhead."""
GROWTH = 2
"""So the last round is about half of all the work."""
LAST_EFFORT = 1e9
"""Only reached by rounds in which no job can work."""
HEAD_START = 4
"""The engines that read a formula as written begin at so many first efforts. Most end sooner."""
LARGE_EFFORT = 1e-3
"""A component whose first effort is more, and which may be an encoding, is read at once."""
MEMORY_FAILURES = 2
"""After so many a job is left out. The first may be the fault of the others."""


def least_effort(task: Task) -> float:
    return FIRST_EFFORT + EFFORT_PER_LITERAL * task.problem.literal_count


def first_effort_as_written(task: Task) -> float:
    """The SAT solver lists at once. Wide clauses have no circuit to sample or rank by."""
    problem, least = task.problem, least_effort(task)
    is_encoding = problem.is_mostly_hidden and least > LARGE_EFFORT
    is_for_others = task.goal in ("samples", "best") and problem.is_wide
    at_once = is_encoding or task.goal == "models" or is_for_others
    return least if at_once else HEAD_START * least


# The product of components

FIRST_TURN_EFFORT = 0.01
"""Most components need less, and are never put aside."""
SOLVER_SHARE = 0.2
"""For the question whether a waiting component has a model at all, which would end all work."""
WAITING_MEMORY_SHARE = 0.25
"""Once the open components hold so much, the largest is finished first."""

# Preprocessing and encoding

PREPROCESSED_WHEN_FORCED = ("search", "lookahead", "bdd")
"""The others show what they make of the formula as it was given."""
FIRST_PREPROCESSING_SHARE = 2.0
LEAST_PREPROCESSING_SHARE = 0.6
SINKING = 0.7
LEAST_GAIN = 0.02
"""Preprocessing's share sinks by that factor in each round in which the formula shrinks less."""
CONTINUING_GAIN = 0.05
MOST_TURNS = 4
"""While a turn shrinks the formula by so much, another follows at once, up to so many. The engines
would only plan and search a formula that is about to be replaced."""
EARLY_EFFORT = 0.01
EARLY_SHRINKAGE = 0.03
LATE_SHRINKAGE = 0.15
"""Starting again on a smaller formula loses the search's cache and learnt clauses. Early on that is
no loss; later the formula must have shrunk by much."""
ADDITION_SHARE = 0.25
ADDITION_SHRINKS_TO = 0.7
ADDITION_NARROWS_TO = 0.7
"""Bounded variable addition is kept if it leaves at most so much of the literals and the width."""
ENCODING_PATIENCE = 4
LISTING_ENCODING_PATIENCE = 32
"""Cardinality constraints and XORs become clauses too, once writing those is so cheap. The SAT
solver, which is most often the first to find a model, needs them."""
MOST_PARTIAL_SUMS = 500_000
LISTING_PARTIAL_SUMS = 20_000
"""A constraint with more becomes a binary adder. A SAT solver copes with that, a count not."""


def begins_with_preprocessing(further_task: Task) -> bool:
    """A job asks for the marginals of a few variables so that the others can be resolved away."""
    problem, goal, kept, *_ = further_task
    return goal == "marginals" and 2 * len(kept) < problem.shown


# Jobs that cannot pause

PATIENCE = 12
"""About the work of all rounds so far, so a wrong choice costs a small factor."""
FIRST_PATIENCE = 3
"""Propagation often makes the search far cheaper than any estimate, so it gets a try first."""
OUTDATED_PATIENCE = 2
"""For a plan from before preprocessing, which waits until the smaller formula has had more."""
OUTRUN_PATIENCE = 1
"""For a nerve that would not end in time, or long after its bounds have proven the digits."""
WIDE_PATIENCE = 80
"""On wide clauses the other engines seldom get anywhere, so the nerve runs this much sooner."""
NETWORK_COVERAGE = 0.5
NETWORK_PATIENCE = 5
"""Nor do they where so many variables are the entries of factors, as in a Bayesian network."""
XOR_PATIENCE = 100
"""Where XORs are the difficulty, no other engine is likely to end."""
SIMULATION_EFFORT = 0.02
"""Below it, the others count nearly all circuits that are small enough to simulate."""
SIMULATION_PATIENCE = 40
SIMULATION_TRUSTED_EFFORT = 0.1
STRUCTURED_PROGRESS = 0.25
"""A circuit that has resisted so far seldom has a structure for the others, unless the search has
finished so much of it. Nor have they much chance at marginals, which lack the preprocessing that
most counts of circuits live on."""
FILLING_SHARE = 0.25
"""For a small image, which the simulation may fill long before its end."""
OVERRUN = 5
"""Such a job is stopped when it has taken so many times its estimate."""
KEPT_MEMORY_SHARE = 0.05
KEPT_SEARCH_SHARE = 0.2
"""Of the memory. So much each other job keeps meanwhile, and with it its work."""
FORCED_PLANNING_EFFORT = 0.1
"""Beyond it, a forced one runs whatever its estimate."""
HOPELESS_SECONDS = 24 * 3600
"""The user is warned of a forced engine that foresees more."""
PROBING_EFFORT = 0.02
"""Below it, short clauses are counted sooner than their nerve is probed."""
DOUBT = 3
"""The factor by which the nerve's estimate may be off."""
IN_REACH = 1200
"""In efforts. A plan of the tables beyond it is of no use: no order gains a hundredfold."""
ORDERING_SIGHT = 60
LEAST_ORDERING_SHARE = 0.1
UNPLANNED_SHARE = 0.3
"""For the tables' orders, by their forecast in efforts, and once a round has found them none."""
FIRST_ORDER = 2
"""In least efforts. With less, no order is finished, and the next try starts from nothing."""
ORDERING_SHARE = 1 / 12
RIVAL_SHARE = 1 / 30
"""Of the tables' own estimate and of the nerve's. More planning would cost more than it saves."""


def _is_due(round: Round, first_effort: float) -> bool:
    return round.forced or round.effort >= first_effort


def is_worth_keeping(slot: Slot, effort: float) -> bool:
    """Once the component has shrunk. A smaller formula may have the larger treewidth."""
    return slot.job.method == "tables" and slot.seconds < IN_REACH * effort


def kept_bytes(slot: Slot, memory: int) -> int:
    """What a job may go on holding while one runs that cannot pause."""
    return int(memory * (KEPT_SEARCH_SHARE if slot.job.method == "search" else KEPT_MEMORY_SHARE))


def _patience(round: Round, slot: Slot) -> float:
    if slot.is_outdated:
        return OUTDATED_PATIENCE
    if round.forced and round.effort > FORCED_PLANNING_EFFORT:
        return inf
    return FIRST_PATIENCE if round.is_first and not round.task.problem.is_wide else PATIENCE


def _tables_patience(round: Round, slot: Slot) -> float:
    is_network = slot.job.coverage >= NETWORK_COVERAGE
    return _patience(round, slot) * (NETWORK_PATIENCE if is_network else 1)


def _nerve_patience(round: Round, slot: Slot) -> float:
    if not round.forced and _is_outrun(round, slot):
        return OUTRUN_PATIENCE
    is_alone = all(each.seconds == inf for each in round.slots_of("tables"))
    return _patience(round, slot) * (
        WIDE_PATIENCE if is_alone and round.task.problem.is_wide else 1
    )


def _input_finding_work(round: Round, slot: Slot) -> float:
    return _once(GATE_FINDING_SHARE)(round, slot) if _is_due(round, SIMULATION_EFFORT) else 0


def _simulation_patience(round: Round, slot: Slot) -> float:
    resists = (
        round.effort >= SIMULATION_TRUSTED_EFFORT and round.rival_searched < STRUCTURED_PROGRESS
    )
    is_trusted = resists or round.task.goal == "marginals"
    return max(_patience(round, slot), SIMULATION_PATIENCE * is_trusted)


def _nerve_planning(round: Round, _: Slot) -> float:
    return round.effort if round.task.problem.is_wide or _is_due(round, PROBING_EFFORT) else 0


def _tables_planning(round: Round, slot: Slot) -> float:
    if slot.is_outdated:
        return 0
    if round.forced:
        return round.effort
    share = min(1, max(LEAST_ORDERING_SHARE, _in_sight(round, slot, ORDERING_SIGHT)))
    if slot.forecast is None:
        least = FIRST_ORDER * round.least_effort / round.effort
        share = max(least, 1 if round.is_first else UNPLANNED_SHARE)
    rivals = (RIVAL_SHARE * each.seconds for each in round.slots_of("nerve"))
    return min([share * round.effort, *rivals])


# Bounds by pruning the nerve. They come first in a round, since they may end all work.

DIGITS_EFFORT = 0.002
PRUNING_EFFORT = 0.02
"""Where bounds may do for an answer, and where they only serve a limit and the progress bar. Most
components are counted in earlier rounds, and never pay for them."""
QUICK_SECONDS = 0.03
"""Nor do they hold up a job that cannot pause and foresees less than this."""
DIGITS_SHARE = 0.3
LEAST_PRUNING_SHARE = 0.05
"""For the same two cases. A digit takes a few times the work of the last, so little goes far."""
PRUNING_SIGHT = 150
STAKE = 0.015
"""Of the forecast of a job that cannot pause, before that starts."""
ROUND_WORK = 6
"""In efforts, about."""
LAST_SHARES = (0.1, 0.4)
CLOSE_RATIO = 0.9
"""Of the time that is left, once a round may be the last, or of that forecast if it is less. The
second is for bounds with that ratio, and no count that should end in time."""
SPARE_DIGITS_WORK = 2
"""Digits that are only wanted if they are cheap are given up after so much work."""
REVIEWING_WORK = 0.25
"""From here on the bounds of all engines are looked at after each step."""


def review_work(parts: int, variables: int, bits: int) -> float:
    return 2e-4 + 2e-5 * parts + 5e-7 * variables + 3e-9 * pow(bits / 64, 1.6)


def review_allowance(spent: float) -> float:
    return 0.02 + 0.03 * spent


def counting(round: Round) -> list[Slot]:
    """The jobs that work for the count itself."""
    return [each for each in round.slots if not RULES[each.job.method].leads]


def _is_outrun(round: Round, slot: Slot) -> bool:
    """Whether a job that cannot pause should leave the time to the bounds."""
    return any(
        slot.seconds > DOUBT * min(round.available, each.spent + each.seconds)
        for each in round.slots_of("pruning")
    )


def takes_turns(round: Round, slot: Slot) -> bool:
    """A forced nerve keeps its work, and so can go on beside its bounds, an effort at a time."""
    is_far = round.settling_effort < inf and slot.seconds > WIDE_PATIENCE * PATIENCE * round.effort
    return any(round.slots_of("pruning")) and (is_far or _is_outrun(round, slot))


def _due_seconds(round: Round) -> float:
    """The forecast of the job that cannot pause and is about to run, or 0."""
    offers = [each for each in round.slots if RULES[each.job.method].patience and each.forecast]
    if not offers or (slot := min(offers, key=lambda each: each.seconds)).turn:
        return 0
    patience = RULES[slot.job.method].patience
    is_due = patience and slot.seconds <= patience(round, slot) * round.effort
    if not is_due or (round.forced and takes_turns(round, slot)):
        return 0
    return min(slot.seconds, WIDE_PATIENCE * PATIENCE * round.effort)


def _does_pruning_claim(round: Round) -> bool:
    """Whether the searches leave it the other threads, which they would keep between turns."""
    shares = (_in_sight(round, each, PRUNING_SIGHT) for each in round.slots_of("pruning"))
    return max(shares, default=0) >= CLAIMING_SHARE


def _pruning_shares_out(round: Round, slot: Slot) -> bool:
    is_long = slot.turn[-1] >= CLAIMING_SHARE * round.effort
    return is_long or not round.is_crew_busy or _does_pruning_claim(round)


def _pruning_work(round: Round, slot: Slot) -> float:
    due, settles = _due_seconds(round), round.settling_effort < inf
    first_effort = round.settling_effort if settles else PRUNING_EFFORT
    is_last = DOUBT * max(due, ROUND_WORK * round.effort) > round.available
    is_last &= round.task.goal == "count"  # No other answer has bounds to show at a limit.
    if 0 < due < QUICK_SECONDS or not (
        due or is_last or slot.spent or round.effort >= first_effort
    ):
        return 0
    least = (DIGITS_SHARE if settles else LEAST_PRUNING_SHARE) * round.effort
    allowed = max(least, STAKE * due)
    if slot.seconds > 0:
        allowed = max(allowed, _in_sight(round, slot, PRUNING_SIGHT) * round.effort)
    if is_last:
        is_all_there_is = slot.progress > CLOSE_RATIO and not 0 < due < round.available
        allowed = max(allowed, LAST_SHARES[is_all_there_is] * min(round.available, due or inf))
    spent = sum(slot.turn)
    return min(max(least, spent), allowed - spent) if spent < 0.99 * allowed else 0


# The searches

SEARCH_SHARE = 2
"""It wins most of what takes more than a few rounds."""
TREE_SHARE = 0.25
TREE_PROGRESS = 0.05
"""For better tree decompositions, while the search has done too little to mind starting again."""
SHARING_EFFORT = 0.02
"""From this effort on, the searches use the other threads. Their workers take time to set up."""
OFFER_TICKS = 3e4
"""A component is offered to the tables if its search is expected to take so long per variable."""
OFFER_PLANNING_SHARE = 0.2
TAKEN_BELOW = 0.5
"""Of that expectation: the tables plan for the first, and take it if they foresee the second."""
LOOKAHEAD_EFFORT = 0.008
"""Below it, the search that learns is nearly always done first."""
LOOKAHEAD_MEMORY_SHARE = 0.1
"""Its steps are slow, so its cache stays small."""
CLAIMING_SHARE = 1
"""From this share on, a job takes the other threads from the search."""

# Jobs that can pause and foresee their end get more of a round the nearer that is: their *sight*,
# divided by their forecast in efforts.

MOST_SHARE = 12
"""As much as a job that cannot pause gets."""
GIVING_WAY = 3
"""A job that foresees twice the work of a steady one has its sight halved so many times."""
CEDING_SIGHT = 30
CEDED_TO = 0.3
"""Once a steady forecast is within so many efforts, the others keep this part of their shares."""
SEARCH_SIGHT = 80
"""Only while its forecast is steady, since its branches differ widely."""
LOOKAHEAD_SIGHT = 150
PROJECTING_SIGHT = 100
LEAST_LOOKAHEAD_SHARE = 0.08
GROUPS_SIGHT = 200
LEAST_GROUPS_SHARE = 0.15
"""The least shares keep the forecasts fresh, and cost the others little."""
TRAILING_SHARE = 0.1
"""Of the leader's work, for the one of backtracking and sweep whose forecast is worse."""
GROUP_FINDING_SHARE = 2
"""The look for groups cannot pause, and is repeated if it runs out."""
GROUP_FINDING_START = 2
"""In least efforts. What is counted sooner never pays for that look."""
GROUPS_MEMORY_SHARE = 0.5
"""The search over single variables keeps a cache meanwhile."""


def _once(share: float, first_effort: float = 0) -> Callable[[Round, Slot], float]:
    return lambda round, slot: (
        0 if slot.turn or round.effort < first_effort else share * round.effort
    )


def _in_sight(round: Round, slot: Slot, sight: float) -> float:
    """A job that should end after another gets less."""
    sight *= min(1, round.lead / slot.seconds) ** GIVING_WAY if 0 < slot.seconds < inf else 1
    return min(MOST_SHARE, sight * round.effort / max(slot.seconds, round.effort))


def ceding(lead: float, effort: float) -> float:
    """The part of its share that a job keeps beside one that needs only `lead` more work."""
    return CEDED_TO if lead < CEDING_SIGHT * effort else 1


def _search_planning(round: Round, slot: Slot) -> float:
    if slot.progress >= TREE_PROGRESS:
        return 0
    share = TREE_SHARE * ceding(round.lead, round.effort)
    return max(share * round.effort, FIRST_ORDER * round.least_effort)


def _search_work(round: Round, slot: Slot) -> float:
    sight = SEARCH_SIGHT if slot.forecast and slot.forecast.is_steady else 0
    least = SEARCH_SHARE * (1 if slot.seconds == round.lead else ceding(round.lead, round.effort))
    return _once(max(least, _in_sight(round, slot, sight)))(round, slot)


def _search_shares_out(round: Round, _: Slot) -> bool:
    return round.effort >= SHARING_EFFORT and not _does_pruning_claim(round)


def _shares_out_in(sight: float) -> Callable[[Round, Slot], bool]:
    return lambda round, slot: (
        _search_shares_out(round, slot)
        and (round.forced or _in_sight(round, slot, sight) >= CLAIMING_SHARE)
    )


def _lookahead_planning(round: Round, slot: Slot) -> float:
    return round.least_effort if _is_due(round, LOOKAHEAD_EFFORT) and not slot.spent else 0


def _lookahead_work(round: Round, slot: Slot) -> float:
    sight = LOOKAHEAD_SIGHT if slot.job.method == "lookahead" else PROJECTING_SIGHT
    spent, allowed = sum(slot.turn), _in_sight(round, slot, sight) * round.effort
    if not _is_due(round, LOOKAHEAD_EFFORT) or (spent and spent >= allowed):
        return 0
    return max(LEAST_LOOKAHEAD_SHARE * round.effort, spent / 2)


def _projection_work(round: Round, slot: Slot) -> float:
    if slot.forecast is None:
        return 0 if slot.turn else round.least_effort
    spent, allowed = sum(slot.turn), _in_sight(round, slot, PROJECTING_SIGHT) * round.effort
    return 0 if spent >= allowed else max(LEAST_LOOKAHEAD_SHARE * round.effort, spent)


def _group_finding_work(round: Round, slot: Slot) -> float:
    return _once(GROUP_FINDING_SHARE, GROUP_FINDING_START * round.least_effort)(round, slot)


def _groups_work(round: Round, slot: Slot) -> float:
    both = list(round.slots_of("backtrack over groups", "sweep over groups"))
    leader, trailing = min(both, key=lambda e: e.seconds), min(both, key=lambda e: e.spent)
    trailing_share = TRAILING_SHARE * ceding(round.lead, round.effort)
    due = trailing if trailing.spent <= trailing_share * leader.spent else leader
    spent = sum(sum(each.turn) for each in both)
    if slot is not due or (
        spent and spent >= _in_sight(round, leader, GROUPS_SIGHT) * round.effort
    ):
        return 0
    growth = 0.25 if slot is leader else trailing_share
    return max(LEAST_GROUPS_SHARE * round.effort, growth * spent)


# BDDs

GATE_FINDING_SHARE = 0.5
HIDDEN_GATE_FINDING_SHARE = 4
"""The second is for formulas whose variables are mostly hidden, as those of an encoding are."""
ENCODING_SHARE = 12
"""Where most variables encode constraints, other engines seldom get anywhere."""
TRUSTED_EFFORT = 0.5
"""Beyond it, an encoding that is still not counted only gets a circuit's share."""
CIRCUIT_SHARE = 0.25
"""Where many variables are gates, the search often does as well or better."""
HOPEFUL_SHARE = 1
"""The same once most of the gates have their BDDs."""
BDD_SIGHT = 100
"""For many blocks, and for factors whose combination has a known most of steps."""
FIRST_BLOCKS_SHARE = 1
"""Enough to see at what pace many small blocks are built."""
CIRCUIT_EFFORT = 0.01
"""Below it, circuits are left to the others, and nobody looks for their adders."""
RESTART_SHARE = 0.4
"""Of all that, for a new order in each round. The rest goes to one attempt that lasts."""
ELIMINATION_SHARES = (0.05, 0.05, 0.05, 0.2)
"""For so many orders of plain elimination, whose cost varies by far and cannot be foreseen."""
SIFTING_SHARE = 0.3
SIFTING_EFFORT = 0.01
"""For one more that reorders as it goes. Below that effort it would not come to reordering."""
STUCK_HIDDEN = 0.45
STUCK_SHARE = 0.3
"""With that part of the hidden variables left, all eliminations get only this much work."""
BDD_MEMORY_SHARE = 0.4
"""A lasting attempt and a restart are alive together, beside the search's cache."""

# XORs

CHARACTERS_SHARE = 4
"""A signed count is no harder than a plain one, and the XORs stop the other engines."""
XOR_TRUSTED_EFFORT = 0.04
"""Beyond it, the BDDs get less of a round the more of the formula is no XOR."""


def _gate_finding_work(round: Round, slot: Slot) -> float:
    is_hidden = round.task.problem.is_mostly_hidden
    return _once(HIDDEN_GATE_FINDING_SHARE if is_hidden else GATE_FINDING_SHARE)(round, slot)


def _closer_look_work(round: Round, slot: Slot) -> float:
    return _gate_finding_work(round, slot) if round.effort >= CIRCUIT_EFFORT else 0


def _counter_recovery_work(round: Round, slot: Slot) -> float:
    """It begins as the look for gates, within that one's turn."""
    share = ENCODING_SHARE if round.effort <= TRUSTED_EFFORT else HIDDEN_GATE_FINDING_SHARE
    return share * round.effort - sum(slot.turn) if len(slot.turn) < 2 else 0


def _bdd_work(lasting: str, part: float) -> Callable[[Round, Slot], float]:
    def work(round: Round, slot: Slot) -> float:
        effort = max(slot.job.coverage**2 * round.effort, min(round.effort, XOR_TRUSTED_EFFORT))
        if spent := sum(slot.turn):
            allowed = _in_sight(round, slot, BDD_SIGHT) * effort
            return min(spent, allowed - spent) if allowed > 1.2 * spent else 0
        if lasting == "bdd of an encoding" and effort <= TRUSTED_EFFORT:
            return part * ENCODING_SHARE * effort
        if slot.job.method == "bdd of blocks" and not slot.spent:
            return FIRST_BLOCKS_SHARE * effort
        is_hopeful = any(each.progress > 0.5 for each in round.slots_of(lasting))
        share = (HOPEFUL_SHARE if is_hopeful else CIRCUIT_SHARE) * ceding(round.lead, round.effort)
        return part * share * effort if _is_due(round, CIRCUIT_EFFORT) else 0

    return work


def _elimination_effort(round: Round) -> float:
    problem, lasting = round.task.problem, next(round.slots_of("bdd elimination"), None)
    left = (1 - lasting.progress) * (len(problem.clauses) + problem.hidden) if lasting else inf
    has_begun = lasting is None or lasting.spent > sum(lasting.turn)
    return round.effort * (STUCK_SHARE if has_begun and left > STUCK_HIDDEN * problem.hidden else 1)


def _elimination_restart_work(round: Round, slot: Slot) -> float:
    shares = ELIMINATION_SHARES[len(slot.turn) :]
    return shares[0] * _elimination_effort(round) if shares else 0


def _sifting_work(round: Round, slot: Slot) -> float:
    is_due = round.effort >= SIFTING_EFFORT and not slot.turn
    return SIFTING_SHARE * _elimination_effort(round) if is_due else 0


# Samples, models and best models without a count

REJECTION_SHARE = 0.5
REJECTION_HITS = 12
"""Once the trials have found so many models, a thousand cost little more than the rounds have."""
LISTING_SHARE = 16
"""One model is nearly always found long before a circuit of all of them."""
CORES_SHARE = 0.5
WIDE_CORES_SHARE = 8
"""For core-guided MaxSAT. It wins where no circuit is small, as that of wide clauses never is."""


def _cores_work(round: Round, slot: Slot) -> float:
    return _once(WIDE_CORES_SHARE if round.task.problem.is_wide else CORES_SHARE)(round, slot)


# The fall-backs, which ask the whole planner again and again

FALLBACK_EFFORT = 0.015
"""Most components are done with less, and never pay for a look at an answer by counts."""
FALLBACK_SHARE = 0.125
FALLBACK_SIGHT = 30
"""Only counts that are far quicker than any backward pass are of use."""
SAMPLE_PRICE = 5.0
"""In counts. Self-reduction takes many for each sample, so it waits until it has had that work."""
BRANCH_PATIENCE = 4.0
"""In counts. A branch of it is split further unless so much work finds it a sampler."""
BATCHES_SHARE = 0.5
BATCHES_SIGHT = 100
"""Where preprocessing wins the count, batches are the only hope for its marginals."""
BATCH_PATIENCE = 6.0
"""In counts. A batch of variables that takes more is halved."""
LEAST_BATCH_PATIENCE = 0.05
"""In work. Where preprocessing alone finds the count, a few counts are too little for any batch."""
DEAR_BATCH = 2.0
"""Once a batch costs so many times the least work per marginal, all later ones are smaller."""
RECOUNT_EFFORT = 0.5
WIDE_RECOUNT_EFFORT = 0.05
"""Up to this effort, a formula for many questions gets its circuit even if a count is far cheaper.
Wide clauses seldom have a small one."""


def _batches_work(round: Round, slot: Slot) -> float:
    return _once(max(BATCHES_SHARE, _in_sight(round, slot, BATCHES_SIGHT)))(round, slot)


def _by_counts_work(round: Round, slot: Slot) -> float:
    share = max(FALLBACK_SHARE, _in_sight(round, slot, FALLBACK_SIGHT))
    return _once(share, FALLBACK_EFFORT)(round, slot)


def _recount_work(round: Round, slot: Slot) -> float:
    first = WIDE_RECOUNT_EFFORT if round.task.problem.is_wide else RECOUNT_EFFORT
    return _once(2 * FALLBACK_SHARE, first)(round, slot)


# Estimates

QUICK_EFFORT = 0.02
"""What rounds of up to this effort count is never estimated."""
UNION_EFFORT = 1e-7
"""Over the squared error, the same for a DNF: its trials then take far longer than such rounds."""
REFUSING_EFFORT = 1
"""And for negative and complex weights, which are refused after it."""
HINTING_EFFORT = 1
"""From this effort on, or at a limit, the user hears that ApproxMC is missed."""
CORE_SHARE = 4
"""For preprocessing what is to be estimated, which makes every trial cheaper."""
TRIALS_SHARE = 1
TRIALS_SIGHT = 400
HOPEFUL_TRIALS_SHARE = 30
"""Trials that should end within so many efforts get most of each round."""
RELAXING_SHARE = 0.5
"""For each count of a relaxation, while the trials have no such prospect."""
HASHING_SHARE = 30
"""On the clock, about six times all else. Where ApproxMC works, little else does."""


def _are_trials_hopeful(round: Round) -> bool:
    return any(each.seconds < TRIALS_SIGHT * round.effort for each in round.slots_of("trials"))


def _relaxing(round: Round, slot: Slot) -> float:
    return RELAXING_SHARE * round.effort if slot.spent and not _are_trials_hopeful(round) else 0


def _trials_work(round: Round, slot: Slot) -> float:
    shares = (TRIALS_SHARE, HOPEFUL_TRIALS_SHARE * _are_trials_hopeful(round), 0)
    return shares[len(slot.turn)] * round.effort


def _hashing_work(round: Round, slot: Slot) -> float:
    return 0 if _are_trials_hopeful(round) else _once(HASHING_SHARE)(round, slot)


def _always(_round: Round, _slot: Slot) -> bool:
    return True


class Rule(NamedTuple):
    """How the scheduler treats one kind of job."""

    work: Callable[[Round, Slot], float] = lambda *_: 0
    """Its next slice in this round. It is asked again until that is 0 for all jobs."""
    planning: Callable[[Round, Slot], float] = lambda *_: 0
    patience: Callable[[Round, Slot], float] | None = None
    """For a job that cannot pause. Of those, only the one with the best forecast runs."""
    memory: float = 1
    """Its part of what the others leave."""
    shares_out: Callable[[Round, Slot], bool] = lambda *_: False
    """Whether it takes the further threads."""
    leads: bool = False
    """Whether it goes before all others, even before their planning."""


RULES = {
    "nerve": Rule(planning=_nerve_planning, patience=_nerve_patience, shares_out=_always),
    "pruning": Rule(_pruning_work, memory=0.5, shares_out=_pruning_shares_out, leads=True),
    "tables": Rule(planning=_tables_planning, patience=_tables_patience, shares_out=_always),
    "search": Rule(_search_work, _search_planning, shares_out=_search_shares_out),
    "lookahead": Rule(
        _lookahead_work,
        _lookahead_planning,
        None,
        LOOKAHEAD_MEMORY_SHARE,
        _shares_out_in(LOOKAHEAD_SIGHT),
    ),
    "projecting lookahead": Rule(_lookahead_work, _lookahead_planning, memory=GROUPS_MEMORY_SHARE),
    "find groups": Rule(_group_finding_work),
    "backtrack over groups": Rule(
        _groups_work, memory=GROUPS_MEMORY_SHARE, shares_out=_shares_out_in(GROUPS_SIGHT)
    ),
    "sweep over groups": Rule(_groups_work, memory=GROUPS_MEMORY_SHARE),
    "projection": Rule(_projection_work, memory=GROUPS_MEMORY_SHARE),
    "find gates": Rule(_gate_finding_work),
    "look closer at gates": Rule(_closer_look_work),
    "recover counters": Rule(_counter_recovery_work),
    **{
        lasting + variant: Rule(_bdd_work(lasting, part), memory=BDD_MEMORY_SHARE)
        for lasting in ("bdd of an encoding", "bdd of a circuit", "bdd of blocks")
        for variant, part in (("", 1 - RESTART_SHARE), (" restarts", RESTART_SHARE))
    },
    "open elimination": Rule(_once(ELIMINATION_SHARES[0])),
    "bdd elimination": Rule(_sifting_work, memory=BDD_MEMORY_SHARE),
    "bdd elimination restarts": Rule(_elimination_restart_work, memory=BDD_MEMORY_SHARE),
    "find inputs": Rule(_input_finding_work),
    "simulation": Rule(
        planning=_once(FILLING_SHARE), patience=_simulation_patience, shares_out=_always
    ),
    "solve xors": Rule(_once(XOR_PATIENCE)),
    "affine space": Rule(planning=_once(1), patience=lambda *_: XOR_PATIENCE),
    "characters": Rule(_once(CHARACTERS_SHARE)),
    "list affine space": Rule(_once(LISTING_SHARE)),
    "list by solver": Rule(_once(LISTING_SHARE)),
    "first models": Rule(_once(LISTING_SHARE)),
    "core-guided": Rule(_cores_work),
    "rejection": Rule(_once(REJECTION_SHARE)),
    "batches": Rule(_batches_work),
    "marginals by counts": Rule(_by_counts_work),
    "samples by counts": Rule(_by_counts_work),
    "sizes by counts": Rule(_by_counts_work),
    "count in place of a circuit": Rule(_recount_work),
    "find core": Rule(_once(CORE_SHARE)),
    "trials": Rule(_trials_work, _relaxing),
    "hashing": Rule(_hashing_work, memory=0.5),
}
"""By `Job.method`."""
