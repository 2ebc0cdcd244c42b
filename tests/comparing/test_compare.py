import json
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from member_cases import CODES, MEMBERS
from support import COLUMN, COURIER, ROOT, rules, run, write_pack

import ruleengine
from ruleengine import Case
from ruleengine.language import tree

SHEARED = {"section": "HE 120 A", "steel": "S235", "V_z_Ed": "109.2 kN", "M_y_Ed": "10 kNm"}
# A behaviour factor rests on no parameter.
EXAMPLES = sorted(set(ROOT.glob("examples/*.toml")) - {ROOT / "examples" / "behaviour-factor.toml"})


def named(causes):
    return {cause.name: share for cause, share in causes}


def test_the_column_differs_by_one_partial_factor():
    found = ruleengine.compare(COLUMN, ["ntc08", "ec3"])
    assert named(found.causes("N_b_Rd")) == {"gamma_M1": pytest.approx(1)}
    data = json.loads(found.to_json())
    (difference,) = (each for each in data["differences"] if each["name"] == "N_b_Rd")
    (cause,) = difference["causes"]
    assert difference["percent"] == pytest.approx(5)
    assert (cause["from"]["value"], cause["to"]["value"]) == (1.05, 1)
    assert cause["from"]["citation"] == "NTC 2008 4.2.4.1.1"
    assert cause["to"]["citation"] == "EN 1993-1-1:2005 6.1(1)"


def test_full_shear_differs_by_a_factor_and_a_formula():
    found = ruleengine.compare(Case("member", SHEARED), ["ntc08", "ec3"])
    causes = found.causes("M_V_y_Rd")
    assert [(cause.name, cause.kind) for cause, _ in causes] == [
        ("gamma_M0", "coefficient"),
        ("A_web_M", "formula"),
    ]
    assert sum(share for _, share in causes) == pytest.approx(1)


def test_a_table_is_a_cause_and_what_follows_from_it_is_not():
    case = Case("member", {"section": "HE 300 B", "steel": "S355", "N_Ed": "1000 kN"})
    causes = ruleengine.compare(case, ["ec3", "ec3+uk"]).causes("N_t_Rd")
    assert [(cause.name, cause.kind) for cause, _ in causes] == [("steel_grades", "table")]


@settings(max_examples=12)
@given(MEMBERS, CODES)
def test_a_rule_set_does_not_differ_from_itself(inputs, code):
    found = ruleengine.compare(Case("member", inputs), [rules(code), rules(code)])
    assert json.loads(found.to_json())["differences"] == []


@settings(max_examples=15)
@given(MEMBERS)
def test_the_shares_add_up_and_each_has_a_name(inputs):
    found = ruleengine.compare(Case("member", inputs), [rules("ntc08"), rules("ec3")])
    for each in found.entrants[1].attributions:
        total = sum(change for _, change in each.changes)
        assert total == pytest.approx(each.end - each.start, abs=1e-8 * max(1, abs(each.start)))


def plain_parameters(program):
    every = program.own_definitions()
    return [d for d in every if d.kind == "parameter" and isinstance(d.body, tree.Number)]


def changing(parameter, program, factor, folder):
    """An annex that changes nothing but this parameter."""
    values = (parameter.body.value * f for f in (factor, 1 / factor))
    value = next((v for v in values if all(b.admits(v) for b in parameter.bounds)), None)
    number = parameter.unit.from_base(value or parameter.body.value)
    text = f'clause 1 "One"\n  departure "a trial"\n  set {parameter.name} = {number!r} {parameter.unit.symbol}'
    if parameter.scope:
        word = "procedure" if program.scopes[parameter.scope].is_procedure else "scope"
        text = "\n  ".join([f"{word} {parameter.scope}", *text.split("\n")])
    return write_pack(folder / "trial", text + "\n", "annex", [program.code.name])


@settings(max_examples=3)
@given(st.sampled_from(EXAMPLES), st.floats(1.02, 1.15), st.data())
def test_one_changed_parameter_is_the_one_cause(path, factor, data):
    case = ruleengine.read_case(path)
    base = rules(case.code)
    met = {entry.definition for entry in base.check_case(case).outcome.trace}
    parameter = data.draw(st.sampled_from([d for d in plain_parameters(base.program) if d in met]))
    with tempfile.TemporaryDirectory() as folder:
        annex = changing(parameter, base.program, factor, Path(folder))
        changed = ruleengine.load(f"{case.code}+{annex}")
    for each in ruleengine.compare(case, [base, changed]).entrants[1].attributions:
        expected = (
            {}
            if each.start == pytest.approx(each.end, rel=1e-10)
            else {parameter.name: pytest.approx(1)}
        )
        assert {cause.name: each.share(change) for cause, change in each.changes} == expected
    assert {c.rule.key for c in ruleengine.diff(base, changed).changes} == {parameter.key}


def test_any_pack_can_be_compared(tmp_path):
    annex = write_pack(tmp_path / "a", 'clause 1 "F"\n  set margin = 1.5\n', "annex", [COURIER])
    case = Case("trip", {"van": "Small 1", "parcels": [{"mass": "200 kg"}]})
    found = ruleengine.compare(case, [str(COURIER), f"{COURIER}+{annex}"], ["payload"])
    assert named(found.causes("payload")) == {"margin": pytest.approx(1)}


def test_an_input_or_a_check_of_one_code_only_is_shown_as_such():
    ran = run("compare", COLUMN, "--codes", "ntc08,ec3", "--set", "role=secondary")
    assert ran.status == 0
    assert "Slenderness limit PASS not in this code" in " ".join(ran.out.split())
    assert "ec3. Unknown to this code, and left out: role" in ran.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--codes", "ec3"], "needs two rule sets"),
        (["--codes", "ec3,ntc8"], "did you mean 'ntc18' or 'ntc08'"),
        (["--codes", "ec3,ntc08", "--set", "rol=main"], "has no 'rol'"),
        (["--codes", "ec3,ntc08", "--result", "Nb"], "has no 'Nb'"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    ran = run("compare", COLUMN, *arguments)
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_the_exit_status_is_the_worst_verdict():
    assert run("compare", COLUMN, "--codes", "ec3,ntc08", "--set", "N_Ed=-1360 kN").status == 1


def test_inputs_for_one_code_are_a_cause_and_a_misspelt_code_is_refused(here):
    path = here / "case.toml"
    path.write_text(COLUMN.read_text() + '[inputs_for.ec3]\nN_Ed = "-625 kN"\n')
    causes = named(ruleengine.compare(path, ["ntc08", "ec3"]).causes("utilisation"))
    assert list(causes) == ["N_Ed", "gamma_M1"]
    path.write_text(path.read_text().replace("for.ec3", "for.ec33"))
    assert "did you mean 'ec3'" in run("check", path).err


@pytest.mark.parametrize("suffix", ["md", "html", "pdf", "docx", "json"])
@pytest.mark.parametrize(
    "command", [("compare", COLUMN, "--codes", "ntc08,ec3"), ("diff", "ec3", "ec3+uk")]
)
def test_every_format_is_written(command, suffix, here):
    assert run(*command, "-o", f"out.{suffix}", "--lang", "it").status == 0
    assert (here / f"out.{suffix}").stat().st_size > 1000
