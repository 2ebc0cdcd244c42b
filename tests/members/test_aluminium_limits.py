"""Eurocode 9: inputs that must lower a resistance or stop a pass. Expected values in N and mm."""

from math import pi, sqrt

import pytest
from member_cases import in_mm
from pytest import approx
from support import rules

F_D = 260 / 1.1
BEAM = in_mm(shape="I", h=120, b=80, t_w=8, t_f=12, alloy="6082-T6")
A, I_Z = 2688, (24 * 80**3 + 96 * 8**3) / 12


def check(inputs, procedure="member"):
    return rules("ec9").check(procedure, **inputs)


def value(name, inputs):
    return check(inputs).outcome.entry(name).get()


def test_holes_lower_the_buckling_resistance():
    slenderness = sqrt(A * 260 / (pi**2 * 70_000 * I_Z / 1500**2))
    half = 0.5 * (1 + 0.2 * (slenderness - 0.1) + slenderness**2)
    chi = 1 / (half + sqrt(half**2 - slenderness**2))
    found = value("N_b_z_Rd", BEAM | in_mm(L_cr_z=1500, d_0=18) | {"holes": 4})
    assert found == approx(chi * (A - 4 * 18 * 12) * 310 / 1.25)


@pytest.mark.parametrize(
    ("given", "name", "expected"),
    [
        ({"A": "20 cm2"}, "N_c_Rd", 2000 * F_D),
        ({"A": "20 cm2", "wholly_softened": True}, "N_t_Rd", 2000 * 125 / 1.1),
        ({"W_pl_y": "110 cm3"}, "M_c_y_Rd", 110_000 * F_D),
        ({"W_pl_z": "30 cm3"}, "M_c_z_Rd", 30_000 * F_D),
    ],
)
def test_a_smaller_given_property_counts(given, name, expected):
    assert value(name, BEAM | given) == approx(expected)


def test_the_place_of_a_cross_weld_declares_it():
    assert value("N_t_Rd", BEAM | {"x_s": "1 m"}) == approx(A * 185 / 1.25)


@pytest.mark.parametrize(
    ("section", "along_z", "along_y"),
    [
        (in_mm(shape="RHS", h=80, b=60, t=8, r=0), 2 * 8 * 64, 2 * 8 * 44),
        (in_mm(shape="RHS", h=80, b=60, t=8, r=16), 2 * 8 * 64, 2 * 8 * 44),
        (in_mm(shape="box", h=100, b=80, t_w=7, t_f=10), 2 * 7 * 80, 2 * 10 * 66),
    ],
)
def test_the_web_of_a_tube_counts_between_the_flanges(section, along_z, along_y):
    inputs = section | {"alloy": "6082-T6"}
    assert (value("A_v_z", inputs), value("A_v_y", inputs)) == approx((along_z, along_y))


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (1.01, "fail")])
def test_a_thin_round_tube_may_buckle_in_shear(share, verdict):
    bound = 0.65 * 0.25 * 70_000 * (1 / 199.5) ** 1.5 / 1.1 * pi * 199.5
    tube = in_mm(shape="CHS", d=400, t=1, alloy="6082-T6", V_z_Ed=f"{share * bound} N")
    assert check(tube).verdict == verdict


@pytest.mark.parametrize(("alloy", "verdict"), [("6082-T6", "pass"), ("6060-T6", "incomplete")])
def test_a_slip_resistant_joint_needs_a_strong_alloy(alloy, verdict):
    bolt = in_mm(bolt="M12", bolt_class="8.8", t=10, t_total=20, e_1=26, e_2=25, F_v_Ed="5 kN")
    assert check(bolt | {"alloy": alloy}, "bolt").verdict == verdict


@pytest.mark.parametrize(("throat", "verdict"), [(8, "pass"), (4, "incomplete")])
def test_a_butt_weld_must_fill_the_thickness(throat, verdict):
    weld = in_mm(alloy="6082-T6", kind="full_butt", t=8, a=throat, l_eff=100, F_perp_Ed="80 kN")
    assert check(weld, "weld").verdict == verdict


def test_a_long_lap_weakens_the_zone_along_the_leg():
    weld = in_mm(alloy="6060-T6", t=8, a=4, l_eff=1200, F_par_Ed="100 kN")
    found = next(each for each in check(weld, "weld").checks if each.name == "haz_fusion")
    assert found.utilisation == approx(sqrt(3) * 1e5 / (0.6 * 1200 * 4 * sqrt(2)) / 80)
