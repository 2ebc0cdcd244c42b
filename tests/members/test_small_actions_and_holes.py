"""Battens, holes, inclined axes and slight actions, against values worked by hand."""

from math import pi, sqrt

import pytest
from member_cases import in_mm
from pytest import approx
from support import member, statuses, step


def long(metres):
    return dict.fromkeys(("L", "L_cr_y", "L_cr_z", "L_LT"), f"{metres} m")


def ratio(result, name):
    return next(check.utilisation for check in result.checks if check.name == name)


def says(result, words):
    return words in str(result.to_json())


BATTENED = {"section": "UPN 200", "pair": True, "links": "battens"} | long(6)
BATTENED |= in_mm(gap=150, a_link=1000, h_b=60, t_b=6)


def batten_share(shear):
    """Two planes of 60 x 6 battens at 1 m, between centroids that lie 190.2 mm apart."""
    return sqrt((shear * 250 / 3600) ** 2 + 3 * (shear * 1000 / (2 * 190.2) / 360) ** 2) / 235


def test_battens_carry_the_shear_of_a_moment_across_the_gap():
    result = member(**BATTENED, N_Ed="-300 kN", M_z_Ed="3 kNm", V_y_Ed="1 kN")
    moment = (300e3 * 12 + 3e6) / (1 - 300 / 1305)
    assert ratio(result, "battens") == approx(batten_share(pi * moment / 6000), rel=0.01)
    assert result.verdict == "fail"


def test_battens_and_chords_carry_a_shear_without_compression():
    result = member(**BATTENED, V_y_Ed="10 kN")
    assert ratio(result, "battens") == approx(batten_share(10e3), rel=0.01)
    # From the section tables, W_el,z = 27.0 cm³.
    assert ratio(result, "chords") == approx(10e3 * 250 / (27.0e3 * 235), rel=0.02)


def test_a_given_shear_is_added_to_that_of_the_bow():
    result = member(**BATTENED, N_Ed="-300 kN", V_y_Ed="2 kN")
    assert result["V_link_Ed"].to("kN") == approx(2 + pi * 0.6 / (1 - 300 / 1305), rel=0.01)


@pytest.mark.parametrize("code", ["ntc08", "ntc18"])
def test_a_waived_slenderness_limit_leaves_a_note(code):
    angle = {"section": "L 60x60x6"} | long(6)
    slight, real = (member(code, **angle, N_Ed=force) for force in ("-0.2 kN", "-1 kN"))
    assert (slight.verdict, real.verdict) == ("pass", "fail")
    assert "a rule of our own waives" in str(slight)
    assert "a rule of our own waives" not in str(real)
    assert (
        member(code, section="IPE 300", N_Ed="-10 N", M_y_Ed="5 kNm", **long(8)).verdict == "pass"
    )


def test_a_stocky_pair_under_a_real_load_is_a_strut():
    # 100 kN is a tenth of the squash load, and under 4 % of the critical force.
    pair = {"section": "L 100x100x10", "pair": True} | in_mm(gap=10, a_link=400) | long(0.8)
    assert statuses(member(**pair, N_Ed="-100 kN"))["panels"] == "fail"
    assert "fewer than three panels" in str(member(**pair, N_Ed="-1 kN"))


def test_a_flat_with_a_large_hole_keeps_the_cube_of_its_net_share():
    flat = {"section": "FL 50x10", "holes": 1, "d_0": "18 mm", "torsionally_restrained": True}
    result = member(**flat, N_Ed="30 kN", M_y_Ed="0.005 kNm")
    plastic = result["W_y"].to("mm3") * 235
    assert result["M_c_y_Rd"].to("Nmm") == approx(0.64**3 * plastic)
    assert result.utilisation == approx(30e3 / (0.9 * 320 * 360 / 1.25), abs=0.02)


@pytest.mark.parametrize(
    "holed",
    [
        {"section": "RD 20", "A_net": "2.45 cm2"},
        {"section": "CHS 60.3x4", "holes": 2, "d_0": "12 mm"},
        {"section": "SHS 60x60x4", "A_net": "7.5 cm2"},
        {"section": "1/2 IPE 300", "holes": 2, "d_0": "18 mm"},
        {"section": "IPE 200", "holes": 6, "flange_holes": 2, "d_0": "14 mm"},
    ],
)
def test_a_slight_moment_on_any_section_with_holes_has_a_slight_effect(holed):
    tie = holed | long(1) | {"N_Ed": "30 kN"}
    plain, bent = member(**tie), member(**tie, M_y_Ed="0.005 kNm")
    assert bent.verdict == "pass"
    assert plain.utilisation <= bent.utilisation <= plain.utilisation + 0.04


def strips_modulus(strips):
    area = sum(size for _, size in strips)
    centre = sum(level * size for level, size in strips) / area
    inertia = sum((level - centre) ** 2 * size for level, size in strips)
    return inertia / max(abs(level - centre) for level, _ in strips)


@pytest.mark.parametrize("lost", [0.05, 0.15, 0.3])
@pytest.mark.parametrize(
    ("sizes", "width"),
    [
        (in_mm(shape="tee", h=150, b=150, t_w=10, t_f=10), lambda z: 150 if z > 65 else 10),
        (in_mm(shape="I", h=150, b=150, t_w=6, t_f=12), lambda z: 150 if abs(z) > 63 else 6),
        (in_mm(shape="box", h=150, b=100, t=6), lambda z: 100 if abs(z) > 69 else 12),
        (
            in_mm(shape="CHS", d=150, t=5),
            lambda z: 2 * (sqrt(75**2 - z**2) - sqrt(max(0, 70**2 - z**2))),
        ),
    ],
)
def test_holes_cost_no_less_than_their_area_cut_from_an_extreme_fibre(sizes, width, lost):
    strips = [(k / 10 - 74.95, width(k / 10 - 74.95) / 10) for k in range(1500)]
    area = sum(size for _, size in strips)
    result = member(**sizes, **long(1), A_net=f"{(1 - lost) * area} mm2", M_y_Ed="1 kNm")
    for left in (strips[:], strips[::-1]):
        cut = 0
        while cut < lost * area:
            cut += left.pop()[1]
        assert result["k_holes_y"] <= strips_modulus(left) / strips_modulus(strips)


@pytest.mark.parametrize(
    ("code", "case", "slight"),
    [
        (
            "ec3",
            {"section": "L 100x100x8", "steel": "S355", "N_Ed": "-300 kN", "holes": 2}
            | in_mm(d_0=22)
            | long(0.5),
            {"M_y_Ed": "0.001 kNm"},
        ),
        ("ec3", {"section": "SHS 100x100x5", "M_y_Ed": "5 kNm"}, {"B_Ed": "0.00001 kNm2"}),
        (
            "ec3",
            {"section": "UPE 200", "steel": "S355", "torsionally_restrained": True}
            | {"M_y_Ed": "43 kNm", "M_z_Ed": "7.2 kNm"}
            | long(1),
            {"N_Ed": "-0.2 kN"},
        ),
        (
            "ec3+be",
            {"section": "UB 254x146x37", "M_y_Ed": "26 kNm", "M_z_Ed": "20 kNm"} | long(4),
            {"N_Ed": "-0.1 kN"},
        ),
        (
            "ntc08",
            {"section": "RHS 150x100x3", "N_Ed": "42 kN", "V_z_Ed": "75 kN"} | long(1),
            {"M_z_Ed": "0.012 kNm"},
        ),
    ],
)
def test_a_slight_action_leaves_the_verdict(code, case, slight):
    without, added = member(code, **case), member(code, **case, **slight)
    assert added.verdict == without.verdict != "incomplete"
    assert added.utilisation == approx(without.utilisation, abs=0.015)


def test_two_moments_on_an_angle_take_the_worse_pairing_of_signs():
    result = member(section="L 100x100x8", M_y_Ed="1.3 kNm", M_z_Ed="1.3 kNm", **long(6))
    # From the section tables: I_v = 59.9 cm⁴, and the heel is 38.7 mm from v.
    about_v = 1.3e6 * sqrt(2) * 38.7 / 59.9e4 / 235
    assert ratio(result, "lateral_torsional_biaxial") == approx(about_v, rel=0.02)
    assert result.verdict == "pass"


@pytest.mark.parametrize("angle", ["L 100x100x8", "L 120x80x8"])
@pytest.mark.parametrize("force", ["0 kN", "-10 kN"])
@pytest.mark.parametrize(("M_y", "M_z"), [(1.3, 0.4), (0.3, 1.0)])
def test_an_angle_is_no_better_than_under_its_principal_moments(angle, force, M_y, M_z):
    case = {"section": angle, "N_Ed": force} | long(4)
    along_legs = member(**case, M_y_Ed=f"{M_y} kNm", M_z_Ed=f"{M_z} kNm")
    # From the section tables, the tangent of the angle between y and u.
    slope = 1 if angle == "L 100x100x8" else 0.437
    for sense in (1, -1):
        M_u = abs(M_y + sense * M_z * slope) / sqrt(1 + slope**2)
        M_v = abs(M_y * slope - sense * M_z) / sqrt(1 + slope**2)
        turned = member(**case, force_axes="principal", M_y_Ed=f"{M_u} kNm", M_z_Ed=f"{M_v} kNm")
        assert along_legs.utilisation >= 0.99 * turned.utilisation


def test_a_web_with_end_posts_is_not_said_to_lack_them():
    girder = in_mm(shape="I", h=400, b=300, t_w=5, t_f=8, a_st=1500)
    girder |= {"steel": "S355", "V_z_Ed": "100 kN"}
    assert says(member(**girder), "held to half")
    assert not says(member(**girder, end_post="rigid"), "held to half")


def test_a_thin_tube_bends_no_better_than_a_shell():
    # EN 1993-1-6 D.1.2, class B, r/t = 118.5: slenderness 0.468, alpha 0.393, plastic limit 0.991.
    result = member(**in_mm(shape="CHS", d=952, t=4), M_y_Ed="100 kNm")
    assert result["W_y"].to("mm3") / result["W_el_y"].to("mm3") == approx(0.797, abs=0.001)


def test_the_warping_stress_counts_against_the_relief_at_a_low_stress():
    case = {"section": "IPE 600", "steel": "S355", "N_Ed": "-1000 kN", "B_Ed": "2 kNm2"}
    result = member(**case, **long(1), low_stress_class_3=True)
    # From the section tables: A = 156 cm², I_w = 2.846 dm⁶.
    stress = 1e6 / 15600 + 2e9 * 220 * 581 / 4 / 2.846e12
    assert result["sigma_com_Ed"].to("MPa") == approx(stress, rel=0.02)


def test_the_share_that_torsion_leaves_is_marked_as_ours():
    result = member("ntc18", section="SHS 100x100x5", T_Ed="3 kNm", M_y_Ed="3 kNm", N_Ed="20 kN")
    assert {step(result, name).document for name in ("k_f", "k_T")} == {"Own extension"}


@pytest.mark.parametrize("slight", [{"T_Ed": "0.0005 kNm"}, {"N_Ed": "-0.1 kN"}])
def test_allowable_stresses_take_a_slight_action(slight):
    beam = {"section": "IPE 300", "loads": "service", "torsionally_restrained": True} | long(8)
    result = member("cnr10011", **beam, M_y_Ed="50 kNm", **slight)
    assert result.verdict == "pass"
    assert result.utilisation == approx(50e6 / 557e3 / 160, abs=0.005)


def test_allowable_stresses_refuse_a_real_torque():
    twisted = {"section": "IPE 300", "loads": "service", "T_Ed": "1 kNm"} | long(8)
    assert member("cnr10011", **twisted).verdict == "incomplete"


def test_plates_that_meet_in_one_point_take_no_bimoment():
    flange, stem = in_mm(y=0, z=0, l=100, t=10), in_mm(y=0, z=-55, l=100, t=10)
    parts = [flange | {"angle": "0 deg"}, stem | {"angle": "90 deg"}]
    result = member(shape="plates", parts=parts, T_Ed="0.1 kNm", **long(2))
    assert result.utilisation == approx(0.1e6 / (200 * 10**2 / 3) * sqrt(3) / 235, rel=0.1)
