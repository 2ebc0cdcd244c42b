"""Deflections and frequencies against finite elements, and limits by hand, in N and mm."""

import numpy as np
import pytest
from support import ROOT, rules, run, statuses

SPAN, EI, WEIGHT = 6000, 210000 * 8356e4, 42.24 * 9.81e-3
BEAM = {"section": "IPE 300", "span": "6 m", "support": "simple", "carries": "floor"}
GIVEN = {"span": "6 m", "support": "simple", "delta_G": "4 mm", "delta_Q": "10 mm"}
TRUSS = {
    "truss_depth": "400 mm",
    "truss_panel": "300 mm",
    "chord_joints": 2,
    "hole_clearance": "1 mm",
    "carries": "roof",
}
HELD = {"simple": [0, -2], "propped": [0, 1, -2], "fixed": [0, 1, -2, -1], "cantilever": [0, 1]}


def check(code="ntc08", **inputs):
    return rules(code).check("serviceability", **inputs)


def value(result, name):
    return result.outcome.entry(name).value


def utilisations(result):
    return {each.name: each.utilisation for each in result.checks if each.utilisation is not None}


def finite_elements(support, q, point, count=100):
    """The greatest deflection under these loads, and the first frequency with them as masses."""
    a, size = SPAN / count, 2 * count + 2
    pattern = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
    element = EI / a**3 * pattern * np.outer([1, a, 1, a], [1, a, 1, a])
    stiffness, load = np.zeros((size, size)), np.zeros(size)
    for at in range(0, 2 * count, 2):
        stiffness[at : at + 4, at : at + 4] += element
        load[[at, at + 2]] += q * a / 2
    load[-2 if support == "cantilever" else count] += point
    free = np.delete(np.arange(size), HELD[support])
    flexibility = np.linalg.inv(stiffness[np.ix_(free, free)])
    largest = np.linalg.eigvals(flexibility * load[free] / 9810).real.max()
    return (flexibility @ load[free]).max(), 1 / (2 * np.pi * np.sqrt(largest))


@pytest.mark.parametrize("support", HELD)
@pytest.mark.parametrize(("q", "point"), [(5, 0), (0, 20e3), (5, 20e3)])
def test_a_span_against_finite_elements(support, q, point):
    loads = {"Q_k": f"{q} kN/m", "P_Q_k": f"{point} N", "add_self_weight": False}
    result = check(
        **BEAM | {"support": support}, **loads, rigid_supports=True, excitation="walking"
    )
    deflection, frequency = finite_elements(support, q, point)
    assert value(result, "delta_2") == pytest.approx(deflection, rel=2e-3)
    assert 0.96 * frequency < value(result, "f_floor") < 1.001 * frequency
    if not point:
        assert value(result, "f_floor") == pytest.approx(frequency, rel=1e-3)


def test_own_weight_precamber_and_given_deflections_add_up():
    result = check(**BEAM, G_k="3 kN/m", P_G_k="5 kN", delta_Q="2 mm", precamber="3 mm")
    permanent, _ = finite_elements("simple", 3 + WEIGHT, 5e3)
    assert value(result, "delta_max") == pytest.approx(permanent + 2 - 3, rel=1e-3)


@pytest.mark.parametrize(
    ("code", "inputs", "total", "variable"),
    [
        ("ntc08", {"carries": "roof"}, 14 / 30, 10 / 24),
        ("ntc08", {"carries": "accessible_roof"}, 14 / 24, 10 / 20),
        ("ntc08", {"carries": "brittle_finish"}, 14 / 24, 10 * 350 / SPAN),
        ("ntc08", {"carries": "columns"}, 14 / 15, 10 / 12),
        ("ntc08", {"carries": "appearance"}, 14 / 24, None),
        ("ntc08", {"carries": "floor", "support": "cantilever"}, 14 / 48, 10 / 40),
        ("ntc08", {"carries": "floor", "span_over_delta_2": 100}, 14 / 24, 10 / 20),
        ("ntc08", {"carries": "floor", "span_over_delta_2": 600}, 14 / 24, 1),
        ("ntc08", {"carries": "floor", "precamber": "40 mm"}, 36 / 24, 10 / 20),
        ("ntc08", {"carries": "floor", "delta_Q": "-30 mm"}, 26 / 24, 30 / 20),
        # Slip: 2/6 * 15 = 5 mm in the chords, and 20 * 500/400 = 25 mm in the diagonals.
        ("ntc08", TRUSS, 44 / 30, 40 / 24),
        ("ntc08", TRUSS | {"slips_under_permanent": True}, 44 / 30, 10 / 24),
        ("ec3+uk", {"carries": "floor"}, None, 10 / 30),
        ("ec3+uk", {"carries": "brittle_finish"}, None, 0.6),
        ("ec3+uk", {"carries": "floor", "support": "cantilever"}, None, 0.3),
        ("ec3", {"span_over_delta_max": 0, "span_over_delta_2": 300}, None, 0.5),
    ],
)
def test_limits_of_deflection(code, inputs, total, variable):
    found = utilisations(check(code, **GIVEN | inputs))
    assert (found.get("total_deflection"), found.get("variable_deflection")) == pytest.approx(
        (total, variable)
    )


@pytest.mark.parametrize(
    ("code", "building", "expected"),
    [
        ("ntc08", "industrial", 0.45),
        ("ntc08", "single_storey", 0.9),
        ("ec3+uk", "multi_storey", 0.9),
    ],
)
def test_drift_of_a_storey(code, building, expected):
    result = check(code, building=building, storey_height="4 m", storey_drift="-12 mm")
    assert (result.verdict, result.utilisation) == ("pass", pytest.approx(expected))


def test_a_building_of_many_storeys_needs_its_whole_drift():
    storey = {"building": "multi_storey", "storey_height": "4 m", "storey_drift": "5 mm"}
    assert check(**storey).verdict == "incomplete"
    assert check(**storey, building_height="20 m", top_drift="50 mm").utilisation == 1.25


@pytest.mark.parametrize(("excitation", "expected"), [("walking", 0.75), ("rhythmic", 1.25)])
def test_limits_of_frequency(excitation, expected):
    assert check(excitation=excitation, f_floor="4 Hz").utilisation == pytest.approx(expected)


@pytest.mark.parametrize(
    ("code", "inputs"),
    [
        ("ntc08", {}),
        ("ntc08", BEAM),
        ("ntc08", BEAM | {"excitation": "walking", "f_floor": "9 Hz"}),
        ("ntc08", BEAM | {"Q_k": "1 kN/m", "excitation": "walking"}),
        ("ntc08", BEAM | {"Q_k": "1 kN/m", "P_Q_k": "-1 kN"}),
        ("ntc08", BEAM | TRUSS | {"Q_k": "1 kN/m"}),
        ("ntc08", GIVEN | TRUSS | {"support": "cantilever"}),
        ("ntc08", GIVEN | {"carries": "roof", "chord_joints": 2}),
        ("ec3", GIVEN | {"carries": "roof"}),
        ("ec3", GIVEN | {"span_over_delta_max": 0, "span_over_delta_2": 0}),
        ("ec3", {"excitation": "walking", "f_floor": "9 Hz"}),
        ("ec3+uk", GIVEN | {"carries": "purlin"}),
    ],
)
def test_what_cannot_be_checked_is_incomplete(code, inputs):
    assert check(code, **inputs).verdict == "incomplete"


@pytest.mark.parametrize(
    ("inputs", "name"),
    [
        ({"delta_Q": "1 mm"}, "has_design_moment"),
        ({"M_y_Ed": "9 kNm"}, "has_service_loads"),
        ({"M_y_Ed": "9 kNm", "M_z_Ed": "1 kNm", "Q_k": "1 kN/m"}, "bends_about_y"),
        (
            {
                "M_y_Ed": "9 kNm",
                "Q_k": "0.1 kN/m",
                "support": "cantilever",
                "ends_z": "pinned_pinned",
            },
            "cantilever_agrees",
        ),
    ],
)
def test_a_beam_needs_both_limit_states(inputs, name):
    result = rules("ntc08").check("beam", steel="S275", L_LT="6 m", **BEAM | inputs)
    assert (result.verdict, statuses(result)[name]) == ("incomplete", "incomplete")


# Stiffness asks for about 4150 cm4: IPE 240 has 3892 and IPE 270 has 5790. A moment of 200 kNm asks
# for 727 cm3: IPE 300 has 628 and IPE 330 has 804.
@pytest.mark.parametrize(("moment", "section"), [(80, "IPE 270"), (200, "IPE 330")])
def test_design_sizes_for_strength_and_stiffness_together(moment, section):
    ran = run("design", ROOT / "examples/beam-in-service.toml", "--set", f"M_y_Ed={moment} kNm")
    assert f"section = {section} " in ran.out
