import subprocess
import sys

import pytest

# The pages of a mapped file stand for code that first runs during the count.
FILL_THE_CAP = """import mmap, os, sys, time
from ie_nerve.limits import guard, machine
with open(sys.argv[1], "rb") as file:
    code = mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ)

def work():
    sum(code[at] for at in range(0, len(code), 4096))
    blocks = []
    try:
        while True:
            blocks.append(b"x" * (1 << 18))
    except MemoryError:
        blocks.pop()
    time.sleep(0.2)
    return len(blocks)

limits = guard.Limits(memory=machine.footprint().resident + (16 << 20))
watched = guard.Guard(limits, lambda _: os._exit(1))
print(watched.run(work), watched.reached)"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and RLIMIT_DATA")
def test_work_that_is_refused_memory_may_go_on(tmp_path):
    (code := tmp_path / "code").write_bytes(b"x" * (1 << 20))
    done = subprocess.run([sys.executable, "-c", FILL_THE_CAP, code], capture_output=True)
    blocks, reached = done.stdout.split()
    assert reached == b"None" and 40 < int(blocks) < 64
