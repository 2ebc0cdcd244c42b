import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import COLUMN, member, rules, run

import ruleengine
from ruleengine import InputError, Quantity

FORCE, ARM = Quantity(12, "kN"), Quantity(250, "cm")


def test_quantities_calculate_with_their_units():
    assert Quantity(30, "kNm") == FORCE * ARM
    assert (FORCE / ARM).to("kN/m") == approx(4.8)
    assert np.float64(2) * Quantity(10, "kN") == 2 * FORCE - "4000 N"
    assert FORCE / Quantity(6000, "N") == 2
    assert (ARM**2).to("m2") == approx(6.25)
    assert sum([FORCE, FORCE]) == abs(-2 * FORCE)
    assert (f"{FORCE:.1f}", float(FORCE), round(FORCE / 7, 1).value) == ("12.0 kN", 12, 1.7)
    assert len({Quantity(2.5, "m"), ARM}) == 1


def test_quantities_compare_only_with_their_kind():
    assert 0 < FORCE <= "12000 N" and max(ARM, Quantity(3, "m")).unit == "m"
    for wrong in (lambda: FORCE + ARM, lambda: FORCE > 5, lambda: FORCE < "3 m"):
        with pytest.raises(TypeError, match="is a force"):
            wrong()


def test_a_value_may_be_a_product_or_in_tonnes():
    result = member(section="IPE 300", L_cr_y="0,7*5 m", L_cr_z="7/2 m", N_Ed="-10 t")
    assert result["L_cr_y"] == result["L_cr_z"] == Quantity(3.5, "m")
    assert result["N_Ed"].to("kN") == approx(-98.0665)
    for text, says in (("1/0 m", "zero"), ("0,7*5.000 mm", "ambiguous")):
        with pytest.raises(InputError, match=says):
            member(section="IPE 300", L_cr_y=text)


def test_a_result_says_what_it_holds_and_gives_its_checks_as_a_frame():
    result = ruleengine.check_file(COLUMN)
    assert [name in result for name in ("N_b_Rd", "M_cr", "nothing", 3)] == [
        True,
        False,
        False,
        False,
    ]
    assert result.passed and not member(section="IPE 80", N_Ed="900 kN").passed
    assert result.to_pandas().set_index("name").loc["buckling_z", "resistance"] == approx(
        1329, abs=1
    )


def test_a_table_goes_in_and_out_as_a_frame(here):
    frame = pd.DataFrame({"section": ["IPE 300", "IPE 100"], "N_Ed [kN]": [500, 500]})
    table = rules("ec3").check_many("member", frame, steel="S235")
    assert table.to_pandas()["utilisation"].tolist() == approx(
        [500 / 1264.5, 500 / 242.6], rel=0.001
    )
    for name in ("rows.csv", "rows.xlsx", "rows.json", "rows.html"):
        table.save(here / name, "it")
    assert pd.read_csv(here / "rows.csv")["verdict"].tolist() == ["pass", "fail"]
    assert "NON VERIFICATO" in (here / "rows.html").read_text("utf-8")


def test_a_section_gives_its_published_properties():
    section = ruleengine.section("IPE 300")
    assert (section.A.to("cm2"), section["I_y"].to("cm4")) == approx((53.8, 8356), rel=0.001)
    assert ruleengine.section(shape="flat", h="100 mm", t="10 mm").A.to("mm2") == approx(1000)
    with pytest.raises(InputError, match="needs"):
        ruleengine.section(shape="I")


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda: ruleengine.section("IPE 300"), "53.81"),
        (lambda: ruleengine.design(COLUMN, families=["HE A"]), "HE 240 A"),
        (lambda: ruleengine.compare(COLUMN, ["ec3", "ec3+it"]), "0.896"),
        (lambda: ruleengine.diff("ec3", "ec3+no"), "1.05"),
    ],
)
def test_an_answer_prints_shows_and_saves(here, make, says):
    found = make()
    found.save(here / "answer.md")
    assert all(
        says in text
        for text in (str(found), found._repr_html_(), (here / "answer.md").read_text("utf-8"))
    )
    assert json.loads(found.report("json"))
    assert len(repr(found)) < 80


def test_with_no_code_named_the_one_in_force_is_taken():
    assert [ruleengine.default_code(each) for each in ("it", "en", "de")] == ["ntc18", "ec3", "ec3"]
    assert 'code = "ec3"' in run("new", "case", "member").out
