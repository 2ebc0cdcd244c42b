"""Every shape under every force, and the effect of a small one."""

import math
import random

import pytest
from beam_theory import E, G
from member_cases import in_mm
from support import member, rules, statuses

CODES = ["ec3", "ec3-2022", "ntc08", "ntc18"]
LENGTHS = dict.fromkeys(("L_cr_y", "L_cr_z", "L_LT"), "3 m")
SHAPES = {
    "rolled I": {"section": "IPE 300"},
    "welded I": in_mm(shape="I", h=900, b=250, t_w=6, t_f=14),
    "unequal flanges": in_mm(shape="I", h=500, b=250, b_2=140, t_w=8, t_f=14),
    "channel": {"section": "UPN 200"},
    "tee": {"section": "1/2 IPE 300"},
    "equal angle": {"section": "L 100x100x10"},
    "unequal angle": {"section": "L 120x80x8"},
    "two angles": {"section": "L 80x80x8", "pair": True} | in_mm(gap=10, a_link=600),
    "two channels": {"section": "UPN 160", "pair": True} | in_mm(gap=10, a_link=250),
    "box": {"section": "RHS 300x100x5"},
    "tube": {"section": "CHS 168.3x5"},
    "thin tube": in_mm(shape="CHS", d=600, t=4),
    "flat": {"section": "FL 100x10"},
    "round": {"section": "RD 60"},
}
UNITS = {"N_Ed": "N", "V_y_Ed": "N", "V_z_Ed": "N", "T_Ed": "Nmm", "M_y_Ed": "Nmm", "M_z_Ed": "Nmm"}


def ratio(result, name):
    return next(check.utilisation for check in result.checks if check.name == name)


def constants(*names, **section):
    found = rules("ec3").explain("member", list(names), **section)
    return [found.outcome.entry(name).get() for name in names]


def yielding(shape):
    """Each action at about the size that makes the section yield."""
    A, W_y, W_z, W_t = constants("A", "W_el_y", "W_el_z", "W_t", **SHAPES[shape])
    sizes = [A, A / 4, A / 4, W_t / 2, W_y, W_z]
    return {name: 235 * size for name, size in zip(UNITS, sizes, strict=True)}


def loaded(code, shape, shares):
    sizes = yielding(shape)
    actions = {name: f"{share * sizes[name]:.6e} {UNITS[name]}" for name, share in shares.items()}
    return member(code, **SHAPES[shape], **LENGTHS, **actions)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("shape", SHAPES)
def test_all_six_forces_get_a_verdict_that_grows_with_them(code, shape):
    draw = random.Random(code + shape)
    shares = {name: draw.choice([-1, 1]) * draw.uniform(0.2, 1) for name in UNITS}
    light, heavy = (
        loaded(code, shape, {name: factor * share for name, share in shares.items()})
        for factor in (0.002, 3)
    )
    assert light.utilisation < 1 < heavy.utilisation
    assert "incomplete" not in {*statuses(light).values(), light.verdict}
    assert heavy.verdict == "fail"


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("main", [{"N_Ed": -0.03}, {"M_y_Ed": 0.3}, {"N_Ed": 0.5}], ids=str)
def test_noise_in_every_other_force_changes_next_to_nothing(shape, main):
    draw = random.Random(shape + str(main))
    code = draw.choice(CODES)
    noise = {name: draw.choice([-1, 1]) * 10 ** draw.uniform(-12, -5) for name in UNITS}
    clean, noisy = loaded(code, shape, main), loaded(code, shape, noise | main)
    assert noisy.verdict == clean.verdict
    assert noisy.utilisation == pytest.approx(clean.utilisation, rel=0.005)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("name", UNITS)
def test_a_real_action_is_never_dropped(shape, name):
    assert loaded("ec3", shape, {"M_y_Ed": 0.05} | {name: 8}).verdict == "fail"


def test_a_trace_that_is_neglected_is_listed_among_the_assumptions():
    beam = {"section": "IPE 300", "L_LT": "6 m", "M_y_Ed": "50 kNm"}
    assumed = [
        "neglect_traces" in {step.name for step in member(**beam, **more).steps}
        for more in ({}, {"T_Ed": "1 Nmm"})
    ]
    assert assumed == [False, True]


def test_a_round_bar_by_hand():
    area = math.pi * 10**2
    result = member(section="RD 20", N_Ed="50 kN")
    assert result["N_t_Rd"].to("N") == pytest.approx(area * 235)
    bent = member(shape="round", d="20 mm", M_y_Ed="0.1 kNm", T_Ed="0.01 kNm")
    assert bent["M_c_y_Rd"].to("Nmm") == pytest.approx(20**3 / 6 * 235)
    assert bent["T_Rd"].to("Nmm") == pytest.approx(math.pi * 20**3 / 16 * 235 / math.sqrt(3))
    # Curve c, with i = d / 4.
    slenderness = 1000 / 5 / (math.pi * math.sqrt(E / 235))
    Phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    strut = member(section="RD 20", N_Ed="-5 kN", L_cr_y="1 m", L_cr_z="1 m")
    N_b = area * 235 / (Phi + math.sqrt(Phi**2 - slenderness**2))
    assert strut.utilisation == pytest.approx(5000 / N_b, rel=1e-4)


@pytest.mark.parametrize("code", CODES)
def test_a_tension_only_brace_reports_the_compression_that_it_was_given(code):
    brace = {"section": "RD 20", "L_cr_y": "6 m", "L_cr_z": "6 m"}
    assert member(code, N_Ed="-12 kN", **brace).verdict == "fail"
    slack = member(code, N_Ed="-12 kN", tension_only=True, **brace)
    said = {note.name: (note.value, note.unit) for note in slack.notes}
    assert (slack.verdict, said["slack_brace"]) == ("pass", (12, "kN"))
    assert member(code, N_Ed="80 kN", tension_only=True, **brace).verdict == "fail"


def test_the_bimoment_and_the_rule_for_runway_beams_by_hand():
    section, L, T, M = {"section": "HE 300 B"}, 6000, 3e6, 200e6
    I_z, I_t, I_w, W_y, W_z = constants("I_z", "I_t", "I_w", "W_pl_y", "W_pl_z", **section)
    a = math.sqrt(E * I_w / (G * I_t))
    B = T * a * math.tanh(L / 2 / a)
    twist = T * (L / 2 - a * math.tanh(L / 2 / a)) / (G * I_t)
    M_cr = math.pi / L * math.sqrt(E * I_z * (G * I_t + math.pi**2 * E * I_w / L**2))
    slenderness = math.sqrt(W_y * 235 / M_cr)
    Phi = 0.5 * (1 + 0.21 * (slenderness - 0.2) + slenderness**2)
    M_b = W_y * 235 / (Phi + math.sqrt(Phi**2 - slenderness**2))
    # The bimoment bends each flange, which has a plastic modulus of t b² / 4.
    m_w, m_z = B / (300 - 19) / (19 * 300**2 / 4 * 235), twist * M / (W_z * 235)
    by_hand = M / M_b + m_z + (0.7 - 0.2 * m_w) * (1 - m_z) / (1 - M / M_cr) * m_w

    result = member(M_y_Ed="200 kNm", T_Ed="3 kNm", L_LT="6 m", ltb_method="general", **section)
    assert result["B_Ed"].to("Nmm2") == pytest.approx(B, rel=1e-6)
    assert ratio(result, "torsion_buckling") == pytest.approx(by_hand, rel=2e-3)


def test_a_large_torque_on_an_open_member_of_unknown_length_asks_for_it():
    twisted = {"section": "IPE 360", "T_Ed": "2 kNm"}
    assert member(**twisted).verdict == "incomplete"
    assert member(**twisted, B_Ed="0 kNm2").verdict == "pass"


def test_moments_on_an_equal_angle_are_resolved_onto_its_principal_axes():
    angle = {"section": "L 100x100x10", "L_LT": "1 m", "M_y_Ed": "2 kNm", "M_z_Ed": "1 kNm"}
    along_legs, principal = member(**angle), member(**angle, force_axes="principal")
    assert along_legs["M_v_Ed"].to("kNm") == pytest.approx(3 / math.sqrt(2))
    assert [principal[name].to("kNm") for name in ("M_u_Ed", "M_v_Ed")] == pytest.approx([2, 1])
    # From the section tables: I_u = 280.3 cm⁴, I_v = 73.0 cm⁴, and the heel is 39.9 mm from v.
    at_heel = 3e6 / math.sqrt(2) * 39.9 / 73.0e4
    at_toe = 3e6 / math.sqrt(2) * (70.7 / 280.3e4 + 35.4 / 73.0e4)
    assert at_heel / 235 <= along_legs.utilisation <= 1.15 * at_toe / 235


def test_a_thin_tube_is_answered_by_a_marked_extension_below_its_shell_strength():
    result = member(N_Ed="-500 kN", L_cr_y="1 m", L_cr_z="1 m", **SHAPES["thin tube"])
    area = math.pi * 596 * 4
    assert result["section_class"] == 4
    assert result["N_c_Rd"].to("N") == pytest.approx(area * math.sqrt(90 / 150) * 235)
    # EN 1993-1-6 D.1.2 for a cylinder of quality class B.
    slenderness = math.sqrt(235 / (0.605 * E * 4 / 298))
    alpha = 0.62 / (1 + 1.91 * (math.sqrt(298 / 4) / 25) ** 1.44)
    chi = 1 - 0.6 * (slenderness - 0.2) / (math.sqrt(alpha / 0.4) - 0.2)
    assert result["N_c_Rd"].to("N") <= chi * area * 235
    assert [note.kind for note in result.notes] == ["extension"]
    assert "Own extension" in {step.document for step in result.steps}


def test_a_slender_section_at_low_stress_counts_as_class_3_but_not_for_buckling():
    strut = {"section": "IPE 600", "steel": "S355", "N_Ed": "-300 kN"} | LENGTHS
    plain, eased = member(**strut), member(**strut, low_stress_class_3=True)
    assert plain["N_c_Rd"].to("kN") < 15_598 * 0.355 * 0.95
    assert eased["N_c_Rd"].to("kN") == pytest.approx(15_598 * 0.355, rel=1e-3)
    assert ratio(eased, "buckling_z") == ratio(plain, "buckling_z")


@pytest.mark.parametrize("code", CODES)
def test_an_ordinary_beam_needs_no_extension(code):
    beam = {"section": "IPE 330", "M_y_Ed": "50 kNm", "V_z_Ed": "40 kN", "N_Ed": "-30 kN"}
    result = member(code, **beam, **LENGTHS)
    assert (result.notes, statuses(result)["lateral_torsional"]) == ([], "pass")


@pytest.mark.parametrize(
    ("inputs", "run"),
    [
        ({"L_cr_T": "8 m", "L_LT": "1 m"}, 4000),
        ({"L_cr_y": "8 m", "L_LT": "1 m"}, 4000),
        ({"L": "1 m", "L_cr_y": "2 m", "L_cr_z": "2 m"}, 1000),
        ({"L": "1 m", "ends_z": "fixed_pinned"}, 1000),
        ({"L": "4 m", "k_w": 1, "stations": [{"x": "0 m"}, {"x": "4 m"}]}, 2000),
    ],
)
def test_the_bimoment_takes_the_longest_run_that_the_case_allows(inputs, run):
    I_t, I_w = constants("I_t", "I_w", section="IPE 300")
    a = math.sqrt(E * I_w / (G * I_t))
    found = member(section="IPE 300", T_Ed="1 kNm", **inputs)["B_Ed"]
    assert found.to("Nmm2") == pytest.approx(1e6 * a * math.tanh(run / a))


def test_a_trace_of_moment_does_not_pick_the_better_sense_for_a_shifted_centroid():
    tee = {"section": "1/2 IPE 550", "steel": "S355", "N_Ed": "-460 kN"}
    tee |= dict.fromkeys(LENGTHS, "4 m")
    bare, *bent = (member(**tee, M_y_Ed=f"{size} kNm").utilisation for size in (0, 0.1, -0.1))
    assert bent == pytest.approx([bare, bare], rel=0.01)


def test_a_slight_torque_neither_hides_the_governing_check_nor_escapes_the_verdict():
    strut = {"section": "HE 200 A", "T_Ed": "0.002 kNm"} | LENGTHS
    N_b = member(**strut | {"T_Ed": "0 kNm"}, N_Ed="-1 kN")["N_b_Rd"].to("kN")
    light, full = (member(**strut, N_Ed=f"{-share * N_b:.4f} kN") for share in (0.7, 0.99999))
    assert (light.governing, light.notes) == ("buckling_z", [])
    assert (full.verdict, full.governing) == ("fail", "torsion_member")
