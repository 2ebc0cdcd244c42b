"""The further families of sections, strip, small bolts and concrete."""

import math

import pytest
from pytest import approx
from support import rules

import ruleengine
from ruleengine import InputError

# From section tables: A, I_y, I_z, and of some W_pl_y and W_pl_z, in cm.
PUBLISHED = {
    "IPN 80": (7.58, 77.8, 6.29, 22.8, 5.0),
    "IPN 200": (33.4, 2140, 117, 250, 43.5),
    "IPN 400": (118, 29_210, 1160, 1714, 253),
    "IPN 600": (254, 138_800, 4674, 5452, 752),
    "U 40x20": (3.66, 7.62, 1.15),
    "U50X25": (4.92, 16.9, 2.5),
    "UNP 60x30": (6.46, 31.7, 4.53),
    "HD 260x54,1": (69.0, 7981, 2788, 714.5, 327.7),
    "HD400x1299": (1655, 755_000, 254_000),
    "HL 1100x607": (773, 1_624_000, 63_500),
    "IPE180O": (27.1, 1500.0, 117.0),
    "IPE400V": (107.0, 30100.0, 1770.0),
    "HE300C": (225.0, 41000, 13700.0),
    "HL1000B": (473, 814000, 38600),
}
PURLIN = {"shape": "Z", "h": "202 mm", "b": "65 mm", "c": "20 mm", "t": "1.76 mm", "r": "3 mm"}


@pytest.mark.parametrize("section", PUBLISHED)
def test_properties_agree_with_published_tables(section):
    names = ["A", "I_y", "I_z", "W_pl_y", "W_pl_z"][: len(PUBLISHED[section])]
    found = rules("ec3").explain("member", names, section=section)
    assert [found[name].value for name in names] == approx(PUBLISHED[section], rel=0.015)


@pytest.mark.parametrize(("section", "published"), [("IPN 80", 0.87), ("IPN 400", 170)])
def test_the_torsion_constant_of_tapered_flanges_is_on_the_safe_side(section, published):
    found = rules("ec3").explain("member", "I_t", section=section)["I_t"].value
    assert 0.85 * published < found <= published


@pytest.mark.parametrize("code", ["ec3", "ec3+uk", "ec3-2022", "ntc08", "ntc18"])
@pytest.mark.parametrize(
    ("steel", "f_y", "f_u"), [("S350GD+Z275", 350, 420), ("s 355 mc", 355, 430)]
)
def test_strip_in_a_purlin_and_in_its_bolted_joint(code, steel, f_y, f_u):
    found = rules(code).explain("cold_formed", ["f_yb", "f_u"], steel=steel, **PURLIN)
    assert (found["f_yb"].value, found["f_u"].value) == (f_y, f_u)
    assert rules(code).explain("steel_part", "f_u", steel=steel, t="2 mm")["f_u"].value == f_u


def test_a_named_strip_meets_the_least_thickness_of_the_circolare():
    thin = PURLIN | {"t": "0.5 mm", "steel": "S350GD", "N_Ed": "1 kN"}
    checks = rules("ntc18").check("cold_formed", **thin).record.checks
    assert {check.name: check.status for check in checks}["strip_thickness"] == "fail"


@pytest.mark.parametrize("steel", ["S355NL", "S355N", "S355J2+N"])
def test_the_quality_in_a_name_feeds_the_toughness_check(steel):
    case = {"t": "20 mm", "T_Ed": "-20 degC"}
    named = rules("ec3").check("material", steel=steel, **case)
    assert named.verdict == "pass"
    assert named["T_KV"].value == {"S355NL": -50}.get(steel, -20)


@pytest.mark.parametrize(("bolt", "d", "pitch"), [("M8", 8, 1.25), ("m 10", 10, 1.5)])
def test_small_bolts_have_the_stress_area_of_their_thread(bolt, d, pitch):
    found = rules("ec3").explain("bolt_size", "A_s", bolt=bolt)["A_s"].value
    assert found == approx(math.pi / 4 * (d - 0.9382 * pitch) ** 2, rel=0.001)


def test_concrete_by_its_class():
    ec3 = rules("ec3")
    plate = {"section": "HE 200 B", "h_p": "400 mm", "b_p": "400 mm"}
    assert ec3.explain("base_plate", "f_ck", concrete="c 28/35", **plate)["f_ck"].value == 28
    with pytest.raises(InputError, match='concrete = "C25/30"'):
        ec3.check("base_plate", f_ck="C25/30")
    checks = ec3.check("base_plate", concrete="C25/30", f_ck="30 MPa", **plate).record.checks
    assert {check.name: check.status for check in checks}["concrete_agrees"] == "incomplete"


def test_design_keeps_what_the_name_implies():
    tie = {"steel": "S235", "N_Ed": "400 kN"}
    named = ruleengine.design(ruleengine.Case("member", tie | {"section": "2L101x9"}), rules("ec3"))
    assert named.values["pair"] == "true"
    assert named.values["section"].startswith("L ")
    # Two angles at 235 MPa need 17.02 cm2.
    assert 17.02 < named.result["A"].to("cm2") < 18


def test_a_table_of_members_gives_names_and_the_case_fills_its_gaps(here):
    case = 'code = "ec3"\nprocedure = "member"\n[inputs]\nsection = "2L80x8"\nsteel = "S235JR"\n'
    (here / "case.toml").write_text(case)
    (here / "forces.csv").write_text("member,N_Ed [kN]\nA,200\nB,200\nC,200\n")
    (here / "members.csv").write_text("member,section\nA,L80X8\nB,\nC,FL 111x9\n")
    found = ruleengine.batch("case.toml", "forces.csv", members="members.csv")
    areas = [1227, 2 * 1227, 111 * 9]
    used = [member.utilisation for member in sorted(found.members, key=lambda m: m.name)]
    assert used == approx([200e3 / 235 / area for area in areas], rel=0.002)
