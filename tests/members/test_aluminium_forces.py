"""Eurocode 9 under all six forces, against calculations by hand in N and mm, and seeded properties."""

import random
from math import pi, sqrt, tanh

import numpy as np
import pytest
from member_cases import in_mm, plates
from pytest import approx
from support import rules

E, G, F_D = 70_000, 27_000, 260 / 1.1
TAU = F_D / sqrt(3)
SHAPES = {
    "I": in_mm(shape="I", h=120, b=80, t_w=8, t_f=12),
    "channel": in_mm(shape="channel", h=100, b=50, t_w=6, t_f=8),
    "tee": in_mm(shape="tee", h=80, b=60, t=6),
    "angle": in_mm(shape="angle", h=80, b=50, t=6),
    "principal angle": in_mm(shape="angle", h=80, b=50, t=6, force_axes="principal"),
    "RHS": in_mm(shape="RHS", h=80, b=40, t=4),
    "wide RHS": in_mm(shape="RHS", h=40, b=120, t=2),
    "CHS": in_mm(shape="CHS", d=60, t=3),
    "thin CHS": in_mm(shape="CHS", d=200, t=1.5),
    "box": in_mm(shape="box", h=100, b=80, t_w=6, t_f=10),
    "flat": in_mm(shape="flat", h=80, b=10),
    "round": in_mm(shape="round", d=19),
    "plates": {"parts": plates((0, 0, 60, 6, 0), (0, -40, 74, 6, 90))},
}
LENGTHS = in_mm(L=1500, L_cr_y=1500, L_cr_z=1500, L_LT=1500)
# Each action at a size that uses a good part of a section of 10 cm2.
SIZES = {"N_Ed": 20, "V_y_Ed": 20, "V_z_Ed": 20, "T_Ed": 0.1, "M_y_Ed": 1.2, "M_z_Ed": 0.6}


def check(name, **inputs):
    given = {
        key: f"{v:.9e} {'kN' if key[0] in 'NV' else 'kNm'}"
        for key, v in inputs.items()
        if key in SIZES
    }
    return rules("ec9").check("member", **{"alloy": "6082-T6"} | SHAPES[name] | inputs | given)


def value(result, name):
    return result.outcome.entry(name).get()


def usage(result, name):
    return next(each.utilisation for each in result.checks if each.name == name)


def chi(slenderness, alpha, plateau):
    half = 0.5 * (1 + alpha * (slenderness - plateau) + slenderness**2)
    return min(1, 1 / (half + sqrt(half**2 - slenderness**2)))


def some_actions(seed, name):
    draw, size = random.Random(f"{seed} {name}"), 0.05 if name == "round" else 1
    return {key: size * SIZES[key] * draw.uniform(-1, 1) for key in draw.sample(list(SIZES), 3)}


def test_a_round_bar():
    result, strength, area = (
        check("round", V_z_Ed=1, M_y_Ed=0.1, T_Ed=0.05),
        250 / 1.1,
        pi * 19**2 / 4,
    )
    assert (result.verdict, value(result, "form"), value(result, "section_class")) == (
        "pass",
        "bar",
        1,
    )
    assert [value(result, name) for name in ("N_t_Rd", "V_c_z_Rd", "M_c_y_Rd", "T_Rd")] == approx(
        np.array([area, 0.8 * area / sqrt(3), 19**3 / 6, pi * 19**3 / 16 / sqrt(3)]) * strength
    )


def test_a_box_under_torsion_shear_and_bending():
    result = check("box", T_Ed=5, V_z_Ed=20, M_y_Ed=8, torsionally_restrained=True)
    share = 5e6 / (2 * 74 * 90 * 6 * TAU)
    moment = (80 * 100**2 - 68 * 80**2) / 4 * F_D
    assert usage(result, "torsion") == approx(share)
    assert usage(result, "shear_torsion_z") == approx(2e4 / ((1 - share) * 960 * TAU))
    assert usage(result, "torsion_normal") == approx(sqrt(share**2 + (8e6 / moment) ** 2))


def test_an_i_beam_that_twists_and_tips():
    result = check("I", T_Ed=0.2, V_z_Ed=10, M_y_Ed=8, **LENGTHS)
    I_t, I_w = (160 * 12**3 + 96 * 8**3) / 3, 12 * 80**3 * 108**2 / 24
    I_z, a = (24 * 80**3 + 96 * 8**3) / 12, sqrt(E * I_w / (G * I_t))
    share = 2e5 * 12 / I_t / TAU
    assert usage(result, "shear_torsion_z") == approx(1e4 / (sqrt(1 - share / 1.25) * 768 * TAU))

    force, W_y, W_z = pi**2 * E * I_z / 1500**2, 960 * 108 + 2 * 96**2, 6 * 80**2 + 24 * 64
    M_cr = force * sqrt(I_w / I_z + G * I_t / force)
    bending = 8e6 / (chi(sqrt(W_y * 260 / M_cr), 0.1, 0.6) * W_y * F_D)
    warping = 2e5 * a * tanh(750 / a) * (108 * 80 / 4) / I_w / F_D
    turned = 2e5 * (750 - a * tanh(750 / a)) / (G * I_t) * 8e6 / (W_z * F_D)
    gain, flanges = 1 / (1 - 8e6 / M_cr), 1.5 * 2e5 / (108 * 960) / TAU
    assert usage(result, "torsion_member") == approx(
        max(
            np.hypot(bending + gain * (turned + warping), gain * flanges),
            np.hypot(bending + gain * turned, gain * share),
        )
    )


@pytest.mark.parametrize(
    ("inputs", "share"),
    [
        ({"wholly_softened": True}, 125 / 260),
        ({"cross_weld": True}, 185 / 1.25 / F_D),
        ({"holes": 2, "d_0": "10 mm"}, 1 - 200 / 960),
    ],
)
def test_welds_and_holes_lower_the_resistance_to_torsion(inputs, share):
    assert value(check("box", **inputs), "T_Rd") == approx(share * 2 * 74 * 90 * 6 * TAU)


def test_thin_walls_buckle_under_a_torque():
    box = check("box", **in_mm(h=200, b=200, t_w=2, t_f=2))
    assert value(box, "T_Rd") == approx(430 * 5.34 / 98**2 * 2 * 198**2 * 2 * 250 / 1.1 / sqrt(3))
    critical = 0.25 * E * (1.5 / 99.25) ** 1.5
    assert value(check("thin CHS"), "T_Rd") == approx(
        2 * pi * 99.25**2 * 1.5 * 0.65 * critical / 1.1
    )


def test_a_balustrade_post_is_a_cantilever():
    stations = [
        {"x": f"{x} m", "V_z_Ed": "1 kN", "M_y_Ed": f"{x - 1.1} kNm"} for x in (0, 0.55, 1.1)
    ]
    post = {"L": "1.1 m", "ends_y": "fixed_free"}
    assert check("RHS", M_y_Ed=1.1, V_z_Ed=1, **post).verdict == "pass"
    drawn = check("RHS", stations=stations, z_g="0 mm", **post)
    # Prandtl's cantilever under a load at the centroid of its tip.
    I_z, I_t = (80 * 40**3 - 72 * 32**3) / 12, 4 * (76 * 36) ** 2 * 4 / 224 + 64 * 224 / 3
    assert drawn.verdict == "pass"
    assert value(drawn, "M_cr") == approx(4.013 * sqrt(E * I_z * G * I_t) / 1100, rel=0.02)


def test_a_flat_on_its_side_tips_under_the_moment_about_z():
    result = check("flat", M_z_Ed=1, **in_mm(h=10, b=80), **LENGTHS)
    I_t = 80 * 1000 * (1 / 3 - 0.21 / 8)
    M_cr, plastic = pi / 1500 * sqrt(E * 80_000 / 12 * G * I_t), 16_000 * 250
    expected = 1e6 / (chi(sqrt(plastic / M_cr), 0.2, 0.4) * plastic / 1.1)
    assert usage(result, "lateral_torsional_about_z") == approx(expected, rel=1e-4)


@pytest.mark.parametrize("t", [12, 3])
def test_the_moduli_of_an_angle_follow_its_principal_axes(t):
    result = check("principal angle", **in_mm(h=60, b=60, t=t))
    f_o = 260 if t > 5 else 250
    slenderness = 60 / t * sqrt(f_o / 250)
    rho = min(1, 10 / slenderness - 24 / slenderness**2, 120 / slenderness**2) if t == 3 else 1
    y, z = np.meshgrid(*[np.arange(0.05, 60, 0.1)] * 2)
    # Each leg loses thickness over its whole width, so the corner loses twice.
    area = 0.01 * (((y < t) | (z < t)) - (1 - rho) * (1.0 * (y < t) + (z < t)))
    for name, across, reach in (("M_y_Rd", y - z, 60), ("M_z_Rd", y + z, 60 + t)):
        middle = (area * across).sum() / area.sum()
        inertia = (area * (across - middle) ** 2).sum() / 2
        expected = inertia / (max(middle, reach - middle) / sqrt(2)) * f_o / 1.1
        assert value(result, name) == approx(expected, rel=2e-3)


def test_the_peak_between_two_ends_is_checked():
    ends = [{"x": "0 m", "V_z_Ed": "40 kN"}, {"x": "4 m", "V_z_Ed": "-40 kN"}]
    result = check("I", stations=ends, span_load_y="uniform", torsionally_restrained=True)
    assert result.verdict == "fail"
    assert usage(result, "bending_y") == approx(4e7 / ((960 * 108 + 2 * 96**2) * F_D))


def test_a_slack_brace_and_traces_are_unloaded():
    for result in (
        check("round", N_Ed=-50, tension_only=True),
        check("I", **dict.fromkeys(SIZES, -1e-6)),
    ):
        assert (result.verdict, result.utilisation) == ("pass", 0)


@pytest.mark.parametrize("name", ["I", "tee", "RHS", "round"])
@pytest.mark.parametrize(
    ("main", "slight"), [("N_Ed", "M_z_Ed"), ("M_z_Ed", "N_Ed"), ("M_y_Ed", "N_Ed")]
)
def test_an_action_just_above_a_trace_costs_little(name, main, slight):
    size = -0.18 if name == "round" else -0.7
    alone = {main: size * SIZES[main]} | (
        dict.fromkeys(LENGTHS, "0.6 m") if name == "round" else LENGTHS
    )
    both = check(name, **alone, **{slight: 0.001 * size * SIZES[slight]})
    assert both.utilisation == approx(check(name, **alone).utilisation, rel=0.02)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("sign", [1, -1])
def test_a_little_of_every_force_passes(name, sign):
    assert (
        check(name, **{key: 0.01 * sign * size for key, size in SIZES.items()}, **LENGTHS).verdict
        == "pass"
    )


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("seed", range(3))
def test_noise_changes_nothing(name, seed):
    actions = some_actions(seed, name)
    clean = check(name, **actions, **LENGTHS)
    noisy = check(name, **dict.fromkeys(SIZES, (-1) ** seed * 1e-6) | actions, **LENGTHS)
    assert noisy.verdict == clean.verdict != "incomplete"
    assert noisy.utilisation == approx(clean.utilisation, rel=0.02)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("seed", range(2))
def test_more_load_never_turns_a_fail_into_a_pass(name, seed):
    actions = some_actions(seed, name)
    while check(name, **actions, **LENGTHS).verdict == "pass":
        actions = {key: 1.3 * size for key, size in actions.items()}
    for key, size in SIZES.items():
        more = actions | {key: 1.2 * actions.get(key, -0.002 * size)}
        assert check(name, **more, **LENGTHS).verdict == "fail"


def test_an_extension_is_named_only_where_it_is_used():
    beam = {"M_y_Ed": 5, "M_z_Ed": 1, "V_z_Ed": 10, "N_Ed": -5} | LENGTHS
    counts = [
        sum(note.kind == "extension" for note in check("I", **beam | more).notes)
        for more in ({}, {"T_Ed": 0.01}, {"T_Ed": 0.01, "cross_weld": True})
    ]
    assert counts == [0, 2, 3]


def test_a_wide_flat_that_buckles_elastically_does_not_pass():
    N_cr = pi**2 * E * 80 * 10**3 / 12 / 1500**2
    M_cr = pi / 1500 * sqrt(E * 80 * 10**3 / 12 * G * 0.307 * 80 * 10**3)
    assert 1600 / N_cr + (0.55e6 / M_cr) ** 2 > 1
    wide = check("flat", **in_mm(h=10, b=80), **LENGTHS, N_Ed=-1.6, M_z_Ed=0.55)
    assert wide.verdict == "fail"


@pytest.mark.parametrize("moment", ["M_y_Ed", "M_z_Ed"])
def test_a_round_bar_beyond_its_plastic_interaction_fails_about_either_axis(moment):
    """With n = 0.70 a plastic circle keeps 0.533 of its moment, and 0.644 is applied."""
    assert check("round", d="20 mm", N_Ed=50, **{moment: 0.195}).verdict == "fail"


def test_a_bent_round_strut_meets_its_longer_buckling_length():
    """By (6.63), 0.822^1.125 + 0.594^1.56 = 1.246."""
    lengths = in_mm(d=20, L=300, L_cr_y=100, L_cr_z=300)
    assert check("round", **lengths, N_Ed=-33, M_y_Ed=0.18).utilisation == approx(1.246, abs=0.01)


def test_a_member_that_is_free_to_warp_twists_by_st_venant_alone():
    beam = in_mm(h=200, b=100, t_w=6, t_f=9, L=2000, L_LT=2000)
    result = check("I", **beam, M_y_Ed=14, T_Ed=0.3, B_Ed="0 kNm2")
    assert value(result, "phi_T") == approx(0.3e6 * 1000 / (G * value(result, "I_t")))
    assert result.verdict == "fail"


def test_a_given_critical_moment_without_a_length_does_not_drop_the_twist():
    """The same bar fails with the 2 m that give this M_cr."""
    bar = in_mm(h=120, b=12) | {"M_cr": "2.285 kNm", "M_y_Ed": 1.3}
    assert check("flat", **bar, T_Ed=0.18).verdict == "fail"
    assert check("flat", **bar, T_Ed=0.0005).verdict == "pass"
