"""M_cr against finite elements and closed forms, which share nothing with the clauses."""

import math
import random
from functools import cache

import pytest
from beam_theory import E, G, Span, critical_moment
from member_cases import in_mm
from support import member, rules

SECTIONS = {
    "narrow I": {"section": "IPE 330"},
    "wide I": {"section": "HE 300 B"},
    "channel": {"section": "UPN 200"},
    "flat": {"section": "FL 100x10"},
    "tee": {"section": "1/2 IPE 300"},
    "unequal flanges": in_mm(shape="I", h=600, b=300, b_2=120, t_w=8, t_f=15),
}
SPANS = {
    "simple": lambda L: Span(L, 1),
    "fixed": lambda L: Span(L, 1, ends=(-(L**2) / 12,) * 2),
    "propped": lambda L: Span(L, 1, ends=(-(L**2) / 8, 0)),
    "point": lambda L: Span(L, 0, ((L / 2, L / 2),)),
    "point off centre": lambda L: Span(L, 0, ((0.31 * L, L / 2),)),
    "double curvature": lambda L: Span(L, ends=(1e6, -0.7e6)),
    "mixed": lambda L: Span(L, 1, ((0.6 * L, L / 2),), (-(L**2) / 6, L**2 / 30)),
    "cantilever, tip load": lambda L: Span(L, 0, ((L, L / 20),), is_cantilever=True),
    "cantilever, uniform load": lambda L: Span(L, 0.1, is_cantilever=True),
}


@cache
def constants(name):
    names = ["I_z", "I_t", "I_w", "z_j", "h"]
    found = rules("ec3").explain("member", names, **SECTIONS[name])
    return {each: found.outcome.entry(each).get() for each in names}


def stations_of(span):
    return span.stations(
        sorted({0, 0.25, 0.5, 0.75, 1, *(a / span.length for a, _ in span.points)})
    )


def solved(name, span, code="ec3", **more):
    inputs = {"L_LT": f"{span.length} mm", "stations": stations_of(span)} | SECTIONS[name] | more
    if span.is_cantilever:
        inputs["ends_y"] = "fixed_free"
    return rules(code).explain("member", ["M_cr"], steel="S235", **inputs)["M_cr"].to("Nmm")


def converged(name, span, **more):
    stiffness = {key: value for key, value in constants(name).items() if key != "h"}
    return critical_moment(span, **stiffness, **{"warping": int(span.is_cantilever)} | more)


@pytest.mark.parametrize("kind", SPANS)
@pytest.mark.parametrize("name", SECTIONS)
def test_any_diagram_section_and_load_height_is_within_the_band(name, kind):
    draw = random.Random(name + kind)
    span, z_g = (
        SPANS[kind](draw.choice([3500, 9000])),
        draw.choice([-1, 0, 1]) * constants(name)["h"] / 2,
    )
    ratio = solved(name, span, z_g=f"{z_g} mm") / converged(name, span, z_g=z_g)
    assert 0.97 <= ratio <= 1.01


@pytest.mark.parametrize("name", ["narrow I", "unequal flanges"])
@pytest.mark.parametrize(("k_z", "k_w"), [(0.5, 0.5), (0.5, 1), (1, 0.5)])
def test_fixed_ends_are_within_the_band(name, k_z, k_w):
    span, held = SPANS["fixed"](6000), {0.5: 2, 1: 0}
    ratio = solved(name, span, z_g="0 mm", k_z=k_z, k_w=k_w) / converged(
        name, span, turning=held[k_z], warping=held[k_w]
    )
    assert 0.97 <= ratio <= 1.01


def test_the_finite_elements_agree_with_the_closed_forms():
    I_z, I_t, I_w, L = 7.88e6, 2.81e5, 1.99e11, 6000
    uniform = math.pi / L * math.sqrt(E * I_z * (G * I_t + math.pi**2 * E * I_w / L**2))
    assert critical_moment(Span(L, ends=(1, 1)), I_z, I_t, I_w) == pytest.approx(uniform, rel=1e-4)
    # Prandtl's cantilever: P = 4.013 sqrt(E I_z G I_t) / L².
    tip = Span(L, 0, ((L, 1),), is_cantilever=True)
    prandtl = 4.013 * math.sqrt(E * I_z * G * I_t) / L
    assert critical_moment(tip, I_z, I_t, 0) == pytest.approx(prandtl, rel=1e-3)


def test_a_load_of_unknown_height_stands_on_the_top_flange():
    span = SPANS["fixed"](6000)
    assert 0.97 <= solved("narrow I", span) / converged("narrow I", span, z_g=165) <= 1.01


def test_the_italian_rule_takes_a_uniform_moment_unless_the_solved_one_is_lower():
    uniform = converged("narrow I", Span(6000, ends=(1, 1)))
    fixed, simple = SPANS["fixed"](6000), SPANS["simple"](6000)
    assert solved("narrow I", fixed, "ntc08", z_g="0 mm") == pytest.approx(uniform, rel=1e-3)
    on_top = converged("narrow I", simple, z_g=165)
    assert on_top < uniform
    # C_1 = 1.13 is taken out, because the decree's f allows for the diagram.
    assert 0.97 <= solved("narrow I", simple, "ntc08") / (on_top / 1.13) <= 1.01


def general_method_utilisation(span, part):
    """6.3.2.2 on curve b, for an IPE 330 in S235 with W_pl = 804.3 cm³."""
    M_pl = 804.3e3 * 235
    slenderness = math.sqrt(M_pl / converged("narrow I", span, part=part))
    Phi = 0.5 * (1 + 0.34 * (slenderness - 0.2) + slenderness**2)
    return span.peak(*part) * (Phi + math.sqrt(Phi**2 - slenderness**2)) / M_pl


def lateral_utilisation(span, **restraints):
    inputs = {"section": "IPE 330", "z_g": "0 mm", "ltb_method": "general"} | restraints
    result = member(stations=stations_of(span), **inputs)
    return next(each.utilisation for each in result.checks if each.name == "lateral_torsional")


def test_each_segment_between_listed_restraints_has_its_own_diagram():
    span = Span(12_000, 8, ends=(-100e6, -20e6))
    parts = [(0, 2000), (2000, 8000), (8000, 12_000)]
    by_hand = max(general_method_utilisation(span, part) for part in parts)
    found = lateral_utilisation(span, lateral_restraints=["8 m", "2 m"])
    assert 0.995 <= found / by_hand <= 1.03


def test_a_shorter_unbraced_length_takes_its_worst_position():
    span = Span(12_000, 8, ends=(-100e6, -20e6))
    by_hand = max(general_method_utilisation(span, (x, x + 4000)) for x in range(0, 8001, 250))
    assert 0.995 <= lateral_utilisation(span, L_LT="4 m") / by_hand <= 1.03


def test_a_given_critical_moment_or_factor_wins():
    span = SPANS["fixed"](6000)
    uniform = converged("narrow I", Span(6000, ends=(1, 1)))
    assert solved("narrow I", span, M_cr="77 kNm") == pytest.approx(77e6)
    assert solved("narrow I", span, C_1=1.5, z_g="0 mm") == pytest.approx(1.5 * uniform, rel=1e-3)
