import itertools
import json

import pytest
from support import load_procedure, member, procedure_text, rules, statuses, write_pack

import ruleengine

BAR = """
input F : kN "Force" default 0 kN
input Q : kN "A force that only long bars take" default 0 kN
input L : m "Length"
input hole : mm "Hole" default 0 mm
R : kN = 100 kN - hole * 1 kN / 1 mm
shown : kN = 2 * Q
check always "Always": 0 kN <= 100 kN
check tension "Tension": F <= R when F > 0
check buckling "Buckling": -F + Q <= 100 kN * 1 m / L when F < 0
result shown
action F, Q
irrelevant L when F > 0 "A tie does not buckle"
"""


@pytest.fixture
def bar(tmp_path):
    return load_procedure(tmp_path, BAR)


def open_checks(result):
    return [name for name, status in statuses(result).items() if status == "incomplete"]


@pytest.mark.parametrize(
    ("inputs", "verdict", "left_open"),
    [
        ({}, "incomplete", ["action_given"]),
        ({"F": "0 kN", "hole": "5 mm"}, "pass", []),
        ({"F": "10 kN", "L": "2 m", "hole": "5 mm", "Q": "0 kN"}, "pass", []),
        ({"F": "10 kN", "Q": "1 kN"}, "incomplete", ["inputs_used"]),
        ({"F": "-10 kN", "L": "2 m", "hole": "5 mm"}, "incomplete", ["inputs_used"]),
        ({"F": "200 kN", "Q": "1 kN"}, "fail", []),
    ],
)
def test_what_keeps_a_case_from_passing(bar, inputs, verdict, left_open):
    result = bar.check("p", **inputs)
    assert (result.verdict, open_checks(result)) == (verdict, left_open)


def test_the_report_names_the_input_or_the_reason(bar):
    assert "into play: Q" in bar.check("p", F="10 kN", Q="1 kN").report("md").decode()
    assert "$L$ (A tie does not buckle)" in bar.check("p", F="1 kN", L="2 m").report("md").decode()


def test_an_override_frees_the_inputs_beneath_it(bar):
    assert bar.check("p", F="10 kN", hole="5 mm", overrides={"R": "50 kN"}).verdict == "pass"


def test_each_row_of_a_table_is_judged_as_it_is_alone(bar):
    rows = list(itertools.product([-10.0, 0.0, 10.0, 200.0], [0.0, 1.0], [2.0], [0.0, 5.0]))
    headings = ["F [kN]", "Q [kN]", "L [m]", "hole [mm]"]
    table = bar.check_many(
        "p", dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))
    )
    alone = [table.result(row) for row in range(len(rows))]
    assert list(table["verdict"]) == [each.verdict for each in alone]
    assert set(table["verdict"]) == {"pass", "incomplete", "fail"}
    for reason, each in zip(table["reason"], alone, strict=True):
        assert all(f": {c.problem.details} (" in reason for c in each.checks if c.problem)
    assert list(bar.check_many("p", {"L [m]": [1.0, 2.0]})["verdict"]) == ["incomplete"] * 2


def test_a_pack_of_format_1_keeps_its_verdicts(bar, tmp_path):
    older = """
    input W : kN "A force of its own" default 0 kN
    input spare : mm "Never read"
    replace R = 50 kN
    check own "Own": W <= 10 kN
    """
    text = procedure_text(older)
    old = ruleengine.load(write_pack(tmp_path / "old", text, extends=[tmp_path / "pack"]))
    assert old.check("p", W="1 kN", spare="1 mm").verdict == "pass"
    assert old.check("p", F="1 kN", hole="5 mm").verdict == "pass"
    assert old.check("p", F="1 kN", Q="1 kN").verdict == "incomplete"


def test_records_verify_as_they_were_made(bar, tmp_path):
    path, code = tmp_path / "record.json", str(tmp_path / "pack")
    path.write_text(bar.check("p", F="10 kN", Q="1 kN").to_json())
    assert ruleengine.verify(path, code).verdict == "pass"
    record = json.loads(path.read_text()) | {"version": 1, "verdict": "pass"}
    for part in ("checks", "steps"):
        record[part] = [each for each in record[part] if each["name"] != "inputs_used"]
    path.write_text(json.dumps(record))
    assert ruleengine.verify(path, code).verdict == "pass"


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("irrelevant L", "needs a reason"),
        ('action F "why"', "takes no text"),
        ("action R", "is no input"),
        ('irrelevant L when F "why"', "a condition"),
    ],
)
def test_bad_statements(tmp_path, statement, message):
    with pytest.raises(ruleengine.PackError, match=message):
        load_procedure(tmp_path, f"{BAR}{statement}\n")


def test_members():
    lengths = {"L_cr_y": "3 m", "L_cr_z": "3 m", "L_LT": "3 m", "z_g": "100 mm", "C_1": 1.1}
    assert member(section="IPE 200").verdict == "incomplete"
    assert member(section="IPE 200", N_Ed="100 kN", **lengths).verdict == "pass"
    assert open_checks(member(section="IPE 200", N_Ed="100 kN", flange_holes=2)) == ["inputs_used"]


@pytest.mark.parametrize(("heading", "meant"), [("M3", "'M_y_Ed' or 'M_z_Ed'"), ("Mz", "'M_z_Ed'")])
def test_a_moment_under_another_name_is_refused(heading, meant):
    table = {"steel": "S235", "section": "IPE 200", "N_Ed [kN]": [1.0], heading: [500.0]}
    with pytest.raises(ruleengine.InputError, match=f"did you mean {meant}"):
        rules("ec3").check_many("member", table)


def test_numbers_that_are_carried_along_give_a_warning(bar):
    with pytest.warns(UserWarning, match="'Drehung'"):
        table = bar.check_many("p", {"F [kN]": [1.0], "Drehung": [500.0]})
    assert "No check reads" in repr(table)
