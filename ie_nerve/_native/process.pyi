from collections.abc import Callable

def keep_freed_memory() -> None:
    """Lets each heap keep up to 64 MB of freed memory at its end, for the next allocations."""

def on_fatal_allocation(callback: Callable[[], object] | None, /) -> None:
    """Sets what is called where memory fails and no exception can be raised. It must not return."""

def raise_in(thread: int, kind: type[BaseException] | None, /) -> None:
    """Makes the thread with this identifier raise soon, in Python or in a kernel. None revokes."""

def use_one_heap() -> None:
    """Makes all threads that have not yet allocated share the main thread's heap."""
