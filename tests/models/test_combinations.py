import json
from itertools import product

import pytest
from model_files import CASE, sap_tables, write_s2k
from pytest import approx
from support import rules, run

import ruleengine
from ruleengine import Case, InputError
from ruleengine.model import combine

OFFICE = {
    "G1": {"kind": "permanent"},
    "G2": {"kind": "non_structural"},
    "Q": {"kind": "imposed", "category": "B"},
    "S": {"kind": "snow", "altitude": "300 m"},
}
WINDS = {"W1": {"kind": "wind", "group": "wind"}, "W2": {"kind": "wind", "group": "wind"}}
QUAKE = {"Ex": {"kind": "seismic"}, "Ey": {"kind": "seismic"}}
LOADS = {"G1": 20, "G2": 10, "Q": 15, "S": 8}
BEAM = {"section": "IPE 300", "steel": "S275", "L_LT": "6 m"}


def factors(code, actions, situation, **more):
    case = Case("", actions=actions, **more)
    return [each.factors for each in rules(code).combinations(case, [situation])]


def effects(code, situation, **more):
    found = factors(code, OFFICE, situation, **more)
    return [sum(LOADS[name] * factor for name, factor in each.items()) for each in found]


@pytest.mark.parametrize(
    ("code", "situation", "greatest", "least"),
    [
        ("ntc18", "fundamental", 69.5, 28),
        ("ntc08", "fundamental", 69.5, 20),
        ("ntc18", "equilibrium", 65.5, 26),
        ("ntc18", "characteristic", 49, 30),
        ("ntc18", "frequent", 37.5, 30),
        ("ntc18", "quasi_permanent", 34.5, 30),
        ("ec3", "fundamental", 1.35 * 30 + 22.5 + 6, 30),
        ("ec9", "equilibrium", 1.1 * 30 + 22.5 + 6, 27),
    ],
)
def test_the_extremes_of_a_floor(code, situation, greatest, least):
    found = effects(code, situation)
    assert (max(found), min(found)) == approx((greatest, least))


def test_the_pair_of_expressions_is_a_national_choice():
    pair = {"overrides": {"fundamental_expression": "6.10ab"}}
    found = effects("ec3+uk", "fundamental", **pair)
    assert max(found) == approx(0.925 * 1.35 * 30 + 22.5 + 6)
    assert approx(1.35 * 30 + 1.05 * 15 + 6) in found
    assert min(found) == 30


def test_every_choice_of_leader_company_and_permanent_factor_is_listed_once():
    accompanying = {"Q": 1.05, "S": 0.75, "W1": 0.9, "W2": 0.9}
    expected = set()
    for g1, g2, q, s, wind in product((1.3, 1), (1.5, 0.8), ("Q", ""), ("S", ""), ("W1", "W2", "")):
        acting = [name for name in (q, s, wind) if name]
        for leader in acting or [""]:
            own = {name: 1.5 if name == leader else accompanying[name] for name in acting}
            expected.add(frozenset({"G1": g1, "G2": g2, **own}.items()))
    found = [frozenset(each.items()) for each in factors("ntc18", OFFICE | WINDS, "fundamental")]
    assert (set(found), len(found)) == (expected, len(expected))


def test_an_earthquake_takes_both_senses_and_thirty_per_cent_of_the_other_direction():
    high = OFFICE | {"S": {"kind": "snow", "altitude": "1200 m"}}
    found = factors("ntc18", high | QUAKE, "seismic")
    pairs = {(a * x, b * y) for a, b in product((1, -1), repeat=2) for x, y in ((1, 0.3), (0.3, 1))}
    assert {(each["Ex"], each["Ey"]) for each in found} == pairs
    assert {"G1": 1, "G2": 1, "Q": 0.3, "S": 0.2, "Ex": 1, "Ey": 0.3} in found
    assert factors("ntc18", OFFICE, "seismic") == []


def test_the_leading_action_in_an_accident_differs_between_the_codes():
    actions = OFFICE | {"A": {"kind": "accidental"}}
    greatest = {
        c: max(f.get("Q", 0) for f in factors(c, actions, "accidental")) for c in ("ec3", "ntc18")
    }
    assert greatest == {"ec3": 0.5, "ntc18": 0.3}


def test_a_reversible_action_and_one_source():
    actions = {name: {"kind": "permanent", "source": "weight"} for name in ("G1", "G2")}
    found = factors(
        "ec3", actions | {"T": {"kind": "temperature", "reversible": True}}, "fundamental"
    )
    assert {tuple(each.values()) for each in found} == {
        (g, g, *t) for g in (1.35, 1) for t in ((1.5,), (-1.5,), ())
    }


@pytest.mark.parametrize(
    ("actions", "says"),
    [
        ({"Q": {"kind": "imposed"}}, "category"),
        ({"S": {"kind": "snow"}}, "altitude"),
        ({"Q": {"kind": "imposed", "category": "K"}}, "case by case"),
        ({"Q": {"kind": "imposd"}}, "imposed"),
        ({"W": {"kind": "wind", "grup": "w"}}, "group"),
        ({"W": {"kind": "wind", "modal": True}}, "only a seismic"),
        ({f"Q{n}": {"kind": "wind"} for n in range(40)}, "limit of 5,000"),
        ({f"G{n}": {"kind": "permanent"} for n in range(60)}, "limit of 5,000"),
    ],
)
def test_a_bad_declaration_is_refused(actions, says):
    with pytest.raises(InputError, match=says):
        factors("ntc18", actions | WINDS, "fundamental")


def test_the_command_lists_factors_with_their_clauses(here):
    (here / "case.toml").write_text(Case("", code="ntc18", actions=OFFICE).to_toml())
    first = json.loads(run("combine", "case.toml", "--format", "json").out)["combinations"][0]
    assert (first["situation"], first["clauses"]["Q"]) == ("fundamental", "NTC 2018 2.5.3 [2.5.1]")
    assert first["factors"] == {"G1": 1.3, "G2": 1.5, "Q": 1.5, "S": 0.75}
    assert "1,3 G1 + 1,5 G2" in run("combine", "case.toml", "--lang", "it").out
    run("combine", "case.toml", "-o", "list.csv")
    assert "STR1,fundamental,1.3,1.5,1.5,0.75" in (here / "list.csv").read_text()


def test_a_single_case_by_action_shows_its_sum_and_verifies(here):
    actions = {name: own | {"M_y_Ed": f"{LOADS[name]} kNm"} for name, own in OFFICE.items()}
    result = rules("ntc18").check_case(Case("member", BEAM, actions=actions))
    assert (
        result.utilisation == rules("ntc18").check("member", **BEAM, M_y_Ed="69.5 kNm").utilisation
    )
    assert "M_y_Ed = 1.3 × 20 + 1.5 × 10 + 1.5 × 15 + 0.75 × 8 = 69.5 kNm" in str(result)
    moments = {name: f"{load} kNm" for name, load in LOADS.items()}
    other = rules("ntc18").check_case(Case("member", BEAM | {"M_y_Ed": moments}, actions=OFFICE))
    assert other.utilisation == result.utilisation
    result.save(here / "record.json")
    assert run("verify", "record.json").status == 0
    (here / "record.json").write_text(result.to_json().replace('"value": 15.0', '"value": 25.0'))
    assert run("verify", "record.json").status == 1


def test_actions_without_forces_are_never_ignored():
    with pytest.raises(InputError, match="no force by action"):
        rules("ec3").check_case(Case("member", BEAM | {"M_y_Ed": "1 kNm"}, actions=OFFICE))
    with pytest.raises(InputError, match="action G2 has no force"):
        rules("ec3").check_case(Case("member", BEAM | {"M_y_Ed": {"G1": "1 kNm"}}, actions=OFFICE))


def test_a_modal_result_takes_the_worst_signs():
    actions = {
        "G": {"kind": "permanent", "sigma_x_Ed": "-50 MPa", "sigma_z_Ed": "20 MPa"},
        "E": {"kind": "seismic", "modal": True, "sigma_x_Ed": "100 MPa", "sigma_z_Ed": "60 MPa"},
    }
    result = rules("ec3").check_case(
        Case("stress_point", {"steel": "S235", "t": "10 mm"}, actions=actions)
    )
    assert result.utilisation == approx((150**2 + 80**2 + 150 * 80) ** 0.5 / 235)


def test_the_users_own_combinations_replace_the_generated_ones():
    own = [{"name": "lift", "factors": {"G1": 0.9, "G2": 0, "Q": -4, "S": 0}}]
    moments = {name: f"{load} kNm" for name, load in LOADS.items()}
    case = Case("member", BEAM | {"M_y_Ed": moments}, actions=OFFICE, combinations=own)
    result = rules("ec3").check_case(case)
    assert (result.record.load_case, result["M_y_Ed"].to("kNm")) == ("lift", -42)


def span_rows(member, key, name, load):
    return [
        {"member": member, key: name, "x [m]": x, "V_z_Ed [kN]": load * (3 - x)}
        | {"M_y_Ed [kNm]": load * x * (6 - x) / 2}
        for x in (0, 1.5, 3, 4.5, 6)
    ]


def by_action():
    shares = {"a": 0.1, "b": 0.3}
    return [
        row
        for name, load in LOADS.items()
        for member, share in shares.items()
        for row in span_rows(member, "action", name, share * load)[:: -1 if name == "Q" else 1]
    ]


@pytest.mark.parametrize("block", [10, 300_000])
def test_a_table_by_action_agrees_with_one_combined_by_hand(block, monkeypatch):
    monkeypatch.setattr(combine, "_BLOCK_ROWS", block)
    found = ruleengine.batch(Case("member", BEAM, code="ntc18", actions=OFFICE), by_action())
    rows = [*span_rows("a", "combination", "c", 6.95), *span_rows("b", "combination", "c", 20.85)]
    by_hand = ruleengine.batch(Case("member", BEAM, code="ntc18"), rows)
    assert [(m.name, m.verdict, m.utilisation) for m in found.members] == [
        (m.name, m.verdict, approx(m.utilisation)) for m in by_hand.members
    ]
    assert len(found.rows) == 2 * 5 * 20
    assert any("linear analysis" in note for note in found.notes)
    sums = {each.name: each for each in found.result("b").record.combination.sums}
    assert sums["M_y_Ed"].value == approx(20.85 * 4.5)


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda rows: rows[:-5], "member 'b' has no row for the action S"),
        (lambda rows: rows[:-1], "for the action S at this station"),
        (lambda rows: [*rows, rows[0] | {"action": "W"}], "row 41: the action 'W' is not declared"),
        (lambda rows: [*rows[:-1], rows[-1] | {"V_z_Ed [kN]": "x"}], "not a number"),
        (lambda rows: [row | {"z_g [mm]": len(row["action"])} for row in rows], "z_g differs"),
    ],
)
def test_a_table_that_does_not_fit_its_actions_is_refused(change, says):
    with pytest.raises(InputError, match=says):
        ruleengine.batch(Case("member", BEAM, code="ntc18", actions=OFFICE), change(by_action()))


def test_forces_by_action_need_their_actions():
    with pytest.raises(InputError, match="declares no actions"):
        ruleengine.batch(Case("member", BEAM, code="ntc18"), by_action())


def test_the_load_cases_of_a_model_file_are_its_actions(here):
    (here / "case.toml").write_text(CASE + '[actions]\nG = { kind = "permanent" }\n')
    found = ruleengine.batch(here / "case.toml", write_s2k(here / "model.s2k", sap_tables()))
    assert found.rows["N_Ed [N]"].min() == approx(-1.35 * 0.3 * 900e3)


def test_a_beam_is_sized_from_its_loads():
    # 1.35 x 10 + 1.5 x 12 = 31.5 kN/m needs W_pl = 516 cm3, and L/300 under 12 kN/m needs I = 4821 cm4.
    inputs = {"steel": "S275", "span": "6 m", "support": "simple", "torsionally_restrained": True}
    inputs |= {"G_k": "10 kN/m", "Q_k": "12 kN/m", "add_self_weight": False}
    for ratio, section in ((300, "IPE 300"), (600, "IPE 330")):
        limits = {"span_over_delta_max": 200, "span_over_delta_2": ratio}
        found = ruleengine.design(Case("beam", inputs | limits, code="ec3"), families=["IPE"])
        assert found.result.case.inputs["section"] == section


def test_a_spectrum_in_a_model_must_be_declared_modal(here):
    actions = '[actions]\nG = { kind = "permanent" }\nE = { kind = "seismic" }\n'
    (here / "case.toml").write_text(CASE + actions)
    tables = sap_tables()
    rows = tables["ELEMENT FORCES - FRAMES"]
    sizes = {
        "OutputCase": "E",
        "CaseType": "LinRespSpec",
        "StepType": "Max",
        "P": 5e5,
        "V2": 0,
        "M3": 5e7,
    }
    rows += [row | sizes for row in rows if row["OutputCase"] == "G"]
    with pytest.raises(InputError, match="E are maxima without signs"):
        ruleengine.batch(here / "case.toml", write_s2k(here / "model.s2k", tables))


def test_the_users_own_combinations_must_reverse_a_reversible_action():
    actions = {"W": {"kind": "wind", "reversible": True}}
    own = [{"factors": {"W": 1.5}}, {"factors": {"W": -1.5}}]
    assert factors("ec3", actions, "fundamental", combinations=own) == [{"W": 1.5}, {"W": -1.5}]
    with pytest.raises(InputError, match="one sign only"):
        factors("ec3", actions, "fundamental", combinations=own[:1])


# 150 kN up at midspan against 10 kN/m down on 6 m. The fixed span has 150 x 6 / 8 - 10 x 36 / 24.
@pytest.mark.parametrize(("support", "moment"), [("simple", 180), ("fixed", 97.5)])
def test_a_point_load_lifts_a_beam_most_beside_itself(support, moment):
    inputs = {"section": "IPE 400", "steel": "S275", "span": "6 m", "support": support}
    inputs |= {"G_k": "10 kN/m", "P_Q_k": "-100 kN", "add_self_weight": False}
    result = rules("ec3").check(
        "beam", **inputs, torsionally_restrained=True, span_over_delta_max=200
    )
    assert (result["M_y_Ed"].to("kNm"), result["V_z_Ed"].to("kN")) == approx((moment, 75))


def test_an_action_that_is_only_in_a_service_combination_is_not_lost():
    own = [
        {"factors": {"G1": 1.3, "G2": 1.5, "S": 0}},
        {"situation": "characteristic", "factors": {"G1": 1, "Q": 1}},
    ]
    moments = {name: f"{load} kNm" for name, load in LOADS.items()}
    case = Case("member", BEAM | {"M_y_Ed": moments}, actions=OFFICE, combinations=own)
    with pytest.raises(InputError, match="Q is in no combination that is checked"):
        rules("ec3").check_case(case)
