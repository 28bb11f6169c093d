"""Job scripts raise the limit on the stack as far as that on all memory."""

import resource
import subprocess
import sys
from random import Random

import pytest
from families import random_clauses
from processes import dimacs, ienerve

from ie_nerve import count

LIMIT = 4_096_000_000
WIDE = random_clauses(Random(2), 100, 150, 12)  # The nerve shares it out among threads.

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or resource.getrlimit(resource.RLIMIT_STACK)[1] >= 0,
    reason="needs a stack limit that can be raised",
)


def as_a_job_script_does():
    for kind in resource.RLIMIT_AS, resource.RLIMIT_STACK:
        resource.setrlimit(kind, (LIMIT, LIMIT))


@pytest.mark.parametrize("copies", [1, 2])
def test_the_command(tmp_path, copies):
    paths = [tmp_path / f"{number}.cnf" for number in range(copies)]
    for path in paths:
        path.write_text(dimacs(100, WIDE))
    done = ienerve("count", *paths, "--jobs", 2, preexec_fn=as_a_job_script_does)
    assert (done.returncode, done.stdout.count(str(count(WIDE, variables=100)))) == (0, copies)


def test_the_library():
    program = f"import ie_nerve; print(ie_nerve.count({WIDE}, variables=100, jobs=2))"
    printed = subprocess.check_output(
        [sys.executable, "-c", program], preexec_fn=as_a_job_script_does
    )
    assert int(printed) == count(WIDE, variables=100)
