import pytest

from ie_nerve.formula.assumptions import parse_assumptions
from ie_nerve.formula.errors import InputError
from ie_nerve.formula.formula import Formula

NAMES = ["Sun", "Sun roof", "roof", "-O2", "1", "Red, metallic", "Twin", "Twin", "Driver's seat"]
FORMULA = Formula(10, names=dict(enumerate(NAMES, start=1)))


@pytest.mark.parametrize(
    ("text", "literals"),
    [
        ("", []),
        ("1 -2,+3 , 10 0", [1, -2, 3, 10]),
        ("Sun roof", [2]),
        ("Sun, roof", [1, 3]),
        ("-Sun roof !Sun ~roof", [-2, -1, -3]),
        ("\"Sun\" roof -'Sun roof'", [1, 3, -2]),
        ("-O2 --O2", [4, -4]),
        ('1 "1" -1', [1, 5, -1]),
        ("Red, metallic,Driver's seat", [6, 9]),
    ],
)
def test_numbers_and_names(text, literals):
    assert parse_assumptions(text, FORMULA) == literals


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-11", "the variables are 1 to 10"),
        ("0 1", "the variables are 1 to 10"),
        ("9" * 5000, "no variable has this name"),
        ("sunroof", "did you mean 'Sun roof'"),
        ("1, -Sun rof, 2", "cannot assume 'Sun rof'.*did you mean 'Sun roof'"),
        ("Twin", "names the variables 7, 8"),
        ("- 1", "a sign must touch"),
    ],
    ids=lambda text: text[:20],
)
def test_errors_help(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_assumptions(text, FORMULA)


def test_a_file_without_names_is_called_so():
    with pytest.raises(InputError, match="the file has no names"):
        parse_assumptions("Engine", Formula(3))
