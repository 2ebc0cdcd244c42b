"""Rules without a published example, against calculations written here from the formulas."""

import math

import pytest
from pytest import approx
from support import member, rules, statuses, step

# IPE 300 from section tables, in N and mm.
A, W_PL_Y, W_EL_Y, W_PL_Z, I_Y, I_Z, I_T, I_W = (
    5381,
    628.4e3,
    557.1e3,
    125.2e3,
    8356e4,
    603.8e4,
    20.12e4,
    125.9e9,
)
A_V = A - 2 * 150 * 10.7 + (7.1 + 30) * 10.7
V_PL = A_V * 235 / math.sqrt(3) / 1e3
BEAM = {"section": "IPE 300", "torsionally_restrained": True}
STRUT = {"L_cr_y": "3 m", "L_cr_z": "3 m"}


def near(value):
    return approx(value, rel=1e-3)


@pytest.mark.parametrize("code", ["ec3", "ntc08"])
@pytest.mark.parametrize(
    ("inputs", "says"),
    [
        ({"N_Ed": "-1 kN"}, "needs L_cr_y"),
        ({"N_Ed": "-1 kN", "L_cr_y": "1 m"}, "needs L_cr_z"),
        ({"M_y_Ed": "1 kNm"}, "needs L_LT"),
        ({"M_y_Ed": "1 kNm", "L_LT": "2 m", "z_g": "150 mm"}, "needs C_2"),
        ({"M_y_Ed": "1 kNm", "L_LT": "2 m", "ends_y": "fixed_free", "C_1": 1.3}, "cantilever"),
        ({"N_Ed": "1 kN", "d_0": "18 mm"}, "needs holes"),
        ({"N_Ed": "1 kN", "t_f": "150 mm"}, "do not fit"),
        ({"N_Ed": "1 kN", "section": "UC 356x406x1299"}, "does not cover"),
    ],
)
def test_what_cannot_be_judged_is_incomplete(code, inputs, says):
    result = member(code, **{"section": "IPE 300", **inputs})
    assert result.verdict == "incomplete"
    assert says in str(result)


@pytest.mark.parametrize("web_stress", ["proportional", "fixed_N"])
def test_a_negligible_action_leaves_the_class(web_stress):
    def class_of(**inputs):
        return member(steel="S355", M_y_Ed="100 kNm", web_stress=web_stress, **inputs)[
            "section_class"
        ]

    assert class_of(section="HE 300 A", N_Ed="1 N") == class_of(section="HE 300 A") == 3
    assert class_of(section="IPE 400", N_Ed="-10 kN", M_z_Ed="1 Nmm") == 1
    assert member(section="IPE 300", steel="S355", N_Ed="-50 kN")["section_class"] == 4


def test_the_two_readings_of_the_web_stress_differ_and_are_traced():
    inputs = {"section": "IPE 300", "steel": "S355", "N_Ed": "-100 kN", "M_y_Ed": "5 kNm"}
    held, scaled = member(web_stress="fixed_N", **inputs), member(**inputs)
    assert held["alpha_w"] == near(0.5 + 100e3 / (2 * 248.6 * 7.1 * 355))
    assert (held["section_class"], scaled["section_class"]) == (1, 3)
    assert "web_stress" in scaled.record.assumptions


def test_net_section_and_ductility():
    tie = {"section": "IPE 300", "N_Ed": "900 kN", "holes": 4, "d_0": "22 mm"}
    net = A - 4 * 22 * 10.7
    assert member(**tie)["N_t_Rd"].to("N") == near(0.9 * net * 360 / 1.25)
    assert member(**tie, slip_resistant=True)["N_t_Rd"].to("N") == near(net * 235)
    assert member(**tie).verdict == "pass"
    assert member(**tie, capacity_design=True).governing == "ductility"


def test_shear_along_the_flanges():
    assert member(**BEAM)["V_pl_y_Rd"].to("N") == near(2 * 150 * 10.7 * 235 / math.sqrt(3))
    assert member("ntc08", **BEAM)["A_v_y"].to("mm2") == near(A - 278.6 * 7.1)


def test_axial_force_moment_and_shear_together():
    result = member(**BEAM, N_Ed="400 kN", M_y_Ed="50 kNm", V_z_Ed=f"{0.8 * V_PL} kN")
    rho = 0.6**2
    area = A - rho * A_V
    moment = (W_PL_Y - rho * 278.6**2 * 7.1 / 4) * 235
    reduced = moment * (1 - 400e3 / (area * 235)) / (1 - 0.5 * (1 - 2 * 150 * 10.7 / area))
    assert result["M_N_y_Rd"].to("Nmm") == near(reduced)


def test_weak_axis_moment_with_axial_force():
    n, a = 800e3 / (A * 235), 1 - 2 * 150 * 10.7 / A
    result = member(**BEAM, N_Ed="800 kN", M_z_Ed="5 kNm")
    assert result["M_N_z_Rd"].to("Nmm") == near(W_PL_Z * 235 * (1 - ((n - a) / (1 - a)) ** 2))


def test_biaxial_bending_is_linear_in_ntc_under_a_small_force():
    inputs = {**BEAM, "M_y_Ed": "70 kNm", "M_z_Ed": "10 kNm"}
    about_y, about_z = 70e6 / (W_PL_Y * 235), 10e6 / (W_PL_Z * 235)
    assert member(**inputs)["biaxial_bending"] == near(about_y**2 + about_z)
    assert member("ntc08", **inputs)["biaxial_bending"] == near(1.05 * (about_y + about_z))


def test_the_elastic_criterion_covers_every_point_of_the_web():
    result = member(**BEAM, verification="elastic", M_y_Ed="100 kNm", V_z_Ed="200 kN")
    stresses = [
        math.hypot(100e6 * z / I_Y, math.sqrt(3) * 200e3 * (W_PL_Y - 7.1 * z**2) / (2 * I_Y * 7.1))
        for z in (139.3 * share / 50 for share in range(51))
    ]
    assert result["sigma_id_web"].to("MPa") == near(max(stresses))


def test_stresses_at_a_point():
    stresses = {"sigma_x_Ed": "100 MPa", "sigma_z_Ed": "-100 MPa", "tau_Ed": "100 MPa"}
    result = rules("ec3").check("stress_point", steel="S235", t="10 mm", **stresses)
    assert (result.utilisation, result.verdict) == (near(math.sqrt(6e4) / 235), "fail")


def test_torsional_buckling_can_govern():
    result = member(section="IPE 300", N_Ed="-100 kN", L_cr_y="6 m", L_cr_z="1 m")
    critical = (80769 * I_T + math.pi**2 * 210e3 * I_W / 6000**2) * A / (I_Y + I_Z)
    assert result["N_cr_T"].to("N") == near(critical)
    assert result.governing == "buckling_T"


def test_a_load_on_the_top_flange_lowers_the_critical_moment():
    result = member(
        section="IPE 300", M_y_Ed="50 kNm", L_LT="6 m", span_load_y="uniform", M_h_y="0 kNm"
    )
    euler, arm = math.pi**2 * 210e3 * I_Z / 6000**2, 0.454 * 150
    expected = 1.127 * euler * (math.sqrt(I_W / I_Z + 80769 * I_T / euler + arm**2) - arm)
    assert result["M_cr"].to("Nmm") == near(expected)


@pytest.mark.parametrize(("code", "factor", "gradient"), [("ec3", 1.0, 1.75), ("ntc08", 1.05, 1.0)])
def test_the_method_for_rolled_sections(code, factor, gradient):
    result = member(code, section="IPE 300", L_LT="6 m", psi_y=0, ltb_method="rolled")
    euler = math.pi**2 * 210e3 * I_Z / 6000**2
    slender = math.sqrt(
        W_PL_Y * 235 / (gradient * euler * math.sqrt(I_W / I_Z + 80769 * I_T / euler))
    )
    phi = 0.5 * (1 + 0.34 * (slender - 0.4) + 0.75 * slender**2)
    f = 1 - 0.5 * (1 - 1 / 1.33) * (1 - 2 * (slender - 0.8) ** 2)
    chi = 1 / (phi + math.sqrt(phi**2 - 0.75 * slender**2)) / f
    assert result["M_b_Rd"].to("Nmm") == near(chi * W_PL_Y * 235 / factor)


def test_ntc_never_counts_the_moment_gradient_twice():
    assert member("ntc08", section="IPE 300", L_LT="6 m", psi_y=0, C_1=1.75)["f"] == 1


def test_a_restraint_inside_the_member_voids_its_moment_ratio():
    result = member(section="IPE 300", L_cr_y="6 m", L_LT="3 m", psi_y=-1)
    assert (result["C_1"], result["C_mLT"], result["C_my"]) == (1, 1, 0.4)


@pytest.mark.parametrize(
    ("load", "end", "span", "psi", "expected"),
    [
        ("uniform", 100, 50, 1, 0.6),
        ("point", 100, 10, 1, 0.4),
        ("uniform", 100, -75, 0.5, 0.7),
        ("point", 100, -75, 0.5, 0.6),
        ("uniform", 100, -75, -0.5, 0.75),
        ("point", 100, -75, -0.5, 0.7),
        ("uniform", 50, 100, -1, 0.975),
        ("point", 0, 100, 1, 0.9),
        ("uniform", -50, 100, 0.5, 0.925),
        ("uniform", -50, 100, -1, 0.975),
        ("point", -50, 100, -1, 0.95),
    ],
)
def test_every_row_of_the_table_of_moment_factors(load, end, span, psi, expected):
    shape = {"span_load_y": load, "M_h_y": f"{end} kNm", "M_s_y": f"{span} kNm", "psi_y": psi}
    assert member(**BEAM, M_y_Ed="100 kNm", **shape)["C_my"] == approx(expected)


def test_a_sway_mode_raises_the_moment_factor():
    assert member(**BEAM, psi_y=-1, ends_y="fixed_guided")["C_my"] == 0.9


def test_a_moment_factor_never_lowers_the_cross_section_check():
    result = member(**BEAM, **STRUT, N_Ed="-10 kN", M_y_Ed="150 kNm", psi_y=-1)
    assert (result.verdict, result.utilisation) == ("fail", near(150e6 / (W_PL_Y * 235)))


@pytest.mark.parametrize(
    ("code", "inputs", "check"),
    [
        ("ec3", {"N_Ed": "1300 kN"}, "axial_bending_y"),
        ("ntc08", {"N_Ed": "-500 kN", "M_z_Ed": "1 kNm"}, "interaction_A"),
        ("ec3", {"N_Ed": "-500 kN"}, "interaction_z"),
    ],
)
def test_a_resistance_that_turns_negative_fails(code, inputs, check):
    lengths = {"L_cr_y": "6 m", "L_cr_z": "6 m", "interaction_method": "A"}
    result = member(code, **BEAM, **lengths, M_y_Ed="1 kNm", **inputs)
    assert (statuses(result)[check], result.utilisation) == ("fail", math.inf)


def test_the_slenderness_limits_of_ntc():
    strut = {"section": "IPE 300", "N_Ed": "-20 kN", "L_cr_y": "7.5 m", "L_cr_z": "7.5 m"}
    assert member("ntc08", **strut).governing == "slenderness"
    assert member("ntc08", **strut, role="secondary").verdict == member(**strut).verdict == "pass"


def test_factors_and_strengths_of_ntc():
    assert [member(code, **BEAM)["gamma_M1"] for code in ("ntc08", "ntc08+bridge")] == [1.05, 1.1]
    assert [member(code, **BEAM, steel="S355")["f_u"].value for code in ("ntc08", "ec3")] == [
        510,
        490,
    ]
    assert member(section="UC 356x406x340", steel="S355")["f_y"].value == 335


def test_ntc_falls_back_on_the_eurocode_only_where_it_has_no_rule():
    actions = {"N_Ed": "-100 kN", "M_y_Ed": "9 kNm", "M_z_Ed": "1 kNm", "V_z_Ed": "250 kN"}
    result = member("ntc08", section="IPE 300", L_LT="3 m", **STRUT, **actions)
    fallbacks = {each.name for each in result.steps if "fallback" in each.flags}
    assert fallbacks == {"lambda_bar_T", "can_twist", "twisting", "chi_T", "N_b_T_Rd", "buckling_T"}
    assert step(result, "gamma_M0").document == "NTC 2008"


def test_a_moment_about_z_does_not_improve_a_compressed_web():
    assert member(section="IPE 400", N_Ed="-200 kN", M_z_Ed="45 kNm")["section_class"] == 3
    assert member(section="IPE 400", N_Ed="-1 N", M_z_Ed="45 kNm")["section_class"] == 1
    barely_bent = {"N_Ed": "-1000 kN", "M_y_Ed": "1 Nm", "web_stress": "fixed_N"}
    assert member(section="IPE 600", steel="S355", **barely_bent)["section_class"] == 4


@pytest.mark.parametrize("code", ["ec3", "ntc08"])
@pytest.mark.parametrize(
    ("inputs", "verdict"),
    [
        ({"M_y_max": "200 kNm"}, "fail"),
        ({"M_z_max": "50 kNm"}, "fail"),
        ({"span_load_y": "uniform", "M_h_y": "0 kNm", "M_s_y": "500 kNm"}, "incomplete"),
        ({"span_load_y": "uniform", "M_h_y": "1 kNm", "M_s_y": "0 kNm"}, "incomplete"),
        ({"M_h_y": "2 kNm", "M_s_y": "10 kNm"}, "incomplete"),
    ],
)
def test_no_moment_that_is_given_goes_unchecked(code, inputs, verdict):
    assert member(code, **BEAM, M_y_Ed="10 kNm", **inputs).verdict == verdict


def test_defaults_follow_the_lengths_that_are_given():
    result = member(**BEAM, L="4 m", L_cr_y="8 m", L_cr_z="2 m", L_LT="9 m", psi_y=-1)
    assert (result["C_my"], result["L_cr_T"].to("m")) == (0.9, 9)


def test_method_A_of_ntc_takes_a_given_moment_factor():
    result = member("ntc08", **BEAM, M_y_Ed="90 kNm", psi_y=-1, C_my=1)
    assert result["M_eq_y_Ed"].to("kNm") == 90
