import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import member, rules

from ruleengine import InputError
from ruleengine.evaluate.arrays import evaluator

COLUMN = {"section": "HE 240 A", "steel": "S235", "L_cr_y": "3.5 m", "L_cr_z": "3.5 m"}
N_B_RD = 1329.3


def many(table, **options):
    return rules("ntc08").check_many("member", table, **options)


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_dicts_and_frames_give_the_worked_example(kind):
    table = {
        "section": ["HE 240 A", "hea240"],
        "steel": ["S235"] * 2,
        "N_Ed [kN]": np.array([-1250, -1400]),
    }
    found = many(
        kind(table | {"L_cr_y [m]": [3.5, 3.5], "l_cr_z (cm)": [350, 350]}), results=["N_b_Rd"]
    )
    assert list(found["verdict"]) == ["pass", "fail"]
    assert list(found["governing"]) == ["buckling_z"] * 2
    assert found["utilisation"] == pytest.approx([1250 / N_B_RD, 1400 / N_B_RD], rel=1e-3)
    assert found["N_b_Rd"] == pytest.approx([N_B_RD] * 2, rel=1e-3)
    assert found.result(1).utilisation == pytest.approx(found["utilisation"][1], rel=1e-12)
    assert found.to_polars().height == len(found) == 2


def test_a_bad_row_has_its_own_reason_and_the_rest_go_on():
    found = many(
        {
            "section": ["HE 240 A", "HE 241 A", *["HE 240 A"] * 4],
            "steel": "S235",
            "L_cr_y": "3.5 m",
            "L_cr_z [m]": [3.5, 3.5, -1, None, 3.5, 3.5],
            "N_Ed [kN]": [-1, -1, -1, -1, float("nan"), float("inf")],
        }
    )
    assert list(found["verdict"]) == ["pass", "error", "error", "incomplete", "error", "error"]
    wanted = [
        "",
        "unknown name 'HE 241 A'",
        "must be > 0",
        "needs L_cr_z",
        "N_Ed is empty",
        "no number",
    ]
    assert all(part in reason for part, reason in zip(wanted, found["reason"], strict=True))
    assert np.isnan(found["utilisation"][[1, 2, 4, 5]]).all()


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"N_Ed": [1, 2]}, "needs a unit"),
        ({"N_Ed [m]": [1, 2]}, "must be a force"),
        ({"My [kNm]": [1, 2]}, "is no input"),
        ({"psy_y": [1, 1]}, "did you mean 'psi_y'"),
        ({"bogus": 1}, "unknown input"),
        ({"N_Ed [kN]": [1, 2], "M_y_Ed [kNm]": [1]}, "differ in length"),
        ({"N_Ed [kN]": [1], "n_ed [N]": [1]}, "given twice"),
    ],
)
def test_a_column_that_could_be_misread_is_refused(more, message):
    with pytest.raises(InputError) as caught:
        many(COLUMN | more)
    assert message in str(caught.value)


def test_stability_uses_the_largest_actions_of_a_member_in_a_combination():
    beam = {**COLUMN, "L_LT": "8 m"}
    table = {
        "member": ["a", "A", "a", "b"],
        "combination": [1, 1, 2, 1],
        "M_y_Ed [kNm]": [0, -100, 10, 20],
    }
    alone = [
        member("ntc08", **beam, M_y_Ed=f"{size} kNm").utilisation for size in (100, 100, 10, 20)
    ]
    assert many(beam | table)["utilisation"] == pytest.approx(alone)
    table["M_y_Ed [kNm]"][1] = None
    assert list(many(beam | table)["verdict"]) == ["incomplete", "error", "pass", "pass"]


def test_a_size_in_another_unit_stays_on_its_side_of_a_limit():
    table = {"steel": "S235", "t [m]": [0.04, 0.035], "sigma_x_Ed": "1 MPa"}
    assert list(rules("ec3").check_many("stress_point", table, results=["f_y", "t"])["t"]) == [
        40,
        35,
    ]


@pytest.mark.parametrize("run_length", [1, 9, 700])
def test_threads_chunks_and_groups_change_nothing(run_length, monkeypatch):
    random = np.random.default_rng(1)
    count = 6300 // run_length
    table = {
        "section": random.choice(["IPE 400", "HE 300 A", "HE 200 B", "nothing"], count).repeat(
            run_length
        ),
        "L_cr_y [m]": random.uniform(1, 9, count).repeat(run_length),
        "N_Ed [kN]": random.uniform(-2500, 500, 6300),
        "M_y_Ed [kNm]": random.uniform(-150, 150, 6300),
    } | {"steel": "S355", "L_cr_z": "2 m", "L_LT": "2 m"}
    whole = many(table).to_polars()
    monkeypatch.setattr(evaluator, "CHUNK", 500)
    monkeypatch.setattr("ruleengine.evaluate.arrays.levels._MOST_SETS", 5)
    monkeypatch.setenv("RULEENGINE_THREADS", "3")
    assert many(table).to_polars().equals(whole)


def test_no_rows_give_no_results():
    assert len(many(COLUMN | {"N_Ed [kN]": np.array([])})["verdict"]) == 0
