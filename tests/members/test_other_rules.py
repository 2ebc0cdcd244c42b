"""Rules without a published example, against calculations by hand, in N and mm."""

from math import hypot, pi, sqrt

import numpy as np
import pytest
from member_cases import GIRDER, GIRDER_PLATES, MONO, in_mm, plates
from pytest import approx
from support import member, rules, statuses, write_pack

import ruleengine

E, G, TAU = 210_000, 210_000 / 2.6, 235 / sqrt(3)
BOX = in_mm(shape="box", h=200, b=100, t=8) | {"torsionally_restrained": True}
BOX_A, BOX_W = 200 * 100 - 184 * 84, (100 * 200**2 - 84 * 184**2) / 4
WELDED = in_mm(shape="I", h=400, b=200, t_w=8, t_f=12) | {"torsionally_restrained": True}


def value(result, name):
    return result.outcome.entry(name).get()


def chi(slenderness, alpha):
    half = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
    return min(1, 1 / (half + sqrt(half**2 - slenderness**2)))


@pytest.mark.parametrize(
    ("inputs", "name", "expected"),
    [
        ({"section": "SHS 100x100x5", "steel": "S355N"}, "f_u", 470),
        (BOX | {"T_Ed": "5 kNm"}, "T_Rd", 2 * 192 * 92 * 8 * TAU),
        (BOX | {"T_Ed": "9 kNm"}, "V_c_z_Rd", 1.2 * 2 * 184 * 8 * (TAU - 9e6 / (2 * 192 * 92 * 8))),
        (WELDED, "T_Rd", (400 * 12**3 + 376 * 8**3) / 3 / 12 * TAU),
        (WELDED | {"B_Ed": "2 kNm2"}, "sigma_w", 2e9 / 388 / (12 * 200**2 / 6)),
        (BOX | {"N_Ed": "500 kN"}, "M_N_y_Rd", BOX_W * 235 * (1 - 500e3 / (BOX_A * 235)) / 0.75),
        (in_mm(shape="flat", h=100, t=10, N_Ed="117.5 kN"), "M_N_y_Rd", 25_000 * 235 * 0.75),
        (
            in_mm(shape="CHS", d=100, t=5, N_Ed="100 kN"),
            "M_N_y_Rd",
            (100**3 - 90**3) / 6 * 235 * (1 - (100e3 / (pi * 475 * 235)) ** 1.7),
        ),
        (
            in_mm(shape="CHS", d=100, t=5, V_y_Ed="30 kN", V_z_Ed="40 kN"),
            "v_both",
            50e3 / (950 * TAU),
        ),
        (
            WELDED
            | {"holes": 4, "flange_holes": 2, "d_0": "26 mm", "steel": "S275", "M_y_Ed": "1 kNm"},
            "M_c_y_Rd",
            (0.9 * 148 * 12 * 430 / (1.25 * 275) * 388 + 8 * 376**2 / 4) * 275,
        ),
        (WELDED | {"holes": 1, "d_0": "18 mm"}, "M_c_y_Rd", (2400 * 388 + 8 * 376**2 / 4) * 235),
        (GIRDER | {"end_post": "non_rigid"}, "V_b_Rd", 0.83 * 86.43 * 6 * 6 * TAU),
        (
            in_mm(
                shape="properties",
                t=10,
                A="50 cm2",
                I_y="2000 cm4",
                L_cr_y=4000,
                declared_class="2",
            ),
            "N_b_y_Rd",
            chi(sqrt(5000 * 235 * 4000**2 / (pi**2 * E * 2e7)), 0.76) * 5000 * 235,
        ),
    ],
)
def test_by_hand(inputs, name, expected):
    result = member(**{"N_Ed": "-1 N"} | inputs if "declared_class" in inputs else inputs)
    assert value(result, name) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("patch", "k_F"), [("span", 6), ("through", 3.5), ("end", 2 + 600 / 968)])
def test_a_concentrated_load(patch, k_F):
    critical, m_1, m_2 = 0.9 * k_F * E * 6**3 / 968, 50, 0.02 * (968 / 16) ** 2
    l_e = min(k_F * E * 36 / (2 * 235 * 968), 100)
    at_end = l_e + 16 * min(sqrt(m_1 / 2 + (l_e / 16) ** 2 + m_2), sqrt(m_1 + m_2))
    squash = (at_end if patch == "end" else 100 + 32 * (1 + sqrt(m_1 + m_2))) * 6 * 235
    result = member(**GIRDER, F_z_Ed="100 kN", s_s="100 mm", patch=patch)
    assert value(result, "F_Rd") == approx(0.5 * sqrt(squash * critical))


def test_shear_buckling_meets_bending():
    actions = {"V_z_Ed": "300 kN", "M_y_Ed": "1200 kNm", "end_post": "non_rigid"}
    flanges, plastic = 4800 * 984 * 235, (4800 * 984 + 6 * 968**2 / 4) * 235
    expected = (
        1.2e9 / plastic + (1 - flanges / plastic) * (6e5 / (0.83 * 86.43 * 36 * TAU) - 1) ** 2
    )
    assert value(member(**GIRDER, **actions), "shear_buckling_bending") == approx(
        expected, rel=1e-4
    )


def test_torsion_meets_bending():
    result = member(**BOX, T_Ed="20 kNm", M_y_Ed="40 kNm")
    assert result.utilisation == approx(
        hypot(20e6 / (2 * 192 * 92 * 8 * TAU), 40e6 / (BOX_W * 235))
    )


@pytest.mark.parametrize("section", ["UPN 200", "1/2 IPE 300", "L 120x80x8", "L 100x100x8"])
def test_torsional_flexural_buckling_is_the_least_eigenvalue(section):
    result = member(section=section, N_Ed="-10 kN", L_cr_y="1 m", L_cr_z="1 m")
    names = ("I_y", "I_z", "whole.I_yz", "y_0", "z_0", "i_0", "N_cr_T")
    I_y, I_z, I_yz, y_0, z_0, i_0, N_T = (value(result, name) for name in names)
    k = pi**2 * E / 1e6
    stiffness = [[k * I_z, k * I_yz, 0], [k * I_yz, k * I_y, 0], [0, 0, N_T * i_0**2]]
    load = [[1, 0, z_0], [0, 1, -y_0], [z_0, -y_0, i_0**2]]
    least = min(np.linalg.eigvals(np.linalg.solve(load, stiffness)).real)
    assert min(value(result, n) for n in ("N_cr_y", "N_cr_z", "N_cr_TF")) == approx(least, rel=1e-5)


@pytest.mark.parametrize(
    ("moment", "psi", "sense"), [("50 kNm", 1, 1), ("-50 kNm", 1, -1), ("50 kNm", -0.5, -1)]
)
def test_the_critical_moment_follows_the_compressed_flange(moment, psi, sense):
    # The constants are those of a finite element model.
    force, z_j = pi**2 * E * 2888e4 / 6000**2, sense * 99.36
    expected = force * (sqrt(2.463e11 / 2888e4 + G * 64.97e4 / force + z_j**2) + z_j)
    result = member(**MONO, M_y_Ed=moment, psi_y=psi, L_LT="6 m")
    assert value(result, "M_cr") == approx(expected, rel=0.012)


def test_the_centroid_of_a_slender_channel_shifts():
    result = member(**in_mm(shape="channel", h=308, b=54, t=4), N_Ed="-100 kN")
    slenderness = 75 / 56.8
    lost = 1200 * (1 - (slenderness - 0.22) / slenderness**2)
    area, first = 308 * 4 + 400, 400 * 27
    assert value(result, "A_eff") == approx(area - lost)
    assert value(result, "Delta_M_z") == approx(1e5 * (first / (area - lost) - first / area))
    assert statuses(result)["axial_bending_shifted"] == "pass"


def test_a_slender_web_in_a_tube_keeps_its_class_under_a_negligible_moment():
    tube = {"section": "RHS 300x100x5", "M_y_Ed": "50 kNm"}
    assert [member(**tube, M_z_Ed=m)["section_class"] for m in ("1 Nmm", "50 kNm")] == [1, 4]


def test_a_battened_pair_fails_when_one_chord_does():
    sizes = in_mm(
        shape="channel", h=200, b=80, t=10, gap=150, a_link=800, h_b=150, t_b=10, L_cr_z=8000
    )
    result = member(**sizes, pair=True, links="battens", N_Ed="-500 kN")
    area, y_G = 3400, (2000 * 5 + 1400 * 45) / 3400
    I_ch = 200 * 10**3 / 3 + 20 * (80**3 - 10**3) / 3 - area * y_G**2
    h_0, force = 150 + 2 * y_G, value(result, "N_b_z_Rd")
    whole = 0.5 * h_0**2 * area
    I_eff = whole + 2 * I_ch * min(1, 2 - 8000 / sqrt((whole + 2 * I_ch) / (2 * area)) / 75)
    S_v = min(24 / (1 + I_ch * h_0 / (10 * 150**3 / 12 * 800)), 2 * pi**2) * E * I_ch / 800**2
    moment = force * 16 / (1 - force * 8000**2 / (pi**2 * E * I_eff) - force / S_v)
    chord = chi(800 / sqrt(I_ch / area) / 93.913, 0.49) * area * 235
    axial = (force / 2 + moment * h_0 * area / (2 * I_eff)) / chord
    assert axial + pi * moment / 8000 * 200 / (I_ch / (80 - y_G) * 235) == approx(1, rel=1e-5)


def test_the_older_reduction_factor_of_the_notes_is_an_overlay(tmp_path):
    text = """
    scope compressed_plate
      clause 1 "Earlier rule"
        departure "the prestandard"
        replace rho = (when lambda_bar_p <= 0.673: 1 otherwise: (lambda_bar_p - 0.22) / lambda_bar_p^2)
    """
    older = ruleengine.load(f"ntc08+{write_pack(tmp_path / 'older', text, 'annex', ['ntc08'])}")
    box = in_mm(shape="box", h=240, b=64, t=2, steel="S355", M_y_Ed="18.5 kNm")
    # The notes stop at a trial axis that lies 1 mm from the centroid, which is worth 0.8 %.
    assert value(older.check("member", **box), "M_c_y_Rd") == approx(19.18e6, rel=0.01)


def test_a_size_that_follows_the_section_cannot_be_held_in_a_design():
    case = ruleengine.Case(
        "member", {"steel": "S235", "M_y_Ed": "50 kNm", "M_cr": "400 kNm"}, code="ec3"
    )
    with pytest.raises(ruleengine.InputError, match="M_cr is given"):
        ruleengine.design(case)


def test_ntc_has_its_own_shear_area_of_a_tee():
    tee = in_mm(shape="tee", h=100, b=100, t=10)
    assert rules("ntc08").explain("member", ["A_v_z"], **tee)["A_v_z"].value == approx(8.1)


TEE = in_mm(
    shape="tee", h=250, b=200, t_w=8, t_f=15, steel="S355", L_cr_y=3000, L_cr_z=3000, L_LT=3000
)
UNEQUAL = in_mm(shape="I", h=600, b=300, b_2=150, t_w=10, t_f=15, L=8000, L_LT=8000)
APART = plates(
    (0, 300, 100, 10, 0), (0, 270, 50, 10, 90), (0, -300, 100, 10, 0), (0, -270, 50, 10, 90)
)


@pytest.mark.parametrize(
    "inputs",
    [
        TEE | {"N_Ed": "-400 kN", "M_y_Ed": "16 kNm", "psi_y": 0},
        UNEQUAL | {"M_y_Ed": "220 kNm", "psi_LT": -1},
        in_mm(section="FL 100x10", t=5, N_Ed="200 kN"),
        in_mm(section="CHS 168.3x5", d=273, t=4, steel="S275", M_y_Ed="90 kNm"),
        in_mm(section="RHS 400x200x8", t=4, V_z_Ed="400 kN", end_post="non_rigid"),
        BOX | in_mm(t_f_2=4, M_y_Ed="1 kNm"),
        {"parts": APART, "M_y_Ed": "1 kNm", "torsionally_restrained": True},
        in_mm(shape="CHS", d=200, t=5, T_Ed="19 kNm", V_z_Ed="135 kN", verification="elastic"),
        WELDED | in_mm(t_w=12, t_f=16, M_y_Ed="-200 kNm", F_z_Ed="600 kN", patch="span", s_s=100),
        in_mm(section="UPN 200", gap=80, a_link=300, M_z_Ed="13 kNm")
        | {"pair": True, "torsionally_restrained": True},
    ],
)
def test_inputs_that_could_hide_a_weakness_do_not_pass(inputs):
    assert member(**inputs).verdict != "pass"


def test_the_order_of_the_plates_does_not_matter():
    flange, web, other = GIRDER_PLATES
    assert value(member(parts=[flange, other, web]), "I_w") == approx(16 * 300**3 * 984**2 / 24)


@pytest.mark.parametrize(("code", "gamma_ov"), [("ec3", 1.25), ("ntc08", 1.2)])
def test_the_seismic_actions_of_a_column_are_amplified(code, gamma_ov):
    parts = {"N_Ed_G": "-100 kN", "N_Ed_E": "-50 kN", "V_z_Ed_G": "10 kN", "V_z_Ed_E": "200 kN"}
    result = member(code, section="HE 200 B", Omega=1.1, **parts)
    assert value(result, "N_Ed") == approx(-100e3 - 1.21 * gamma_ov * 50e3)
    assert statuses(result)["seismic_shear"] == "fail"
