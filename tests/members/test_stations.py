"""The stations of a member as a diagram: peaks, moment factors, and rows that are no diagram."""

import random

import pytest
from beam_theory import Span
from support import member, rules

L = 6000
BEAM = {"section": "IPE 330", "L_LT": "6 m", "z_g": "0 mm"}
HELD = {"section": "IPE 330", "torsionally_restrained": True}
M_PL = 804.3e3 * 235
CODES = ["ec3", "ec3-2022", "ntc08", "ntc18"]
TABULATED = {
    # The span, then C_m of Table B.3 and k_c of Table 6.6 of EN 1993-1-1.
    "uniform moment": (Span(L, ends=(30e6, 30e6)), 1, 1),
    "triangle": (Span(L, ends=(30e6, 0)), 0.6, 1 / 1.33),
    "double curvature": (Span(L, ends=(30e6, -30e6)), 0.4, 1 / 1.66),
    "simple, uniform load": (Span(L, 10), 0.95, 0.94),
    "simple, point load": (Span(L, 0, ((L / 2, 2e4),)), 0.90, 0.86),
    "fixed, uniform load": (Span(L, 10, ends=(-30e6, -30e6)), 0.5, 0.90),
    "fixed, point load": (Span(L, 0, ((L / 2, 2e4),), (-15e6, -15e6)), 0.8, 0.77),
}


def value(name, unit=None, **inputs):
    found = rules("ec3").explain("member", [name], steel="S235", **inputs)[name]
    return found.to(unit) if unit else found


def notes(result):
    return {note.name for note in result.notes}


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_ends_of_an_overloaded_beam_do_not_pass(code, sign):
    result = member(code, stations=Span(L, 60).stations((0, 1), sign), **HELD)
    assert (result.verdict, "ends_only" in notes(result)) == ("fail", True)


def test_a_declared_uniform_load_gives_its_own_peak_from_the_ends():
    ends = Span(L, 60).stations((0, 1))
    assert value(
        "M_y_max_Ed", "kNm", stations=ends, span_load_y="uniform", **HELD
    ) == pytest.approx(60 * 6**2 / 8, rel=1e-3)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_peak_between_uneven_stations_is_checked(sign):
    span = Span(L, 45, ends=(-20e6, 0))
    result = member(stations=span.stations((0, 0.15, 0.3, 0.8, 1), sign), **HELD)
    assert max(abs(moment) for _, _, moment in span.rows((0, 0.15, 0.3, 0.8, 1))) < M_PL
    assert result.verdict == "fail"
    assert result.utilisation == pytest.approx(span.peak() / M_PL, rel=2e-3)


def test_two_rows_at_one_station_are_a_point_load():
    span = Span(L, 0, ((2000, 90e3),))
    stations = span.stations((0, 1 / 3, 1))
    assert len(stations) == 4
    assert value("M_y_max_Ed", "kNm", stations=stations, **HELD) == pytest.approx(120, rel=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_the_peak_is_never_underrated_wherever_the_stations_lie(seed):
    draw = random.Random(seed)
    points = tuple((draw.uniform(300, L - 300), draw.uniform(0, 6e4)) for _ in range(seed % 3))
    span = Span(L, draw.uniform(0, 20), points, (draw.uniform(-8e7, 2e7), draw.uniform(-8e7, 2e7)))
    shares = sorted({0, 1, *(round(draw.uniform(0.05, 0.95), 2) for _ in range(seed % 5))})
    stations = span.stations(shares, draw.choice([1, -1]))
    assert value("M_y_max_Ed", "Nmm", stations=stations, **HELD) >= 0.999 * span.peak()


@pytest.mark.parametrize("name", TABULATED)
def test_the_diagrams_of_the_tables_get_the_factors_of_the_tables(name):
    span, C_m, k_c = TABULATED[name]
    inputs = BEAM | {"stations": span.stations(), "N_Ed": "-50 kN", "interaction_method": "B"}
    inputs |= {"L_cr_y": "6 m", "L_cr_z": "6 m"}
    assert value("C_my", **inputs) == pytest.approx(C_m, abs=0.002)
    assert value("C_mLT", **inputs) == pytest.approx(C_m, abs=0.002)
    assert value("k_c", **inputs) == pytest.approx(k_c, abs=0.002)
    assert value("C_my", **inputs, C_my=0.77) == 0.77


def test_the_moment_about_z_has_its_own_diagram():
    rows = Span(L, 1, ends=(-3e6, -3e6)).stations(sign=-1)
    stations = [{"x": row["x"], "V_y_Ed": row["V_z_Ed"], "M_z_Ed": row["M_y_Ed"]} for row in rows]
    inputs = BEAM | {"N_Ed": "-50 kN", "L_cr_y": "6 m", "L_cr_z": "6 m", "interaction_method": "B"}
    assert value("C_mz", stations=stations, **inputs) == pytest.approx(0.5, abs=0.002)


def test_the_diagram_of_the_whole_member_is_not_used_between_closer_braces():
    inputs = BEAM | {"N_Ed": "-50 kN", "L_cr_z": "6 m", "interaction_method": "B"}
    assert value("C_my", stations=TABULATED["triangle"][0].stations(), L_cr_y="2 m", **inputs) == 1


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda row: row | {"envelope": True}, "envelope_rows"),
        (lambda row: row | {"V_z_Ed": "0 kN"}, "rows_without_shears"),
        (lambda row: row | {"V_z_Ed": "1 kN"}, "rows_out_of_balance"),
    ],
)
def test_rows_that_are_no_diagram_keep_the_uniform_moment_and_say_so(change, note):
    rows = [change(row) for row in TABULATED["double curvature"][0].stations()]
    result, uniform = member(stations=rows, **BEAM), member(M_y_Ed="30 kNm", **BEAM)
    assert note in notes(result)
    assert result["M_cr"].to("kNm") <= uniform["M_cr"].to("kNm") * 1.0001


def test_the_order_of_travel_and_the_sign_of_the_shear_change_nothing():
    span, mirrored = Span(L, 14, ends=(-50e6, -10e6)), Span(L, 14, ends=(-10e6, -50e6))
    found = [
        member(stations=each.stations(sign=sign), **BEAM).utilisation
        for each in (span, mirrored)
        for sign in (1, -1)
    ]
    assert found == pytest.approx([found[0]] * 4, rel=1e-3)


def test_a_report_draws_the_diagram_and_shows_the_equivalent_factor():
    result = member(stations=TABULATED["fixed, uniform load"][0].stations(), **BEAM)
    # C_1 of a fixed span under a uniform load is 2.61 (Clark and Hill).
    assert result["C_1_eq"] == pytest.approx(2.61, rel=0.02)
    assert "Bending moments along the member" in result.report("html").decode()


def rows(*listed):
    """Each as x in m, V in kN and M in kNm."""
    return [{"x": f"{x} m", "V_z_Ed": f"{v} kN", "M_y_Ed": f"{m} kNm"} for x, v, m in listed]


def test_a_support_between_two_stations_is_found():
    """Two spans of 5 m under 70 kN/m, listed as one member."""
    span = Span(10_000, 70, ((5000, -1.25 * 70 * 5000),))
    stations = span.stations([k / 5 for k in range(6)])
    assert value("M_y_max_Ed", "kNm", stations=stations, **HELD) == pytest.approx(218.75, rel=1e-3)


@pytest.mark.parametrize("seed", range(15))
def test_a_point_load_against_the_uniform_load_never_hides_a_peak(seed):
    draw = random.Random(seed)
    against = ((draw.uniform(300, L - 300), -draw.uniform(0.1, 1.2) * 20 * L),)
    span = Span(L, 20, against, (draw.uniform(-3e7, 0), draw.uniform(-3e7, 0)))
    count = draw.choice([4, 5, 8])
    stations = span.stations([k / count for k in range(count + 1)], draw.choice([1, -1]))
    assert 0.999 <= value("M_y_max_Ed", "Nmm", stations=stations, **HELD) / span.peak() <= 1.25


@pytest.mark.parametrize("given", [{"psi_y": 1}, {"psi_LT": 1}, {"C_1": 1.127}, {"V_z_Ed": None}])
def test_a_load_that_the_rows_prove_stays_on_the_top_flange(given):
    stations = Span(L, 18).stations([k / 6 for k in range(7)])
    if "V_z_Ed" in given:
        stations, given = [row | {"V_z_Ed": "0 kN"} for row in stations], {}
    # Finite elements give 107.5 kNm.
    assert (
        80 < value("M_cr", "kNm", section="IPE 330", L_LT="6 m", stations=stations, **given) < 108
    )


def test_one_load_height_for_a_whole_model_leaves_an_unloaded_member_its_verdict():
    linear = rows((0, -13.333, 80), (6, -13.333, 0))
    result = member(stations=linear, **BEAM | {"z_g": "165 mm", "L_LT": "6.5 m"})
    assert (result.verdict, notes(result)) == ("pass", {"diagram_not_used"})


def test_self_weight_does_not_cost_a_two_row_column_its_diagram():
    light, bare = (
        member(stations=Span(L, q, ends=(100e6, -100e6)).stations((0, 1)), **BEAM) for q in (1, 0)
    )
    assert bare.utilisation <= light.utilisation <= 1.1 * bare.utilisation


def test_an_envelope_of_the_ends_has_a_peak_only_if_it_proves_a_load():
    swaying = rows((0, -33.3, 100), (0, 33.3, -100), (6, -33.3, -100), (6, 33.3, 100))
    reversing = rows((0, 60, 0), (0, -60, 0), (6, 60, 0), (6, -60, 0))
    peaks = [value("M_y_max_Ed", "kNm", stations=each, **HELD) for each in (swaying, reversing)]
    assert peaks == pytest.approx([100, 60 * 3])


def test_distances_rounded_to_a_centimetre_keep_the_diagram():
    exact = Span(4350, ends=(100e6, -100e6)).rows([k / 20 for k in range(21)])
    rounded = rows(*((round(x / 1000, 2), round(v / 1e3, 2), m / 1e6) for x, v, m in exact))
    # Finite elements give 534 kNm.
    found = value("M_cr", "kNm", stations=rounded, **BEAM | {"L_LT": "4.35 m"})
    assert 0.97 <= found / 534 <= 1.01


def test_the_order_of_the_two_rows_at_a_point_load_changes_nothing():
    listed = [(0, 40, 0), (2, 40, 80), (2, -20, 80), (4, -20, 40), (6, -20, 0)]
    swapped = [listed[k] for k in (0, 2, 1, 3, 4)]
    one, other = (
        member(section="IPE 330", L_LT="6 m", stations=rows(*each)) for each in (listed, swapped)
    )
    assert other.utilisation == pytest.approx(one.utilisation, rel=0.01)


@pytest.mark.parametrize(
    ("listed", "inputs", "by_finite_elements"),
    [
        ([(0, -37.33, 0), (3, -37.33, -112), (3, -37.33, 112), (6, -37.33, 0)], {}, 169.7),
        (
            [(0, 0, 0), (3, 0, 0), (3, 10, 0), (4, 10, 10)],
            {"section": "1/2 IPE 300", "L_LT": "4 m"},
            102.6,
        ),
        (
            [(0, 25, 0), (4, 25, 100)],
            {"L_LT": "4 m", "ends_y": "fixed_free", "fixed_end": "start"},
            101.8,
        ),
        ([(0, 30, -120), (4, 30, 0)], {"L_LT": "4 m", "L_cr_z": "8 m"}, 176),
    ],
    ids=["couple", "raised load on a tee", "moment at the tip", "cantilever by its lengths"],
)
def test_awkward_diagrams_are_not_overrated(listed, inputs, by_finite_elements):
    inputs = {"section": "IPE 330", "L_LT": "6 m"} | inputs
    assert (
        0.95 <= value("M_cr", "kNm", stations=rows(*listed), **inputs) / by_finite_elements <= 1.01
    )


def test_a_cantilever_with_a_moment_at_both_ends_is_tried_both_ways_round():
    inputs = {"section": "IPE 330", "L": "4 m", "ends_y": "fixed_free"}
    inputs["stations"] = rows((0, 20, 20), (4, 20, 100))
    either, *known = (
        member(**inputs, **more).utilisation
        for more in ({}, {"fixed_end": "start"}, {"fixed_end": "end"})
    )
    assert either == max(known) > 1.1 * min(known)


def test_a_restraint_listed_at_the_tip_holds_it():
    inputs = {"section": "IPE 330", "L": "4 m", "ends_y": "fixed_free"}
    inputs["stations"] = rows((0, 30, -120), (4, 30, 0))
    # Finite elements give 410 kNm between forks.
    assert value("M_cr", "kNm", lateral_restraints=["4 m"], **inputs) > 0.97 * 410


@pytest.mark.parametrize(("code", "method"), [("ec3+uk", "B"), ("ec3", "A")])
def test_a_knee_braced_column_gets_a_verdict(code, method):
    stations = rows((0, -183.35, 100), (0.6, -183.35, -10), (0.6, 1.85, -10), (6, 1.85, 0))
    inputs = BEAM | {"N_Ed": "-20 kN", "L_cr_y": "6 m", "L_cr_z": "6 m", "ltb_method": "rolled"}
    assert member(code, stations=stations, interaction_method=method, **inputs).verdict == "pass"


def test_an_envelope_whose_shears_change_sign_keeps_its_peak():
    envelope = rows((0, 50, 150), (0, 0, 100), (6, 0, 150), (6, -50, 100))
    assert value("M_y_max_Ed", "kNm", stations=envelope, **HELD) == pytest.approx(150 + 50 * 3)


def test_a_given_ratio_of_end_moments_does_not_hide_a_span_load():
    stations = Span(L, 18, ends=(-10e6, 10e6)).stations([k / 6 for k in range(7)])
    result = member(section="IPE 330", L_LT="6 m", psi_y=-1, stations=stations)
    # Finite elements give 107.3 kNm, which fails.
    assert (result.verdict, "ratio_raised" in notes(result)) == ("fail", True)


def test_a_lesser_load_against_the_uniform_one_keeps_its_own_height():
    span = Span(L, 30, ((2790, -27e3),), (-35e6, -22e6))
    # Finite elements give 76.5 kNm, with the upward load on the bottom flange.
    found = value("M_cr", "kNm", section="IPE 330", L_LT="6 m", stations=span.stations())
    assert 0.97 <= found / 76.5 <= 1.01


def test_a_simple_span_with_a_long_buckling_length_is_no_cantilever():
    inputs = {"section": "IPE 330", "L_LT": "4 m", "L_cr_z": "8 m"}
    result = member(stations=Span(4000, 40).stations(), **inputs)
    assert (result.verdict, "taken_as_cantilever" in notes(result)) == ("pass", False)


def test_single_rows_at_loads_that_oppose_the_self_weight_are_a_diagram():
    span = Span(L, 0.5, ((2000, -8e3), (4000, -8e3)))
    places = [(0, 1), (2000, 1), (4000, 1), (L, -1)]
    listed = rows(
        *((x / 1e3, span.shear(x, side) / 1e3, span.moment(x) / 1e6) for x, side in places)
    )
    assert notes(member(stations=listed, **BEAM)) <= {"diagrams_between_the_cases_of_a_table"}
