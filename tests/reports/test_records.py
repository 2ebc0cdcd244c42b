import json
import shutil
import tomllib
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from member_cases import CODES, MEMBERS
from support import COLUMN, COURIER, ROOT, member, rules, run

import ruleengine
from ruleengine.record.model import Record
from ruleengine.rules.cache import load_program
from ruleengine.verifying.arithmetic import discrepancies

STORED = sorted(Path(__file__).with_name("stored").glob("*.json"))


@pytest.fixture
def record(here):
    run("check", COLUMN, "-o", "record.json")
    return json.loads((here / "record.json").read_text("utf-8"))


def verified(record):
    Path("edited.json").write_text(json.dumps(record))
    ran = run("verify", "edited.json", "--format", "json")
    return ran.status, json.loads(ran.out)


def step_of(record, name):
    return next(step for step in record["steps"] if step["name"] == name)


def test_the_same_case_gives_the_same_bytes_from_any_folder(here, record, monkeypatch):
    monkeypatch.setenv("RULEENGINE_CACHE", str(here / "cold"))
    monkeypatch.setattr("ruleengine.rules.cache.SHIPPED", here / "none")
    monkeypatch.setattr("ruleengine.api.rule_set.load_program", load_program)
    shutil.copy(COLUMN, "copy.toml")
    assert (
        run("check", "copy.toml", "--format", "json").out.encode()
        == Path("record.json").read_bytes()
    )
    assert str(ROOT) not in json.dumps(record)


def test_the_published_schemas_are_current_and_admit_our_files(record):
    samples = {"record": record, "case": tomllib.loads(COLUMN.read_text())}
    for name, sample in samples.items():
        published = json.loads((ROOT / "docs" / "schemas" / f"{name}.json").read_text())
        assert set(published["properties"]) == set(
            json.loads(run("schema", name).out)["properties"]
        )
        jsonschema.validate(sample, published)
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(sample | {"stray": 1}, published)


@given(CODES, MEMBERS)
def test_every_record_adds_up_after_it_is_stored(code, inputs):
    assert discrepancies(Record.model_validate_json(member(code, **inputs).to_json())) == []


def test_the_record_of_every_construct_adds_up(tmp_path):
    everything = 'check everything "All": fuel * arrival * running[2] * heavy * pairs <= 1e9 kg * 1 kg * loading'
    folder = shutil.copytree(COURIER, tmp_path / "courier")
    (folder / "more.clause").write_text(
        f'procedure trip\n  {everything}\n  limit l "L": all_small and not any_fast'
    )
    load = {"van": "Small 1", "parcels": [{"mass": "4 kg"}, {"mass": "96 kg"}]}
    result = rules(folder).check("trip", **load, distance="400 m", angle="3 deg", cold="3 degC")
    assert result.verdict == "pass"
    assert discrepancies(Record.model_validate_json(result.to_json())) == []


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda r: step_of(r, "N_b_z_Rd").update(value=1400.0), "N_b_z_Rd"),
        (lambda r: step_of(r, "gamma_M1").update(value=1.0), "gamma_M1"),
        (lambda r: step_of(r, "N_b_z_Rd").update(formula="chi_z * A_eff * f_y"), "N_b_z_Rd"),
        (lambda r: step_of(r, "N_b_z_Rd")["term"].update(op="*"), "N_b_z_Rd"),
        (lambda r: step_of(r, "N_b_z_Rd").update(unit="MN"), "N_b_z_Rd"),
        (lambda r: step_of(r, "flange_class")["conditions"][0].update(op=">"), "flange_class"),
        (lambda r: r["inputs"].update(N_Ed="-2000 kN"), "N_Ed"),
        (lambda r: r["values"]["N_b_Rd"].update(value=2000.0), "N_b_Rd"),
        (lambda r: r["checks"][0].update(utilisation=0.1), "compression"),
        (lambda r: r["checks"][0].update(resistance=9000.0), "compression"),
        (lambda r: r["checks"].pop(0), "compression"),
        (lambda r: r["steps"].remove(step_of(r, "chi_z")), "N_b_z_Rd"),
        (lambda r: r.update(verdict="fail"), "verdict"),
        (lambda r: r.update(utilisation=0.5), "utilisation"),
        (lambda r: r.update(assumptions=[]), "assumptions"),
    ],
)
def test_an_edit_is_found_and_named(record, edit, named):
    edit(record)
    status, found = verified(record)
    assert status == 1
    assert named in [each["name"] for each in found["arithmetic"]["discrepancies"]]
    assert run("report", "edited.json").status == 2


@pytest.fixture
def own_pack(here):
    shutil.copytree(COURIER, "courier")
    inputs = 'inputs = { van = "Small 1", parcels = [{ mass = "200 kg" }, { mass = "150 kg" }] }'
    Path("trip.toml").write_text(f'code = "./courier"\nprocedure = "trip"\n{inputs}')
    assert run("check", "trip.toml", "-o", "record.json").status == 0
    return here / "courier" / "rules.clause"


def test_a_changed_clause_is_named_with_what_it_did(own_pack):
    own_pack.write_text(own_pack.read_text().replace("= 1.25", "= 1.5"))
    status, found = verified(json.loads(Path("record.json").read_text()))
    assert (status, found["arithmetic"]["agrees"]) == (1, True)
    assert [each["now"]["name"] for each in found["rerun"]["changed_steps"]] == ["margin"]
    assert (found["rerun"]["verdict"], found["rerun"]["utilisation"]) == (
        "fail",
        pytest.approx(1.05),
    )
    assert "Courier handbook 1" in run("verify", "record.json").out


def test_a_change_that_the_case_does_not_meet_is_harmless(own_pack):
    own_pack.write_text(own_pack.read_text().replace("600 s", "900 s"))
    ran = run("verify", "record.json")
    assert (ran.status, "No rule that this case uses" in ran.out) == (0, True)


def test_without_its_pack_a_record_is_partly_verified_and_still_gives_its_report(own_pack):
    direct = run("check", "trip.toml", "--format", "html", "--lang", "it").out
    shutil.rmtree("courier")
    assert run("verify", "record.json").status == 3
    assert run("report", "record.json", "--format", "html", "--lang", "it").out == direct


@pytest.mark.parametrize(
    ("damage", "says"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: '{"name": "something else"}', "not a record"),
        (lambda text: COLUMN.read_text(), "not valid JSON"),
        (lambda text: text.replace('"version": 2', '"version": 3'), "newer than this release"),
        (lambda text: text.replace('"steps":', '"stops":'), "damaged at steps"),
        (lambda text: text.replace('"op": "sqrt"', '"op": "/"'), "malformed"),
        (lambda text: "[" * 100_000, "nested too deeply"),
    ],
)
@pytest.mark.parametrize("command", ["verify", "report"])
def test_a_damaged_or_foreign_record_gets_a_clear_error(record, command, damage, says):
    Path("bad.json").write_text(damage(Path("record.json").read_text("utf-8")), "utf-8")
    ran = run(command, "bad.json")
    assert (ran.status, says in ran.err) == (2, True), ran.err


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_a_record_of_each_released_version_still_opens_and_adds_up(path):
    assert ruleengine.verify(path).discrepancies == []
    assert run("report", path, "--format", "html").status == 0


def test_a_check_that_stopped_short_uses_no_later_step():
    inputs = {"section": "UC 203x203x127", "steel": "S460Q", "verification": "elastic"}
    result = ruleengine.load("ntc08").check("member", V_y_Ed="1687 kN", **inputs)
    assert (result.verdict, discrepancies(result.record)) == ("incomplete", [])
