"""Wherever an allocation fails, that is the memory limit: no crash, and no wrong answer."""

import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import pytest
from processes import dimacs, ienerve

from ie_nerve.limits.out_of_memory import is_lack_of_memory

pytestmark = pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc" or "LD_PRELOAD" in os.environ, reason="needs glibc's malloc"
)

HERE = Path(__file__).parent
DATA = HERE.parent.parent / "data"

# Asks a question again and again, in a child process each time, with a later allocation failing.
# The code in its argument defines `ask`, and perhaps another `judge`.
SWEEP = """
import collections, ctypes, gc, json, os, sys, types
import ie_nerve
from ie_nerve.limits.guard import Guard, Limits

judge = lambda found, expected: "right" if found == expected else "wrong"
exec(sys.argv[1])
fail_after = ctypes.PyDLL(None).fail_after
fail_after.argtypes, fail_after.restype = [ctypes.c_long], ctypes.c_long
ask(), fail_after(-1)
expected, total = ask(), -fail_after(-1)

# These Pythons free a function's code if they cannot allocate the function, and crash on its next
# use. A further reference to all code makes up for that, so that any crash here is ours.
if sys.version_info[:2] in ((3, 12), (3, 13)):
    codes = [each.__code__ for each in gc.get_objects() if type(each) is types.FunctionType]
    for code in codes:
        codes += [each for each in code.co_consts if type(each) is types.CodeType]

def attempt(number):
    try:
        fail_after(number)
        found = ask()
    except ie_nerve.LimitError as limit:
        return limit.status
    finally:
        try:
            fail_after(-1)
        except ctypes.ArgumentError:  # The question is answered, and the failure fell on this call.
            pass
    return judge(found, expected)

ENDS, tally = ["right", "recovered", "wrong", "memory", "fatal"], collections.Counter()
for number in range(0, total - 20, 1 + total // 400):
    if not (child := os.fork()):
        guard = Guard(Limits(memory=1 << 40), lambda _: os._exit(10 + ENDS.index("fatal")))
        os._exit(10 + ENDS.index(guard.run(lambda: attempt(number)) or guard.reached))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    tally[ENDS[status - 10] if status >= 10 else f"status {status} at {number}"] += 1
print(json.dumps(tally))
"""


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("failing") / "malloc.so"
    subprocess.run(["c++", "-shared", "-fPIC", HERE / "failing_malloc.cpp", "-o", path], check=True)
    return str(path)


def sweep(library, allocator, code):
    """How often each end was seen."""
    environment = os.environ | {"LD_PRELOAD": library, "PYTHONMALLOC": allocator}
    command = [sys.executable, "-c", SWEEP, code]
    return json.loads(subprocess.check_output(command, env=environment))


# With Python's own allocator nearly all calls of malloc are the kernels'.
@pytest.mark.parametrize(
    ("allocator", "file", "question", "seen"),
    [
        ("pymalloc", "cubes.dnf", "count(formula, engine='nerve', jobs=1)", "memory"),
        ("pymalloc", "sparse.cnf", "count(formula, engine='nerve', jobs=1)", "memory"),
        ("pymalloc", "features.cnf", "count(formula, engine='bdd', jobs=1)", "fatal"),
        ("malloc", "features.cnf", "marginals(formula, jobs=1)", "memory"),
        ("pymalloc", "network.cnf", "best(formula, 3, jobs=1)", "memory"),
        ("pymalloc", "features.cnf", "sizes(formula, jobs=1)", "memory"),
        ("malloc", "xor.cnf", "count(formula, assume=next(ie_nerve.models(formula)))", "memory"),
    ],
)
def test_each_allocation_in_turn(library, allocator, file, question, seen):
    code = f"formula = ie_nerve.read_formula({str(DATA / file)!r})\n"
    tally = sweep(library, allocator, f"{code}ask = lambda: ie_nerve.{question}")
    assert seen in tally and set(tally) <= {"right", "memory", "fatal"}


# No exact count is in reach, so only a pruned walk that starts again can give the digits.
EARLY_DIGITS = """
from fractions import Fraction
from random import Random
from ie_nerve.planner.entry import count_formula
from ie_nerve.formula.clauses import Clauses

random = Random(1)
terms = Clauses.of(random.sample(range(1, 101), random.randint(2, 4)) for _ in range(300))
weights = {each: (Fraction(each, 10**4), 1 - Fraction(each, 10**4)) for each in range(1, 101)}
formula = ie_nerve.Formula(100, terms=terms, weights=weights)
finer = count_formula(formula, "nerve", digits=9).count
ask = lambda: count_formula(formula, "nerve", digits=6)

def judge(found, _):
    if found.count is None:
        return found.status if found.lower is None or found.lower < finer < found.upper else "wrong"
    if not 0.001 < finer < 0.01 or abs(found.count - finer) > 1.001e-8:
        return "wrong"
    return "recovered" if any("out of memory" in each.result for each in found.steps) else "right"
"""


def test_each_allocation_of_a_pruned_walk_in_turn(library):
    tally = sweep(library, "pymalloc", EARLY_DIGITS)
    assert "recovered" in tally and set(tally) <= {"right", "recovered", "memory"}


@pytest.mark.parametrize("megabytes", range(32, 80, 8))
def test_a_model_of_many_variables(megabytes):
    options = "--limit", 1, "--memory", f"{megabytes}M"
    done = ienerve("models", "-", *options, input=dimacs(500_000, [[1, 2]]))
    assert (done.returncode, done.stdout) == (3, "") and "memory limit" in done.stderr


ONE_HEAP = """
import ctypes, os
from ie_nerve.limits.guard import Guard, Limits

def work():
    try:
        bytearray(1 << 30)
    except MemoryError:
        ctypes.CDLL(None).malloc_stats()

Guard(Limits(memory=100 << 20, threads=2), os._exit).run(work)
"""


def test_a_refusal_moves_no_thread_to_a_heap_of_its_own():
    """In such a heap every later allocation would fail first."""
    done = subprocess.run([sys.executable, "-c", ONE_HEAP], capture_output=True, check=True)
    assert done.stderr.count(b"Arena ") == 1


FREED = """
import os, sys
from ie_nerve.limits.guard import Guard, Limits
from ie_nerve.limits.machine import footprint

def work():
    before = footprint().resident
    block = b"x" * int(sys.argv[2])
    del block
    print(footprint().resident - before)

Guard(Limits(memory=int(sys.argv[1])), os._exit).run(work)
"""


@pytest.mark.parametrize(
    ("budget", "size", "is_kept"),
    [(4 << 30, 24 << 20, True), (4 << 30, 100 << 20, False), (1 << 30, 24 << 20, False)],
)
def test_only_a_little_freed_memory_is_kept_and_only_under_a_large_budget(budget, size, is_kept):
    command = [sys.executable, "-c", FREED, str(budget), str(size)]
    done = subprocess.run(command, capture_output=True, check=True)
    assert (int(done.stdout) > size // 2) == is_kept


@pytest.mark.parametrize(
    ("error", "is_lack"),
    [
        (SystemError("error return without exception set"), True),
        (ImportError("_decimal.so: failed to map segment from shared object"), True),
        (OSError(12, "Cannot allocate memory"), True),
        (RuntimeError("can't start new thread"), True),
        (ImportError("No module named 'rich'"), False),
        (OSError(28, "No space left on device"), False),
        (TypeError("can't allocate"), False),
    ],
)
def test_only_a_lack_of_memory_passes_for_one(error, is_lack):
    assert is_lack_of_memory(error) == is_lack
