import math
from xml.etree import ElementTree

import pytest
from pytest import approx
from support import COLUMN, rules, run

from ruleengine import Case
from ruleengine.sizing.sweep import Varied, domain, sweep

SECTION = {"section": "HE 300 B", "steel": "S235", "torsionally_restrained": True}


def test_the_domain_of_a_section_is_the_two_straight_lines_of_the_code():
    checks = ["tension", "compression", "bending_y", "axial_bending_y"]
    varied = Varied(rules("ntc08").evaluator, Case("member", SECTION), checks)
    for force, moment in domain(varied, ("N_Ed", "M_y_Ed"), "").rows:
        n, m = abs(force) / 3337, abs(moment) / 418.2
        assert max(m, n + m * (1 - 0.2353 / 2)) == approx(1, abs=0.003)


def test_a_sweep_follows_eulers_formula():
    varied = Varied(rules("ec3").evaluator, Case("member", SECTION))
    (curve,) = sweep(varied, "L_cr_z", [2, 4], "N_cr_z", "")
    assert curve.units == ["m", "kN"]
    assert [force for _, force in curve.rows] == approx(
        [math.pi**2 * 210 * 8563e4 / length**2 for length in (2000, 4000)], rel=1e-3
    )


def test_a_sweep_draws_no_utilisation_where_a_check_is_not_made():
    varied = Varied(rules("ec3").evaluator, Case("member", SECTION))
    (curve,) = sweep(varied, "N_Ed", [-200, -100, 100, 200], "utilisation", "")
    assert [force for force, _ in curve.rows] == [100, 200]


def test_a_plot_is_written_as_svg_or_png_for_several_codes(here):
    for name in ("plot.svg", "plot.png"):
        assert (
            run("plot", COLUMN, "--sweep", "L_cr_z", "--codes", "ec3,ntc08", "-o", name).status == 0
        )
    words = "".join(ElementTree.parse("plot.svg").getroot().itertext())
    assert "(ec3)" in words
    assert "(ntc08)" in words
    assert (here / "plot.png").read_bytes()[1:4] == b"PNG"


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["--sweep", "steel"],
        ["--sweep", "L_cr_z=1..5"],
        ["--sweep", "L_LT"],
        ["--sweep", "L_cr_z", "--result", "N_b_Rd", "--result", "chi_z"],
        ["--domain", "N_Ed"],
        ["--domain", "N_Ed,L_cr_z"],
        ["--domain", "N_Ed,M_y_Ed", "--checks", "nothing"],
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(here, arguments):
    ran = run("plot", COLUMN, "-o", "plot.svg", *arguments)
    assert (ran.status, list(here.iterdir())) == (2, [])
