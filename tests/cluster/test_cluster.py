"""A real scheduler and real worker processes, all on loopback."""

import asyncio
import json
import os
import socket
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from dask import annotate
from distributed import Status
from families import cnf, random_clauses
from processes import THREE_MODELS, children, has_ended, hopeless, ienerve, records, wait_for

from ie_nerve._native import Control
from ie_nerve.arithmetic.decimals import rounded
from ie_nerve.batches.task import FileTask
from ie_nerve.cluster import connection
from ie_nerve.cluster import one_formula as spreading
from ie_nerve.cluster.connection import Cluster
from ie_nerve.cluster.many_files import _count_file
from ie_nerve.formula.complex_number import Complex
from ie_nerve.formula.errors import InputError
from ie_nerve.limits.guard import Limits
from ie_nerve.planner.entry import count_formula

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextmanager
def dask(role, folder, *arguments):
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as run:
        try:
            yield run
        finally:
            run.kill()


def worker(folder, address):
    return dask("worker", folder, address, "--nthreads", "1", "--no-nanny")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The scheduler's address, and one worker, which runs in a folder without the formulas."""
    folder = tmp_path_factory.mktemp("cluster")
    card = folder / "scheduler.json"
    with dask("scheduler", folder, "--port", "0", "--scheduler-file", card):
        wait_for(lambda: card.exists() and card.read_text().strip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        with worker(folder, address) as process:
            yield address, process


@pytest.fixture
def cluster(site, monkeypatch):
    monkeypatch.setenv("IENERVE_DASK_LOG", "1")  # Leaves this process's logging alone.
    monkeypatch.setattr(spreading, "FIRST_ALLOWANCE", 0.005)
    with closing(Cluster(site[0], lambda _: None)) as cluster:
        yield cluster


def spread(cluster, formula, control=None, digits=None):
    return spreading.count_on_cluster(
        cluster, None, formula, "auto", control or Control(100), print, digits
    )


def test_a_worker_killed_in_the_middle_changes_nothing(site, cluster, tmp_path, monkeypatch):
    formula = cnf(100, random_clauses(Random(2), 100, 220, 12))
    expected = count_formula(formula).count
    with worker(tmp_path, site[0]) as victim:
        wait_for(lambda: cluster.slots == 2)
        control, collect, orphans = Control(100), cluster.collect, []

        def collect_and_kill(seconds):
            busy = sum(map(bool, cluster._client.processing().values()))
            if not orphans and control.progress > 0 and busy == 2:
                orphans.extend(children(victim))
                if orphans:
                    victim.kill()
            return collect(seconds)

        monkeypatch.setattr(cluster, "collect", collect_and_kill)
        assert spread(cluster, formula, control).count == expected
        assert orphans and wait_for(lambda: all(map(has_ended, orphans)))


def test_the_job_of_a_retired_worker_is_not_lost(site, cluster, tmp_path):
    client = cluster._client
    with worker(tmp_path, site[0]) as retiring:
        wait_for(lambda: cluster.slots == 2)
        (address,) = (key for key, pid in client.run(os.getpid).items() if pid == retiring.pid)
        with annotate(workers=[address], allow_other_workers=True):
            cluster.share(b"")
            cluster.submit(
                "ticket", _count_file, FileTask("a", limits=Limits(2), content=hopeless().encode())
            )
        wait_for(lambda: children(retiring))

        async def begin_to_retire(dask_worker):
            """A worker stays in this state for as long as its data takes to move."""
            dask_worker.status = Status.closing_gracefully
            await asyncio.sleep(0.4)

        client.run(begin_to_retire, workers=[address])
        assert cluster.collect(0) == []
        client.retire_workers([address])
        ((_, result),) = wait_for(lambda: cluster.collect(0.1))
    assert result.status == "timeout"


def test_a_scheduler_file(site, tmp_path, monkeypatch):
    monkeypatch.setenv("IENERVE_DASK_LOG", "1")
    card = tmp_path / "card"
    card.write_text(json.dumps({"type": "Scheduler", "address": site[0]}))
    with closing(Cluster(str(card), print)) as cluster:
        assert spread(cluster, cnf(2, [[1, 2]])).count == 3
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.1)
    card.write_text("[]")
    for path, cause in (card, "no scheduler file"), (tmp_path / "gone", "cannot be read"):
        with pytest.raises(InputError, match=cause):
            Cluster(str(path), print)


def test_cubes_of_a_weighted_projection(cluster):
    formula = replace(
        cnf(55, random_clauses(Random(3), 55, 120, 3)),
        shown=frozenset(range(1, 19)),
        weights={each: (Fraction(-1, 3), Fraction(each)) for each in range(1, 9)},
    )
    outcome = spread(cluster, formula)
    assert outcome.count == count_formula(formula).count
    assert "; 0 overran" not in outcome.steps[-1].result


def test_complex_parts_are_summed_exactly_and_then_rounded(cluster):
    weights = {each: (Complex(1, each), Fraction(-1, 3)) for each in range(1, 9)}
    formula = replace(cnf(50, random_clauses(Random(3), 50, 110, 3)), weights=weights)
    outcome = spread(cluster, formula, digits=4)
    assert outcome.count.imag and outcome.count == rounded(count_formula(formula).count, 4)
    assert "; 0 overran" not in outcome.steps[-1].result


def test_weights_and_counts_too_long_for_decimal_text_travel_whole(cluster):
    rare = Fraction(1, 10**5000)
    formula = replace(cnf(2, [[1, 2]]), weights={1: (rare, Fraction(1))})
    assert spread(cluster, formula).count == 1 + 2 * rare


def test_a_limit_gives_bounds(cluster):
    formula = cnf(100, random_clauses(Random(2), 100, 220, 12))
    outcome = spread(cluster, formula, Control(0.05), digits=25)
    assert outcome.status == "timeout"
    assert 0 <= outcome.lower <= count_formula(formula).count <= outcome.upper <= 2**100


def test_bounds_that_prove_the_digits_end_the_run(cluster, monkeypatch):
    monkeypatch.setattr(spreading, "FIRST_ALLOWANCE", 0.2)
    formula = cnf(200, random_clauses(Random(2), 200, 2000, 16))
    outcome = spread(cluster, formula, Control(300), digits=3)
    assert abs(outcome.count - count_formula(formula, digits=4).count) <= 11 * 10**57


def test_a_client_that_leaves_frees_its_worker(site, cluster, monkeypatch):
    monkeypatch.setattr(spreading, "FIRST_ALLOWANCE", 1000)
    control, collect, running = Control(), cluster.collect, []

    def collect_and_stop(seconds):
        if any(cluster._client.call_stack().values()):
            running.extend(wait_for(lambda: children(site[1])))
            control.stop()
        return collect(seconds)

    monkeypatch.setattr(cluster, "collect", collect_and_stop)
    spread(cluster, cnf(400, random_clauses(Random(1), 400, 800, 3)), control)
    cluster.close()
    assert running and wait_for(lambda: all(map(has_ended, running)))


def test_a_folder_with_limits_and_resume(site, tmp_path):
    (tmp_path / "a.cnf").write_text(THREE_MODELS)
    (tmp_path / "b.cnf").write_text(hopeless())
    (tmp_path / "c.cnf").write_text("nonsense")
    options = "--scheduler", site[0], "--timeout", 0.3, "--format", "json", "--output", "stored"
    done = ienerve("count", ".", "gone.cnf", *options, cwd=tmp_path)
    results = records(done.stdout)
    assert [each["status"] for each in results] == ["ok", "timeout", "error", "error"]
    assert (results[0]["count"], done.returncode) == ("3", 2) and results[1]["upper"]
    again = ienerve("count", "./a.cnf", *options, "--resume", cwd=tmp_path)
    assert records(again.stdout) == results[:1]


def test_one_file_from_the_command_line(site):
    done = ienerve("count", "-", "--scheduler", site[0], input=THREE_MODELS)
    assert (done.returncode, done.stdout, done.stderr) == (0, "3\n", "")


def test_another_version_is_refused_at_the_start_and_with_each_job(site, cluster, monkeypatch):
    monkeypatch.setattr(connection, "own_version", lambda: "0.0")
    with pytest.raises(InputError, match=r"the worker tcp://.* has ienerve .*, but this is 0\.0"):
        Cluster(site[0], print)
    with pytest.raises(InputError, match="a worker has ienerve"):
        spread(cluster, cnf(1, []))


def test_no_scheduler_and_no_dask(monkeypatch):
    monkeypatch.setenv("IENERVE_DASK_LOG", "1")
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match="cannot reach the scheduler"):
            Cluster(address, print)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r"pip install 'ienerve\[cluster\]'"):
            Cluster(address, print)
