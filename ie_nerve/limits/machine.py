"""What the machine, or the container, has to give."""

import os
import resource
import sys
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ie_nerve._native.process import keep_freed_memory, use_one_heap

_PAGE_BYTES = resource.getpagesize()
_USUAL_STACK_BYTES = 8 << 20
_TIGHT_BUDGET_BYTES = 2 << 30
_ATTRIBUTE_BYTES = 256  # More than any system's pthread_attr_t.
# For version 2 and version 1 of control groups: folder, limit, usage, and the page cache, which
# the system would drop from the usage before it kills.
_MEMORY_FILES = (
    ("", "memory.max", "memory.current", ("inactive_file", "active_file")),
    (
        "memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ("total_inactive_file", "total_active_file"),
    ),
)


class Footprint(NamedTuple):
    """A process's bytes in memory, and those that it has mapped for data (0 if unknown)."""

    resident: int
    data: int


def footprint() -> Footprint:
    if pages := _words("/proc/self/statm"):
        return Footprint(int(pages[1]) * _PAGE_BYTES, int(pages[5]) * _PAGE_BYTES)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Footprint(peak if sys.platform == "darwin" else peak * 1024, 0)


def usable_cores(root: str = "/") -> int:
    """The cores that this process may run on, or fewer under a container's quota."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    quotas = [_words(f"{group}/cpu.max") for group in _groups(root, "")] + [
        _words(f"{group}/cpu.cfs_quota_us") + _words(f"{group}/cpu.cfs_period_us")
        for group in _groups(root, "cpu")
    ]
    shares = [-(-int(each[0]) // int(each[1])) for each in quotas if each and each[0].isdigit()]
    return min([cores, *shares])


def free_memory(root: str = "/") -> int:
    """The bytes that can still be taken before the machine or the container runs out."""
    free = 1024 * _entry(f"{root}proc/meminfo", "MemAvailable:")
    free = free or os.sysconf("SC_PHYS_PAGES") * _PAGE_BYTES // 2
    for controller, limit_file, usage_file, reclaimable in _MEMORY_FILES:
        for group in _groups(root, controller):
            limit, usage = _words(f"{group}/{limit_file}"), _words(f"{group}/{usage_file}")
            if limit and usage and limit[0].isdigit() and int(limit[0]) - int(usage[0]) < free:
                cached = sum(_entry(f"{group}/memory.stat", each) for each in reclaimable)
                free = min(free, int(limit[0]) - int(usage[0]) + cached)
    return max(free, 0)


def memory_share(processes: int = 1) -> int:
    """The default budget of each of so many counts that run side by side."""
    share = free_memory() * 9 // 10 // processes + footprint().resident
    for kind in resource.RLIMIT_AS, resource.RLIMIT_DATA:
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            share = min(share, limit * 3 // 4)
    return share


@cache
def bound_thread_stacks() -> int:
    """Gives all later threads of the process a stack of the usual size, and returns its bytes.

    glibc sizes them by the limit on the main stack, which job scripts raise to gigabytes. That
    counts against every limit on memory. Only the command may do this, not the library.
    """
    if (stack := _thread_stack_bytes()) == _USUAL_STACK_BYTES:
        return stack
    try:
        import ctypes

        system, attributes = ctypes.CDLL(None), (ctypes.c_long * (_ATTRIBUTE_BYTES // 8))()
        failed = (
            system.pthread_attr_init(attributes)
            or system.pthread_attr_setstacksize(attributes, ctypes.c_size_t(_USUAL_STACK_BYTES))
            or system.pthread_setattr_default_np(attributes)
        )
    except (ImportError, AttributeError):
        return stack
    return stack if failed else _USUAL_STACK_BYTES


def choose_heaps(budget: int, threads: int) -> None:
    """Keeps a process that may well reach its budget to one heap. Call it before any thread starts.

    glibc gives each thread a heap, and moves a thread to a new one when an allocation fails. Once
    that heap cannot grow, every allocation fails there in six system calls before it succeeds in
    another, which makes a kernel a hundred times slower. Threads that share a heap share its lock,
    so several keep theirs under a large budget. Only the command may do this, not the library.

    Under a large budget, freed memory also stays with the process. Else the system clears new pages
    for each table, which is up to a third of a quick count.
    """
    if budget > _TIGHT_BUDGET_BYTES:
        keep_freed_memory()
    if threads == 1 or budget <= _TIGHT_BUDGET_BYTES:
        use_one_heap()


def threads_that_fit() -> int:
    """How many threads, the calling one included, leave half of the process's limits to data."""
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    room = min((each for each in limits if each != resource.RLIM_INFINITY), default=sys.maxsize)
    return 1 + room // 2 // _thread_stack_bytes()


def _thread_stack_bytes() -> int:
    limit = resource.getrlimit(resource.RLIMIT_STACK)[0]
    is_heeded = sys.platform == "linux" and limit != resource.RLIM_INFINITY
    return max(limit, _USUAL_STACK_BYTES) if is_heeded else _USUAL_STACK_BYTES


def _groups(root: str, controller: str) -> Iterator[str]:
    """The folders of this process's control group and of those above it. All their limits hold."""
    for line in _words(f"{root}proc/self/cgroup"):
        controllers, _, path = line.partition(":")[2].partition(":")
        if path and controller in controllers.split(","):
            steps = path.rstrip("/").split("/")
            for depth in range(len(steps), 0, -1):
                yield f"{root}sys/fs/cgroup/{controller}" + "/".join(steps[:depth])


def _entry(path: str, key: str) -> int:
    words = _words(path)
    return int(words[words.index(key) + 1]) if key in words else 0


def _words(path: str) -> list[str]:
    try:
        with open(path, "rb", buffering=0) as file:
            return os.fsdecode(file.read()).split()
    except OSError:
        return []
