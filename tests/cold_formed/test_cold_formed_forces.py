"""Cold-formed members with the traces and slight actions of a 3D analysis, in N and mm."""

import random
from math import pi, sqrt, tanh

import pytest
from cold_formed.fibres import E
from cold_formed.test_cold_formed import F, G, T, check, usage, value
from pytest import approx

MEMBER = dict.fromkeys(["L_cr_y", "L_cr_z", "L_LT"], "2 m") | {"web_support": "stiffened"}
SIZES = {"N_Ed": 40, "V_y_Ed": 0.2, "V_z_Ed": 20, "T_Ed": 0.001, "M_y_Ed": 3, "M_z_Ed": 1}
ENDS = [{"x": "0 m", "V_z_Ed": "4 kN"}, {"x": "2 m", "V_z_Ed": "-4 kN"}]


def loaded(name, actions, **inputs):
    forces = {key: f"{v:.9e} {'kN' if key[0] in 'NV' else 'kNm'}" for key, v in actions.items()}
    return check(name, **MEMBER | {"torsionally_restrained": name != "C"} | forces | inputs)


def some_actions(seed, name):
    draw, keys = random.Random(seed), [key for key in SIZES if name != "Z" or key != "M_z_Ed"]
    return {key: SIZES[key] * draw.uniform(-1, 1) for key in draw.sample(keys, 3)}


@pytest.mark.parametrize("name", ["C", "Z", "hat"])
@pytest.mark.parametrize("seed", range(4))
def test_noise_changes_nothing(name, seed):
    actions = some_actions(seed, name)
    clean = loaded(name, actions)
    noisy = loaded(name, dict.fromkeys(SIZES, (-1) ** seed * 1e-6) | actions)
    assert noisy.verdict == clean.verdict != "incomplete"
    assert noisy.utilisation == approx(clean.utilisation, rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_more_load_never_turns_a_fail_into_a_pass(seed):
    actions = some_actions(seed, "C")
    while loaded("C", actions).verdict == "pass":
        actions = {key: (1 if key in ("T_Ed", "V_y_Ed") else 1.3) * v for key, v in actions.items()}
    for key, size in SIZES.items():
        assert loaded("C", actions | {key: 1.2 * actions.get(key, -0.01 * size)}).verdict == "fail"


@pytest.mark.parametrize("name", ["C", "hat", "plain C"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_little_of_every_force_passes(name, sign):
    assert loaded(name, {key: 0.05 * sign * size for key, size in SIZES.items()}).verdict == "pass"


def test_a_slight_torque_and_shear_add_their_shares():
    result = loaded("plain C", {"N_Ed": 50, "V_y_Ed": 0.3, "T_Ed": 0.002})
    area, I_t = 270 * T, 270 * T**3 / 3
    I_w = T * 60**3 * 150**2 / 12 * (3 * 60 + 2 * 150) / (6 * 60 + 150)
    omega = 75 * (60 - 3 * 60**2 / (6 * 60 + 150))
    tau = 0.67 * F / (0.346 * 60 / T * sqrt(F / E * 5.34 / 0.66)) ** 2
    a = sqrt(E * I_w / (G * I_t))
    # The flange is the most slender part in compression.
    f_w = F * 0.673 / (60 / T / (28.4 * sqrt(235 / F) * sqrt(0.43)))
    shears = 300 / (60 * T * tau) + 2000 * (T / I_t / (0.58 * F) + sqrt(area / I_w) / (2 * T * tau))
    warping = 2000 * a * tanh(2000 / a) * omega / I_w / f_w
    assert value(result, "omega_max") == approx(omega)
    assert usage(result, "slight_actions") == approx(5e4 / (area * F) + shears + warping, rel=1e-3)


def test_a_slight_compression_costs_a_beam_little():
    beam = loaded("C", {"M_y_Ed": 2}).utilisation
    assert loaded("C", {"M_y_Ed": 2, "N_Ed": -0.02}).utilisation == approx(beam, rel=0.02)


def test_a_slack_brace_is_unloaded():
    result = check("C", N_Ed="-500 kN", tension_only=True)
    assert (result.verdict, result.utilisation) == ("pass", 0)


def test_stations_prove_a_span_load_on_the_top_flange():
    result = loaded("C", {}, stations=ENDS, span_load_y="uniform")
    assert result.verdict == "pass"
    assert value(result, "M_y_max_Ed") == approx(2e6)
    result = loaded("C", {}, stations=ENDS)
    force = pi**2 * E * value(result, "I_z") / 2000**2
    arm = value(result, "I_w") / value(result, "I_z") + G * value(result, "I_t") / force
    lever = 1.645 * 151.5 / 2
    assert value(result, "M_cr") == approx(1.683 * force * (sqrt(arm + lever**2) - lever))


def test_a_refusal_at_one_station_is_not_lost():
    stations = [{"x": "0 m", "N_Ed": "50 kN"}, {"x": "1 m", "N_Ed": "1 kN", "V_y_Ed": "2 kN"}]
    assert loaded("plain C", {}, stations=stations, L_LT="1 m").verdict == "incomplete"


def test_the_length_bounds_the_peak_of_rows_without_places():
    rows = [{"V_z_Ed": "1 kN"}, {"V_z_Ed": "-1 kN"}]
    assert "the length L" in repr(loaded("C", {}, stations=rows).checks)
    assert loaded("C", {}, stations=rows, L="2 m").verdict == "pass"


@pytest.mark.parametrize(("torque", "count"), [(0, 0), (0.001, 1)])
def test_the_extension_is_named_only_where_it_is_used(torque, count):
    notes = loaded("C", {"M_y_Ed": 1, "T_Ed": torque}).notes
    assert sum(note.kind == "extension" for note in notes) == count
