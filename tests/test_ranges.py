"""Usual ranges, and points that group thousands."""

import polars as pl
import pytest
from support import run

import ruleengine
from ruleengine import Case, InputError, Quantity, RuleEngineError

# A post takes 100 kN if it is 1 m long, and less in proportion if it is longer.
CLAUSES = """
procedure post "Post"
  clause 1 "Compression"
    input L : m > 0 "Length"
    input F : kN "Force" default 0 kN
    input is_meant : boolean "The values are meant" default false
    usual = 100 kN
    check crushing "Crushing": F <= usual
    check buckling "Buckling": F * L / 1 m <= usual when F > 0
    duty footing "The footing" when F > 60 kN
  clause "Usual ranges"
    usual L from 100 mm to 200 m confirm < 25 mm by is_meant
    usual F from 1 kN to 5000 kN
"""


def pack(folder, clauses=CLAUSES):
    (folder / "pack.toml").write_text('name = "own"\ntitle = "Own"\nkind = "code"\n')
    (folder / "post.clause").write_text(clauses)
    return ruleengine.load(str(folder))


@pytest.fixture
def rules(tmp_path):
    return pack(tmp_path)


def batch(folder, table, *more):
    (folder / "case.toml").write_text('code = "./"\nprocedure = "post"\n')
    (folder / "t.csv").write_text(table)
    return run("batch", folder / "case.toml", folder / "t.csv", "-o", folder / "out.csv", *more)


def verdicts(folder):
    return pl.read_csv(folder / "out.csv", infer_schema=False)["verdict"].to_list()


CASES = [
    (1000, 50, False, "pass", []),
    (1000, 1e-9, False, "pass", []),
    (50, 50, False, "pass", ["L"]),
    (6, 50, False, "incomplete", ["L"]),
    (6, 50, True, "pass", ["L"]),
    (6, 150, False, "fail", ["L"]),
    (6, -50, False, "pass", ["L"]),
    (1000, -6000, False, "pass", ["F"]),
]


@pytest.mark.parametrize(("length", "force", "is_meant", "verdict", "questioned"), CASES)
def test_an_unusual_value_is_questioned(rules, length, force, is_meant, verdict, questioned):
    result = rules.check("post", L=f"{length} mm", F=f"{force} kN", is_meant=is_meant)
    assert result.verdict == verdict
    assert [note.name for note in result.notes if note.usual] == questioned


def test_a_table_says_the_same(rules, tmp_path):
    rows = (f"m{at},{each[0]},{each[1]},{each[2]}\n" for at, each in enumerate(CASES))
    said = " ".join(batch(tmp_path, "member,L [mm],F [kN],is_meant\n" + "".join(rows)).out.split())
    assert verdicts(tmp_path) == [each[3] for each in CASES]
    assert "L is outside its usual range of 100 mm to 200 m. Members: m2 (0.05 m)" in said
    assert "F is outside its usual range of 1 kN to 5000 kN. Members: m7 (-6000 kN)" in said
    assert "The footing. Members: m5" in said.partition("Left to the engineer")[2]


def test_the_question_has_its_italian(rules):
    text = rules.check("post", L="50 mm", F="5 kN").report("md", "it").decode()
    assert "L è fuori dal suo intervallo usuale, da 100 mm a 200 m" in text


@pytest.mark.parametrize("given", [{"L": "6.000 mm"}, {"L": "1.200 cm"}, {"F": "150.000 N"}])
def test_a_point_that_plainly_groups_thousands_is_refused(rules, given):
    with pytest.raises(InputError, match="ambiguous"):
        rules.check("post", **{"L": "1 m", "F": "5 kN", **given})


@pytest.mark.parametrize("length", ["1.000 m", "1000.000 mm", "100.000 cm"])
def test_a_plausible_point_stays_decimal(rules, length):
    assert rules.check("post", L=length, F="1.250 kN").utilisation == pytest.approx(0.0125)


def test_a_number_is_never_ambiguous(rules):
    assert rules.check("post", L=Quantity(50.125, "mm"), F="5 kN").verdict == "pass"


@pytest.mark.parametrize(
    ("rows", "more", "wanted"),
    [
        ("6.000,50\n1000,1.250\n", (), ["error", "pass"]),
        ("6.000,50.5\n", (), ["error"]),
        ("50.000,50.000\n1000.000,0.000\n", (), ["pass", "pass"]),
        ("50.000,50\n", ("--decimal", "point"), ["pass"]),
    ],
)
def test_points_in_cells(rules, tmp_path, rows, more, wanted):
    batch(tmp_path, "L [mm],F [kN]\n" + rows, *more)
    assert verdicts(tmp_path) == wanted


def test_a_writer_of_commas_has_every_such_point_refused():
    Case("post", {"F": "0.125 kN", "L": "1.25 m", "class": "10.9"}).refuse_grouping_points()
    with pytest.raises(InputError, match="ambiguous"):
        Case("post", load_cases={"wind": {"rows": [{"F": "-1.250 kN"}]}}).refuse_grouping_points()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("usual F from", "usual G from", "no input"),
        ("usual F from", "usual is_meant from", "no number"),
        ("1 kN to 5000 kN", "1 kN to 5000 m", "a unit such as kN"),
        ("1 kN to 5000 kN", "5 kN to 1 kN", "empty"),
        ("by is_meant", "by F", "no boolean input"),
        ("usual F from 1 kN to 5000 kN", "usual L from 1 m to 2 m", "twice"),
    ],
)
def test_a_bad_range_is_refused(tmp_path, old, new, said):
    with pytest.raises(RuleEngineError, match=said):
        pack(tmp_path, CLAUSES.replace(old, new))
