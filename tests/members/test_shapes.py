"""The geometry of every shape, against finite elements, tables and closed formulas."""

import pytest
from member_cases import GIRDER, GIRDER_PLATES, MONO, in_mm, plates
from pytest import approx
from support import member, rules

NAMES = ("A", "I_y", "I_z", "W_pl_y", "W_pl_z", "I_t", "I_w", "y_0", "z_0")
# From the finite elements of the sectionproperties package, in cm, with the shear centre in mm.
# Where the clauses leave warping out, on the safe side, it is None.
FINITE_ELEMENTS = {
    "UPE 80": (10.07, 107.3, 25.42, 31.24, 13.95, 1.466, 248.8, -35.18, 0),
    "UPE 400": (91.95, 20990, 1045, 1263, 220.9, 79.29, 269_000, -59.0, 0),
    "UPN 200": (32.18, 1910, 147.1, 227.7, 51.75, 12.05, 8932, -38.66, 0),
    "UPN 380": (80.34, 15750, 612.7, 1015, 148.8, 61.85, 142_900, -45.07, 0),
    "1/2 IPE 300": (26.92, 509.5, 301.9, 77.36, 62.62, 9.879, None, 0, 26.6),
    "L 120x80x8": (15.49, 225.6, 80.73, 50.29, 23.89, 3.554, None, -14.34, -33.03),
    "FL 100x10": (10, 83.33, 0.8333, 25, 2.5, 3.124, None, 0, 0),
}
# From the tables of EN 10210-2 and EN 10219-2: A, I_y, W_pl_y, I_t.
TUBES = {
    ("SHS 200x200x6.3", "hot"): (48.4, 3010, 350, 4650),
    ("RHS 200x100x8", "hot"): (44.8, 2230, 282, 1800),
    ("RHS 50x25x2", "cold"): (2.74, 8.38, 4.26, 7.06),
    ("CHS 244.5x10", "hot"): (73.7, 5070, 550, 10_100),
}


def values(names, **inputs):
    found = rules("ec3").explain("member", names, **inputs)
    return [found[name].value for name in names]


@pytest.mark.parametrize("section", FINITE_ELEMENTS)
def test_open_sections_agree_with_finite_elements(section):
    found, expected = values(NAMES, section=section), FINITE_ELEMENTS[section]
    assert found[:5] == approx(expected[:5], rel=0.012)
    assert found[5:] == approx([each or 0 for each in expected[5:]], rel=0.06)


@pytest.mark.parametrize(("section", "finish"), TUBES)
def test_tubes_agree_with_published_tables(section, finish):
    found = values(("A", "I_y", "W_pl_y", "I_t"), section=section, finish=finish)
    assert found == approx(TUBES[section, finish], rel=0.005)


def test_unequal_flanges_agree_with_finite_elements():
    assert values(("I_w", "z_0", "z_j"), **MONO) == approx([246_300, 84.49, 99.36], rel=0.01)


def test_a_channel_of_plates_has_the_shear_centre_of_thin_wall_theory():
    parts = plates((40, 100, 80, 2, 0), (0, 0, 200, 2, 90), (40, -100, 80, 2, 0))
    behind_web, centroid = 3 * 80**2 / (6 * 80 + 200), 80**2 / 360
    warping = 2 * 80**3 * 200**2 / 12 * (3 * 80 + 400) / (6 * 80 + 200)
    assert values(("y_0", "I_w"), parts=parts) == approx([-behind_web - centroid, warping / 1e6])


def test_a_closed_cell_of_plates_has_the_constant_of_bredt():
    parts = plates(
        (0, 0, 100, 4, 0), (50, 100, 200, 5, 90), (0, 200, 100, 4, 0), (-50, 100, 200, 5, 90)
    )
    assert values(("I_t",), parts=parts) == approx([4 * 20_000**2 / (50 + 80) / 1e4])


@pytest.mark.parametrize(
    ("dimensions", "parts"),
    [
        (GIRDER, GIRDER_PLATES),
        (MONO, plates((0, 7, 140, 14, 0), (0, 154, 280, 14, 90), (0, 301, 280, 14, 0))),
    ],
)
@pytest.mark.parametrize(
    "actions",
    [{"N_Ed": "-400 kN"}, {"M_y_Ed": "-150 kNm"}, {"N_Ed": "-300 kN", "M_y_Ed": "90 kNm"}],
)
def test_an_i_section_of_plates_is_the_same_section(dimensions, parts, actions):
    names = (*NAMES, "z_j", "section_class", "A_eff", "M_c_y_Rd", "M_cr", "N_b_Rd")
    case = actions | in_mm(
        steel="S355", L_cr_y=5000, L_cr_z=5000, L_LT=5000, curve_y="b", curve_z="c"
    )
    found = [
        [result.outcome.entry(name).get() for name in names]
        for result in (member(parts=parts, **case), member(**dimensions, **case))
    ]
    assert found[0] == approx(found[1], rel=0.002, abs=1e-6)


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"parts": plates((0, 0, 100, 4, 0), (0, 90, 100, 4, 90))}, "close the gap"),
        (in_mm(shape="CHS", d=1000, t=3, L_cr_y=1000, L_cr_z=1000), "shell"),
        ({"section": "IPE 300", "pair": True}, "in pairs"),
        (in_mm(shape="RHS", h=20, b=20, t=8), "do not fit"),
    ],
)
def test_what_is_not_covered_is_refused_by_name(inputs, reason):
    result = member(N_Ed="-1 kN", **inputs)
    assert result.verdict == "incomplete"
    assert reason in str(result)
