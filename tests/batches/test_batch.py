from contextlib import closing

import psutil

from ie_nerve.batches.pool import InOrder, LocalPool
from ie_nerve.batches.task import FileTask
from ie_nerve.limits import worker
from ie_nerve.limits.guard import Limits


def first_result(pool):
    while not (finished := pool.collect()):
        pass
    return finished[0][1]


def test_a_frozen_worker_is_replaced(monkeypatch):
    monkeypatch.setattr(worker, "_SILENCE_SECONDS", 0)
    task = FileTask("a", content=b"p cnf 3 0\n")
    others = set(psutil.Process().children())
    with closing(LocalPool(jobs=1, files=2)) as pool:
        pool.submit(0, task)
        first_result(pool)
        [process] = set(psutil.Process().children()) - others
        process.suspend()
        pool.submit(1, task._replace(limits=Limits(0.01)))
        assert first_result(pool).status == "timeout" and not process.is_running()
        pool.submit(2, task)
        assert first_result(pool).count == "8"


def test_items_wait_for_those_before_them():
    order = InOrder()
    released = [list(order.add(position, str(position))) for position in (1, 4, 0, 3)]
    assert released == [[], [], ["0", "1"], []] and order.rest() == ["3", "4"]
