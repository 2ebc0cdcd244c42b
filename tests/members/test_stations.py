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
