"""What changed between editions, against calculations by hand, in N and mm."""

from math import pi, sqrt

import pytest
from member_cases import in_mm
from pytest import approx
from support import COLUMN, ROOT, rules, run, statuses, write_pack

import ruleengine

WELDED = in_mm(shape="I", h=400, b=250, t_w=8, t_f=10, steel="S235")
W_EL, W_PL = (250 * 400**3 - 242 * 380**3) / 2400, 2500 * 390 + 2 * 380**2
BEAM = in_mm(section="IPE 300", steel="S235", L_LT=4000, M_y_Ed="50 kNm", ltb_method="rolled")
BOLT = in_mm(bolt="M20", bolt_class="8.8", steel="S275", t=10)
WELD = in_mm(steel="S235", t=10, a=4, l_eff=100, method="directional", F_perp_Ed="40 kN")
FRAME = in_mm(h=4000, L_column=4000, curve="b", steel="S355", analysis="elastic")
HOGGING = {"span_load_y": "uniform", "M_h_y": "-50 kNm", "M_s_y": "25 kNm"}
SEISMIC = {"section": "HE 200 B", "Omega": 1}


def value(code, name, inputs, procedure="member"):
    return rules(code).check(procedure, **inputs).outcome.entry(name).get()


@pytest.mark.parametrize(
    ("procedure", "inputs", "name", "before", "after"),
    [
        ("member", {"section": "HE 120 A"}, "A_web_M", 845.6, 98 * 5),
        ("member", SEISMIC | {"steel": "S275"}, "gamma_ov", 1.15, 1.25),
        ("member", SEISMIC | {"steel": "S460"}, "gamma_ov", 1.10, 1.15),
        ("bolt", BOLT | {"surface": "blasted"}, "mu", 0.45, 0.5),
        ("bolt", BOLT | {"surface": "coated"}, "mu", 0.3, 0.4),
        ("bolt", BOLT | {"surface": "untreated"}, "mu", 0.3, 0.2),
        ("bolt", BOLT, "F_p_Cd", 137_200 / 1.1, 137_200 / 1.1),
        ("bolt", BOLT | {"controlled_tightening": True}, "F_p_Cd", 137_200, 137_200),
        ("material", in_mm(steel="S460N", t=10, dissipative="true"), "seismic_hardening", 0, 1),
    ],
)
def test_from_2008_to_2018(procedure, inputs, name, before, after):
    found = [float(value(code, name, inputs, procedure)) for code in ("ntc08", "ntc18")]
    assert found == approx([before, after], rel=0.001)


def test_the_general_case_of_2018_has_no_factor_f():
    inputs = BEAM | {"ltb_method": "general", "psi_y": 0}
    slenderness = value("ntc18", "lambda_bar_LT", inputs)
    half = 0.5 * (1 + 0.34 * (slenderness - 0.2) + slenderness**2)
    chi = 1 / (half + sqrt(half**2 - slenderness**2))
    f = 1 - 0.5 * (1 - 1 / 1.33) * (1 - 2 * (slenderness - 0.8) ** 2)
    assert [value(code, "chi_LT", inputs) for code in ("ntc08", "ntc18")] == approx([chi / f, chi])
    assert value("ntc18", "M_b_Rd", BEAM) == value("ntc08", "M_b_Rd", BEAM)


def test_what_2018_adds():
    weak = BOLT | {"bolt_class": "5.8", "F_v_Ed": "10 kN"} | in_mm(e_1=50, e_2=40)
    assert [rules(code).check("bolt", **weak).verdict for code in ("ntc08", "ntc18")] == [
        "incomplete",
        "pass",
    ]
    assert value("ntc18", "fillet.normal_stress", WELD, "weld") == approx(100 / sqrt(2) / 259.2)
    assert "fillet.normal_stress" not in statuses(rules("ntc08").check("weld", **WELD))
    assert value("ntc18", "M_tightening", BOLT | {"k_torque": 0.12}, "bolt") == approx(
        2.4 * 137_200
    )
    assert value("ntc18", "f_y", WELDED | {"steel": "S460Q"}) == 460
    assert value("ntc18+bridge", "gamma_M1", WELDED) == 1.1


@pytest.mark.parametrize(
    ("inputs", "name", "expected"),
    [
        (WELDED | {"steel": "S275"}, "f_u", 390),
        (WELDED | {"steel": "S355", "t_f": "50 mm"}, "f_y", 325),
        (WELDED | {"steel": "S690"}, "f_y", 690),
        (WELDED | {"N_Ed": "-1 kN"}, "web.limit_1", 28),
        (WELDED | {"N_Ed": "-1 kN"}, "web.limit_2", 188 / 5.53),
        (WELDED | {"N_Ed": "-1 kN"}, "web.limit_3", 38),
        (WELDED, "web.limit_3", 121),
        (in_mm(shape="CHS", d=480, t=4, steel="S235", M_y_Ed="1 kNm"), "section_class", 3),
        (in_mm(shape="CHS", d=480, t=4, steel="S235", N_Ed="-1 kN"), "section_class", 4),
        (in_mm(shape="CHS", d=420, t=4, steel="S235", M_y_Ed="1 kNm"), "beta_ep_y", 0.5),
        (in_mm(shape="SHS", h=195, t=5, steel="S235", M_y_Ed="1 kNm"), "beta_ep_y", 0.5),
        (WELDED, "W_y", W_PL - (W_PL - W_EL) * 2.1 / 4),
        (WELDED, "beta_ep_z", 2.1 / 6),
        (WELDED, "is_plastic_member", True),
        (WELDED | in_mm(A_net="70 cm2", hole_finish="smooth"), "N_u_Rd", 7000 * 360 / 1.25),
        (WELDED | {"A_net": "70 cm2"}, "N_u_Rd", 0.9 * 7000 * 360 / 1.25),
        ({"section": "IPE 300", "steel": "S235"}, "A_v_y", 300 * 10.7),
        (
            WELDED | {"B_Ed": "4 kNm2", "verification": "elastic"},
            "M_B_y_Rd",
            W_EL * 235 * sqrt(1 - 4e9 / 390 / (10 * 250**2 / 6) / 235),
        ),
        ({"section": "IPE 300", "steel": "S460"}, "about_z.alpha", 0.21),
        ({"section": "HE 200 B", "steel": "S690"}, "about_z.alpha", 0.34),
        ({"section": "L 80x80x10", "steel": "S460"}, "about_z.alpha", 0.21),
        (BEAM, "alpha_LT", 0.12 * sqrt(557.1 / 80.5)),
        (BEAM | {"section": "HE 200 B"}, "alpha_LT", 0.16 * sqrt(569.6 / 200.3)),
        (BEAM | {"psi_y": -1}, "f_M", 1.2),
        (BEAM | {"span_load_y": "point", "M_h_y": "0 kNm"}, "f_M", 1.1),
        (BEAM | HOGGING, "f_M", 1 + 1.35 * 1.5 - 0.33 * 1.5**3),
        (BEAM | HOGGING | {"psi_y": 0}, "f_M", 1.475),
        (BEAM | {"L_LT": "0.8 m"}, "chi_LT", 1),
    ],
)
def test_the_second_generation(inputs, name, expected):
    assert value("ec3-2022", name, inputs) == approx(expected, rel=0.001)


def test_the_new_method_for_lateral_torsional_buckling():
    force = pi**2 * 210_000 * 603.8e4 / 4000**2
    critical = 1.75 * force * sqrt(125_900e6 / 603.8e4 + 80_770 * 20.12e4 / force)
    square, about_z = 628.4e3 * 235 / critical, sqrt(5381 * 235 / force)
    half = 0.5 * (1 + 1.25 * (square / about_z**2 * 0.3157 * (about_z - 0.2) + square))
    expected = 1.25 / (half + sqrt(half**2 - 1.25 * square))
    assert value("ec3-2022", "chi_LT", BEAM | {"psi_y": 0}) == approx(expected, rel=0.001)


def test_the_new_curve_for_torsional_buckling():
    polar = (8356e4 + 603.8e4) / 5381
    twisting = (80_770 * 20.12e4 + pi**2 * 210_000 * 125_900e6 / 4000**2) / polar
    square, about_z = 5381 * 235 / twisting, 4000 / sqrt(603.8e4 / 5381) / 93.91
    alpha = 0.34 * sqrt(5381 * 235 * polar / (6.25 * 80_770 * 20.12e4))
    half = 0.5 * (1 + square / about_z**2 * alpha * (about_z - 0.2) + square)
    found = value("ec3-2022", "chi_T", in_mm(section="IPE 300", steel="S235", L_cr_T=4000))
    assert found == approx(1 / (half + sqrt(half**2 - square)), rel=0.001)


def test_the_interaction_of_2022_has_one_method_and_no_zero_factor():
    case = BEAM | in_mm(N_Ed="-100 kN", L_cr_y=4000, L_cr_z=2000) | {"torsionally_restrained": True}
    assert value("ec3", "k_zy", case) == 0
    assert value("ec3-2022", "k_zy", case) == approx(0.6 * value("ec3", "k_yy", case))
    assert rules("ec3-2022").check("member", **case, interaction_method="A").verdict == "incomplete"


def test_frames_and_ductility_in_2022():
    elastic = FRAME | {"resistance": "elastic"}
    assert [value("ec3-2022", "phi", each, "frame") for each in (FRAME, elastic)] == [
        1 / 200,
        1 / 400,
    ]
    assert value("ec3-2022", "e_0", FRAME, "frame") == approx(0.34 * sqrt(355 / 235) * 4000 / 68)
    forces = {"N_column_Ed": "100 kN", "N_cr_column": "2400 kN"}
    assert not value("ec3-2022", "member_is_first_order", FRAME | forces, "frame")
    strong = in_mm(steel="S700", t=10)
    assert value("ec3-2022", "hardening", strong, "material") == approx(1.1 * 700 / 750)
    assert value(
        "ec3-2022", "hardening", strong | {"for_plastic_analysis": False}, "material"
    ) == approx(0.98)


def test_the_other_parts_keep_their_editions_and_the_trace_says_so():
    for case in map(ruleengine.read_case, (COLUMN, ROOT / "examples" / "plate-girder.toml")):
        result = rules("ec3-2022").check("member", **case.inputs)
        assert "EN 1993-1-1:2005" not in {step.document for step in result.steps}
    assert "has no rule: EN 1993-1-5:2006" in " ".join(str(result).split())
    assert (
        rules("ec3-2022").check("bolt", **BOLT | {"steel": "S690", "F_t_Ed": "1 kN"}).verdict
        == "incomplete"
    )


@pytest.mark.parametrize("annex", ["it", str(ROOT / "codes" / "ec3" / "annexes" / "it")])
def test_an_annex_of_the_first_generation_does_not_stack(annex):
    assert run("check", COLUMN, "--code", f"ec3-2022+{annex}").status == 2


def test_lint_names_a_rule_that_an_edition_leaves_behind(tmp_path):
    old = write_pack(tmp_path / "old", 'document "Old"\nclause 1 "One"\n  x = 1\n  y = 2\n')
    text = 'document "New"\nclause 2 "One"\n  cite x\n'
    ran = run(
        "lint", write_pack(tmp_path / "new", text, extends=[old], more='supersedes = ["Old"]')
    )
    assert (ran.status, "'y' still comes from Old" in ran.out, "'x'" in ran.out) == (2, True, False)


def test_allowable_stresses_never_take_factored_loads_in_silence():
    case = ruleengine.read_case(COLUMN)
    assert (
        ruleengine.compare(case, ["ntc08", "cnr10011"]).entrants[1].record.verdict == "incomplete"
    )
    own = {"cnr10011": {"loads": "service", "N_Ed": "-900 kN"}}
    both = ruleengine.Case("member", case.inputs, inputs_for=own)
    slenderness = 3500 / 60.03 / (pi * sqrt(206_000 / 235))
    total = 1 + 0.384 * sqrt(slenderness**2 - 0.04) + slenderness**2
    omega = 2 * slenderness**2 / (total - sqrt(total**2 - 4 * slenderness**2))
    found = ruleengine.compare(both, ["ntc08", "cnr10011"]).entrants[1].record.utilisation
    assert found == approx(900e3 * omega / (7684 * 160), rel=0.001)


def test_the_ideal_stress_of_allowable_stresses():
    inputs = WELDED | {"loads": "service", "M_y_Ed": "100 kNm", "V_z_Ed": "200 kN"}
    tau = 200e3 * W_PL / (2 * W_EL * 200 * 8)
    assert value("cnr10011", "sigma_id", inputs) == approx(sqrt((1e8 / W_EL) ** 2 + 3 * tau**2))
    assert rules("cnr10011").check("member", **inputs).verdict == "incomplete"


@pytest.mark.parametrize(
    ("annex", "procedure", "inputs", "name", "expected"),
    [
        ("be", "member", BEAM, "lambda_bar_LT_0", 0.2),
        ("be", "member", WELDED | {"steel": "S355", "t_f": "20 mm"}, "f_y", 345),
        ("fi", "member", WELDED, "beta_LT", 1),
        ("nl", "frame", {"analysis": "plastic"}, "alpha_cr_lim", 10),
        ("no", "member", WELDED, "f_yd", 235 / 1.05),
    ],
)
def test_the_choices_of_an_annex(annex, procedure, inputs, name, expected):
    assert value(f"ec3+{annex}", name, inputs, procedure) == approx(expected)
