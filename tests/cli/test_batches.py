import os
import signal

import pytest
from processes import (
    THREE_MODELS,
    children,
    has_ended,
    hopeless,
    ienerve,
    records,
    start,
    wait_for,
    writing_end,
)


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGKILL, -9), (signal.SIGTERM, 143), (signal.SIGINT, 130)]
)
def test_a_killed_batch_leaves_no_worker_and_resumes(tmp_path, number, status):
    files = [tmp_path / f"{name}.cnf" for name in "abcdef"]
    for file in files:
        file.write_text(hopeless() if file.stem in "be" else THREE_MODELS)
    output = tmp_path / "results.jsonl"
    arguments = "count", tmp_path, "--jobs", 2, "--output", output
    with start(*arguments, start_new_session=True) as process:
        wait_for(lambda: output.exists() and output.read_text().count("\n") == 3)
        workers = children(process)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, len(workers)) == (status, 2) and "Traceback" not in errors
    wait_for(lambda: all(map(has_ended, workers)))

    earlier = output.read_text()
    for file in files:
        file.write_text(THREE_MODELS)
    assert ienerve(*arguments, "--resume").returncode == 0
    assert output.read_text().startswith(earlier)
    assert sorted(each["file"] for each in records(output.read_text())) == list(map(str, files))


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSEGV])
def test_a_dead_worker_costs_one_file(tmp_path, number):
    os.mkfifo(pipe := tmp_path / "a.cnf")
    (tmp_path / "b.cnf").write_text(THREE_MODELS)
    with (
        start("count", tmp_path, "--jobs", 1, "--format", "json", cwd=tmp_path) as process,
        open(wait_for(lambda: writing_end(process, pipe)), "w"),
    ):
        [worker] = children(process)
        worker.send_signal(number)
        first, second = records(process.communicate(timeout=60)[0])
    assert f"signal {int(number)}" in first["error"] and second["count"] == "3"
    assert process.returncode == 2


def test_stored_csv_is_a_manifest_wherever_it_lies(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "a.cnf").write_text(THREE_MODELS)
    assert ienerve("count", "a.cnf", "--output", "out/r.csv", cwd=tmp_path).stdout == "3\n"
    assert ienerve("check", tmp_path / "out/r.csv").stdout == "1 of 1 counts match\n"
