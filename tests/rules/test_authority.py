import json

import pytest
from support import run, step, write_pack

import ruleengine

BASE = """
document "Geometry"
procedure p
  clause "Area"
    input b : mm "Side"
    A = b^2
document "Old"
procedure p
  clause 1 "Strength"
    R = A * 100 MPa
    S = 2 * R
  clause "Guess"
    extension "A half is set aside"
    T = S / 2
  clause 2 "Check"
    check c "C": 1 kN <= T
"""
SOURCES = '[sources]\ntext = "Its text"'


def layer(tmp_path, evidence=""):
    text = f'document "New"\nprocedure p\n  clause 7 "Resistance"\n    cite R, c\n    {evidence}\n'
    return write_pack(
        tmp_path / "new", text, extends=[write_pack(tmp_path / "old", BASE)], more=SOURCES
    )


def test_each_step_says_whose_rule_it_is(tmp_path):
    result = ruleengine.load(layer(tmp_path, "evidence source text")).check("p", b="10 mm")
    assert [step(result, name).authority for name in "bARST"] == [
        "case",
        "mechanics",
        "standard",
        "other_code",
        "extension",
    ]
    assert "Area [plain mechanics]" in str(result)
    assert "New 7: Resistance" in str(result)


def test_a_cite_without_evidence_keeps_its_source(tmp_path):
    folder = layer(tmp_path)
    result = ruleengine.load(folder).check("p", b="10 mm")
    cited = step(result, "R")
    assert (cited.authority, cited.formula_from) == ("other_code", "Old 1")
    assert "Old 1: Resistance [cited as New 7, unconfirmed]" in str(result)
    assert "Old 2" in next(
        line for line in str(result).splitlines() if line.strip().startswith("C ")
    )
    assert [check.formula_from for check in result.checks] == ["Old 2"]
    moved = json.loads(run("diff", tmp_path / "old", folder, "--format", "json").out)["renumbered"]
    assert {each["to"]["formula_from"] for each in moved} == {"Old 1", "Old 2"}
    assert "New 7 [unconfirmed]" in run("diff", tmp_path / "old", folder).out
    ran = run("lint", folder, "--strict")
    assert ran.status == 0
    assert "New 7 cites formulas of Old without evidence" in ran.out


@pytest.mark.parametrize("version", [1, 2])
def test_a_record_without_authorities_verifies(tmp_path, version):
    case, stored = tmp_path / "case.toml", tmp_path / "record.json"
    code = layer(tmp_path).as_posix()
    case.write_text(f'code = "{code}"\nprocedure = "p"\ninputs = {{ b = "10 mm" }}')
    record = json.loads(run("check", case, "--format", "json").out)
    for each in record["steps"]:
        del each["authority"], each["formula_from"]
    del record["checks"][0]["formula_from"]
    stored.write_text(json.dumps(record | {"version": version}))
    assert run("verify", stored).status == 0
