"""Rules without a published example, against calculations by hand, in N and mm."""

from math import hypot, pi, sqrt

import pytest
from support import ROOT, rules, statuses

import ruleengine

WELD = {"steel": "S355", "t": "10 mm", "a": "4 mm", "l_eff": "100 mm"}
STRENGTH = 490 / (sqrt(3) * 0.9 * 1.25)
FLANGE = {"t_f": "8 mm", "t_w": "6 mm", "r": "12 mm", "welds": 2}


@pytest.mark.parametrize(
    ("code", "inputs", "expected"),
    [
        ("ec3", {"F_par_Ed": "30 kN", "F_tr_Ed": "40 kN"}, 50e3 / (400 * STRENGTH)),
        ("ec3", {"l_eff": None, "l_w": "108 mm", "F_par_Ed": "50 kN"}, 50e3 / (400 * STRENGTH)),
        ("ec3", {"l_eff": "1200 mm", "F_par_Ed": "50 kN"}, 50e3 / (0.8 * 4800 * STRENGTH)),
        (
            "ec3",
            {"l_eff": "3400 mm", "joint": "stiffener", "F_par_Ed": "50 kN"},
            50e3 / (0.9 * 13600 * STRENGTH),
        ),
        (
            "ec3",
            {"method": "directional", "F_perp_Ed": "40 kN"},
            100 * sqrt(2) / (sqrt(3) * STRENGTH),
        ),
        (
            "ec3",
            {"method": "directional", "F_perp_Ed": "40 kN", "F_tr_Ed": "40 kN", "sense": "adds"},
            100 * sqrt(2) / (0.9 * 392),
        ),
        ("ec3", {"method": "directional", "angle": "50 deg", "F_perp_Ed": "40 kN"}, 100 / STRENGTH),
        ("ec3", {"kind": "partial_butt", "F_perp_Ed": "40 kN"}, 100 / STRENGTH),
        (
            "ec3",
            {"kind": "full_butt", "a": None, "F_perp_Ed": "200 kN", "F_par_Ed": "100 kN"},
            sqrt(200**2 + 3 * 100**2) / 355,
        ),
        (
            "ec3",
            {"kind": "t_butt", "welds": 2, "a": "5 mm", "c_nom": "2 mm", "F_perp_Ed": "200 kN"},
            200 / 355,
        ),
        (
            "ec3",
            {"kind": "t_butt", "welds": 2, "c_nom": "2 mm", "F_perp_Ed": "200 kN"},
            250 / STRENGTH,
        ),
        (
            "ec3",
            {"kind": "plug", "d_hole": "20 mm", "F_par_Ed": "50 kN"},
            50e3 / (100 * pi * STRENGTH),
        ),
        ("ec3", FLANGE | {"F_perp_Ed": "100 kN"}, 100e3 / (8 * (30 + 7 * 0.8 * 8) * STRENGTH)),
        ("ntc08", {"method": "turned", "F_par_Ed": "40 kN"}, 100 / (0.7 * 355)),
        (
            "ntc08",
            {"method": "turned", "F_perp_Ed": "40 kN", "F_tr_Ed": "40 kN"},
            200 / (0.85 * 355),
        ),
    ],
)
def test_utilisation(code, inputs, expected):
    inputs = inputs | {"rotation_restrained": True}
    assert rules(code).check("weld", **WELD | inputs).utilisation == pytest.approx(expected)


@pytest.mark.parametrize(
    ("inputs", "check", "status"),
    [
        ({"a": "2.5 mm"}, "fillet.least_throat", "fail"),
        ({"l_eff": "29 mm"}, "fillet.least_length", "fail"),
        ({"a": "8 mm", "l_eff": "47 mm"}, "fillet.least_length", "fail"),
        ({"gap": "121 mm", "b": "600 mm"}, "greatest_gap", "fail"),
        ({"gap": "150 mm", "b": "100 mm", "member_force": "tension"}, "greatest_gap", "pass"),
        ({"gap": "20 mm", "b": "200 mm"}, "least_end_run", "fail"),
        (FLANGE | {"l_eff": "110 mm"}, "stiffener_not_needed", "fail"),
        (FLANGE, "develops_plate", "fail"),
        ({"kind": "plug", "d_hole": "17 mm"}, "plug_size", "fail"),
        ({"angle": "130 deg"}, "angle_covered", "incomplete"),
        ({"method": "turned"}, "fillet.turned", "incomplete"),
    ],
)
def test_detailing_and_refusals(inputs, check, status):
    assert statuses(rules("ec3").check("weld", **WELD | inputs))[check] == status


def test_the_german_least_throat():
    assert (
        statuses(rules("ec3+de").check("weld", **WELD | {"t": "25 mm"}))["fillet.least_throat"]
        == "fail"
    )


def test_a_bracket_under_shear_and_torsion():
    inputs = ruleengine.read_case(ROOT / "examples" / "weld-group.toml").inputs | {
        "method": "simplified"
    }
    centre = 140**2 / 520
    polar = 240**3 / 12 + 240 * centre**2 + 2 * (140**3 / 12 + 140 * ((70 - centre) ** 2 + 120**2))
    force = hypot(18e6 * 120 / polar, 90e3 / 520 + 18e6 * (140 - centre) / polar)
    expected = force / (5 * 430 / (sqrt(3) * 0.85 * 1.25))
    assert rules("ec3").check("weld_group", **inputs).utilisation == pytest.approx(expected)


def test_one_line_carries_a_moment_in_one_sense_only():
    line = {"y_1": "0 mm", "z_1": "0 mm", "y_2": "0 mm", "z_2": "200 mm", "a": "4 mm"}
    group = {"steel": "S355", "t": "10 mm", "welds": [line], "rotation_restrained": True}
    found = rules("ec3").check("weld_group", **group, M_y_Ed="4 kNm")
    assert found.utilisation == pytest.approx(6 * 4e6 / (4 * 200**2) / STRENGTH)
    assert rules("ec3").check("weld_group", **group, M_z_Ed="1 kNm").verdict == "incomplete"
