import json

import pytest
from support import procedure_text, rules, write_pack

import ruleengine
from ruleengine.comparing.difference import difference
from ruleengine.rules.finding import installed_rule_sets

BASE = """
input a : mm > 0 "A"
input b : mm > 0 "B"
input free : mm "Of either sign"
area = (a + b)^2
size = sqrt(a^2)
signed = sqrt(free^2)
other = a / b
idle = 2
check fits "Fits": area <= 1 m2
check apart "Apart": other <= 3
"""


def changes(folder, layer, **options):
    base = write_pack(folder / "base", procedure_text(BASE))
    text = procedure_text(layer).replace("clause 1", "clause 9")
    top = write_pack(folder / "top", text, extends=[base])
    found = difference(ruleengine.load(base).program, ruleengine.load(top).program, **options)
    return {change.rule.name: change for change in found.changes}


@pytest.mark.parametrize("name", list(installed_rule_sets()))
def test_a_rule_set_does_not_differ_from_itself(name):
    assert ruleengine.diff(rules(name), rules(name)).changes == []


def test_each_kind_of_change_is_told_apart(tmp_path):
    found = changes(
        tmp_path,
        """
        replace area = a^2 + 2 * a * b + b^2
        replace size = a
        replace signed = free
        replace other = b / a
        withdraw idle "not needed"
        cite fits
        extra = 1
        """,
    )
    assert {name: change.status for name, change in found.items()} == {
        "area": "equal",
        "size": "equal",
        "signed": "changed",
        "other": "changed",
        "idle": "withdrawn",
        "fits": "renumbered",
        "extra": "added",
    }
    assert [check.name for check in found["other"].reaches] == ["apart"]
    assert found["idle"].reason == "not needed"


def test_a_proof_that_runs_out_of_time_is_unproven(tmp_path):
    change = changes(tmp_path, "replace area = a^2 + 2 * a * b + b^2", seconds=0.01)["area"]
    assert (change.status, change.finding) == ("changed", "unproven")


def test_a_difference_too_small_to_sample_is_not_called_equal(tmp_path):
    assert changes(tmp_path, "replace other = 1.000000001 * a / b")["other"].status == "changed"


def test_changes_follow_the_standard_and_name_the_checks_that_they_reach():
    data = json.loads(ruleengine.diff(rules("ec3"), rules("ntc08")).to_json())
    found = {change["name"]: change for change in data["changes"]}
    order = [name for name in found if name in ("gamma_M0", "A_web_M", "chi_LT", "term_N")]
    assert order == ["gamma_M0", "A_web_M", "chi_LT", "term_N"]
    assert "member.buckling_z" in found["gamma_M1"]["reaches"]
    assert "member.tension" not in found["gamma_M1"]["reaches"]
    assert "chi" in [change["name"] for change in data["renumbered"]]
