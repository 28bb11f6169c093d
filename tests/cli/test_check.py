from xml.etree import ElementTree

import pytest
from processes import THREE_MODELS, hopeless, ienerve


@pytest.fixture
def check(tmp_path):
    for name in "a.cnf", "<&>.cnf":
        (tmp_path / name).write_text(THREE_MODELS)
    (tmp_path / "hard.cnf").write_text(hopeless())

    def run(rows, *arguments):
        (tmp_path / "counts.csv").write_text(f"file,count\n{rows}")
        return ienerve("check", tmp_path / "counts.csv", *arguments)

    return run


@pytest.mark.parametrize(
    ("rows", "status", "message"),
    [
        ("a.cnf,3\nhard.cnf,\n", 0, "skipped: hard.cnf: line 3 has no count"),
        ("a.cnf,4\ngone.cnf,1\n", 1, "mismatch: a.cnf: expected 4, counted 3"),
        (f"hard.cnf,{2**401}\n", 1, "but the count is between"),
        ("a.cnf,3\ngone.cnf,1\n", 2, "gone.cnf: cannot be read"),
        ("a.cnf,1.2E+30\n", 2, "counts.csv:2: the count '1.2E+30' was rounded"),
        ("", 2, "nothing to check"),
        ("a.cnf,\n", 2, "nothing to check"),
        (f"a.cnf,3\nhard.cnf,{2**300}\n", 3, "timeout: hard.cnf"),
    ],
)
def test_verdicts(check, rows, status, message):
    done = check(rows, "--timeout", 0.3)
    assert done.returncode == status and message in done.stdout + done.stderr


def test_junit(check, tmp_path):
    check("a.cnf,3\n<&>.cnf,4\n\x01.cnf,1\na.cnf,\n", "--junit", tmp_path / "report.xml")
    [suite] = ElementTree.parse(tmp_path / "report.xml").getroot()
    assert [suite.get(each) for each in ("tests", "failures", "errors", "skipped")] == list("4111")
    assert [case.get("name") for case in suite] == ["a.cnf", "<&>.cnf", r"\x01.cnf", "a.cnf"]
    assert suite[1].find("failure").get("message") == "expected 4, counted 3"

    check("", "--junit", tmp_path / "report.xml")
    assert ElementTree.parse(tmp_path / "report.xml").getroot().get("errors") == "1"


def test_junit_overwrites_nothing_but_a_report(check, tmp_path):
    assert check("a.cnf,3\n", "--junit", tmp_path / "a.cnf").returncode == 2
    assert (tmp_path / "a.cnf").read_text() == THREE_MODELS
