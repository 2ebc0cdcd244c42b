"""The example of a braced frame, against statics and the decree worked by hand."""

import math

import polars as pl
import pytest
from pytest import approx
from support import ROOT

import ruleengine

FOLDER = ROOT / "examples" / "braced"
DIAGONAL = math.hypot(6, 3.5) / 6
# N_pl,Rd over N_Ed of each storey's diagonal, in S275.
OMEGAS = [
    math.pi * (d - 4) * 4 * 0.275 / 1.05 / (shear * DIAGONAL)
    for d, shear in ((88.9, 180), (60.3, 120))
]


def checked(members=FOLDER / "members.csv", code=None):
    found = ruleengine.batch(FOLDER / "braced.toml", FOLDER / "forces.csv", members, code=code)
    return found, {each.name: each for each in found.members}


def with_cell(member, column, value):
    table = pl.read_csv(FOLDER / "members.csv", infer_schema=False)
    cells = pl.when(pl.col("member") == member).then(pl.lit(value)).otherwise(column)
    return table.with_columns(cells.alias(column))


def test_the_column_takes_the_overstrength_of_the_diagonal_that_works_hardest():
    found, members = checked()
    gravity = 3 * (15 + 12 + 10 + 5 + 0.3 * 10)
    force = gravity + 1.1 * 1.25 * min(OMEGAS) * (120 + 180) * 3.5 / 6
    # HE 160 B: A = 54.25 cm2 and i_z = 4.05 cm, on curve c.
    slenderness = 350 / 4.05 / (math.pi * math.sqrt(210_000 / 275))
    half = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    resistance = 54.25 * 27.5 / 1.05 / (half + math.sqrt(half**2 - slenderness**2))
    assert found.verdict == "pass"
    assert members["column 1 left"].utilisation == approx(force / resistance, rel=0.003)
    assert members["diagonal 1 up"].utilisation == approx(1 / OMEGAS[0], rel=0.001)
    # IPE 400: W_pl = 1307 cm3.
    moment = (1.3 * 15 + 1.5 * 10 + 1.5 * 10) * 6**2 / 8
    assert members["floor beam"].utilisation == approx(moment / (1307 * 0.275 / 1.05), rel=0.003)
    assert "Omega_least is the Omega_i of member diagonal 2 up" in str(
        found.result("column 1 left")
    )


def test_one_diagonal_that_is_too_strong_fails_the_spread():
    _, members = checked(with_cell("diagonal 1 up", "section", "CHS 114.3x5"))
    assert members["diagonal 1 up"].verdict == "fail"


def test_no_member_passes_while_a_diagonal_is_unknown():
    _, members = checked(with_cell("diagonal 1 up", "section", None))
    assert "pass" not in {each.verdict for each in members.values()}


def test_a_model_with_both_diagonals_doubles_their_tension_and_leaves_the_frame_open():
    table = pl.read_csv(FOLDER / "members.csv", infer_schema=False)
    _, members = checked(table.with_columns(diagonals_in_model=pl.lit("both")))
    assert members["diagonal 1 up"].utilisation == approx(2 / OMEGAS[0], rel=0.001)
    assert members["floor beam"].verdict == members["column 1 left"].verdict == "incomplete"


@pytest.mark.parametrize("code", ["ec3", "ntc08"])
def test_a_code_without_these_rules_does_not_pass_the_frame(code):
    assert "pass" not in {each.verdict for each in checked(code=code)[1].values()}


@pytest.mark.parametrize("name", ["Omega", "Omega_least"])
def test_an_overstrength_that_may_be_out_of_date_is_refused(name):
    table = pl.read_csv(FOLDER / "members.csv").with_columns(pl.lit(1.0).alias(name))
    with pytest.raises(ruleengine.InputError, match=f"{name} is given"):
        checked(table)
