from contextlib import closing

import pytest
from processes import AWKWARD_FILES

from ie_nerve.batches.result import Result
from ie_nerve.batches.result_file import ResultFile
from ie_nerve.batches.task import FileTask, Options
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.reading import Reading
from ie_nerve.limits.guard import Limits

TASKS = [FileTask("a.cnf"), FileTask("b.cnf")]
EMPTY_SHA256 = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
VERSION_1 = [
    '{"file": "a.cnf", "status": "ok", "count": "7", "seconds": 0.5, "engine": "nerve", '
    '"lower": null, "upper": null, "mode": "mc", "error": null, "version": 1, '
    f'"sha256": "{EMPTY_SHA256}", "options": "engine=auto", "timeout": null, "memory": null}}\n',
    "file,status,count,seconds,engine,lower,upper,mode,error,"
    "version,sha256,options,timeout,memory\n"
    f"a.cnf,ok,7,0.5,nerve,,,mc,,1,{EMPTY_SHA256},engine=auto,,\n",
]
READINGS = [
    Reading(mode="mc"), Reading(assume="1\n2"), Reading(strict=True), Reading(variables=0),
    Reading(variables="used"), Reading(show="1", assume="2"), Reading(show="1 assume=2"), Reading(),
]  # fmt: skip
both_formats = pytest.mark.parametrize("as_csv", [False, True])


@pytest.fixture(autouse=True)
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for task in TASKS:
        (tmp_path / task.path).touch()
    return tmp_path / "stored"


def run(tasks, as_csv=False, status="ok", resume=True):
    """The files that had to be counted."""
    with closing(ResultFile("stored", resume, as_csv)) as file:
        counted = [task.path for task in tasks if isinstance(file.reuse(task), FileTask)]
        for path in counted:
            file.add(Result(path, status, "3" if status == "ok" else None))
    return counted


@both_formats
def test_a_file_cut_anywhere_resumes_to_the_same_file(stored, as_csv):
    run(TASKS, as_csv)
    whole = stored.read_bytes()
    for length in {*range(12), *range(0, len(whole), 7), whole.index(b"\n"), len(whole) - 1}:
        stored.write_bytes(whole[:length])
        finished = max(whole[:length].count(b"\n") - as_csv, 0)
        assert len(run(TASKS, as_csv)) == len(TASKS) - finished
        assert stored.read_bytes() == whole


@both_formats
def test_changed_content_or_options_replace_one_line(stored, as_csv):
    run(TASKS, as_csv)
    stored.with_name("b.cnf").write_text("changed")
    assert run(TASKS) == ["b.cnf"]
    for options in (Options(reading=each) for each in READINGS):
        assert run([FileTask("a.cnf", options)]) == ["a.cnf"]
    assert run([FileTask("./a.cnf"), FileTask("b.cnf", limits=Limits(1, threads=9))]) == []
    assert stored.read_text().count("\n") == 2 + as_csv


@both_formats
def test_a_limit_is_tried_again_only_when_raised_and_an_error_always(as_csv):
    for seconds, again in (2, True), (2, False), (1, False), (3, True), (None, True):
        assert bool(run([FileTask("a.cnf", limits=Limits(seconds))], as_csv, "timeout")) == again
    assert run(TASKS[1:], status="error") == run(TASKS[1:], status="error") == ["b.cnf"]


@pytest.mark.parametrize("text", VERSION_1)
def test_version_1_stays_readable(stored, text):
    stored.write_text(text)
    with closing(ResultFile("stored", True, False)) as file:
        assert file.reuse(TASKS[0]) == Result("a.cnf", "ok", "7", 0.5, "nerve", mode="mc")


@pytest.mark.parametrize(
    ("text", "resume", "message"),
    [
        (VERSION_1[0], False, "the file exists"),
        ("p cnf 1 0", True, "did not write this file"),
        ("file,count\na.cnf,3\n", True, "did not write this file"),
        (VERSION_1[0] + "[]\n", True, "stored:2: cannot resume"),
        (VERSION_1[0].replace('"7"', "7"), True, "stored:1: cannot resume"),
        (VERSION_1[0].replace('"version": 1', '"version": 2'), True, "newer ienerve"),
    ],
)
def test_what_cannot_be_resumed_is_left_alone(stored, text, resume, message):
    stored.write_text(text)
    with pytest.raises(InputError, match=message):
        run(TASKS, resume=resume)
    assert stored.read_text() == text


def test_two_runs_cannot_share_a_file():
    with closing(ResultFile("stored", True, False)), pytest.raises(InputError, match="another"):
        run(TASKS)


@both_formats
def test_awkward_names_are_recognised(stored, as_csv):
    for file in AWKWARD_FILES:
        stored.with_name(file).touch()
    assert run(map(FileTask, AWKWARD_FILES), as_csv) == AWKWARD_FILES
    assert run(map(FileTask, AWKWARD_FILES), as_csv) == []
