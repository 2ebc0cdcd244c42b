"""The answer for each member, from Python and in the summary."""

import importlib
import json
import subprocess
import sys

import openpyxl
import pandas as pd
import polars as pl
import pytest
from rail import rail
from support import ROOT, run

import ruleengine

NOTES = """
    note pushed "The rail is pushed": -N_Ed when N_Ed < 0
  clause "Hard rails"
    extension "Hard rails are our own guess" when grade == 'hard'
"""
# A soft rail takes 100 kN and a hard one 200 kN; each takes 50 kN from the side, but only -30 kN.
FORCES = {
    "member": ["fine"] * 3 + ["over", "rough", "odd"],
    "combination": ["u"] * 6,
    "x [m]": [0, 1.5, 3, 0, 0, 0],
    "N_Ed [kN]": [-80, -10, 5, 300, -5, 1],
    "V_z_Ed [kN]": [1.125, 20, 5, 0, -35, 10],
}
MEMBERS = {"member": ["fine", "over", "rough", "odd"], "grade": ["soft", "hard", "soft", "odd"]}


@pytest.fixture
def case(here):
    rail(here, NOTES)
    (here / "rail" / "translations").mkdir()
    (here / "rail" / "translations" / "it.toml").write_text(
        '"odd rails are not covered" = "rotaie non trattate"\n"Whole rail" = "Rotaia intera"\n'
    )
    (here / "case.toml").write_text('code = "./rail"\nprocedure = "rail"\n')
    pl.DataFrame(FORCES, strict=False).write_csv(here / "t.csv")
    pl.DataFrame(MEMBERS).write_csv(here / "m.csv")
    return here / "case.toml"


def as_dicts(columns):
    return pd.DataFrame(columns).to_dict("records")


@pytest.mark.parametrize(
    "kind",
    [None, dict, as_dicts, pd.DataFrame, lambda columns: pl.DataFrame(columns, strict=False)],
)
def test_each_member_has_the_check_that_gives_its_verdict_and_no_other_ratio(kind, case):
    tables = (kind(FORCES), kind(MEMBERS)) if kind else ("t.csv", "m.csv")
    model = ruleengine.batch(case, *tables, results=["area"])
    assert [(m.name, m.verdict, m.title, m.utilisation) for m in model.members] == [
        ("over", "fail", "Whole rail", 1.5),
        ("rough", "fail", "Gentle side force", None),
        ("odd", "incomplete", "Whole rail", None),
        ("fine", "pass", "Whole rail", 0.8),
    ]
    assert (model.verdict, model.utilisation) == ("fail", 1.5)
    assert model.rows["area [kN]"][0] == pytest.approx(-45 * 1.5 - 2.5 * 1.5)
    assert model.to_polars()["member"].to_list() == ["over", "rough", "odd", "fine"]


def test_among_rows_that_tie_the_one_that_works_hardest_governs(case):
    model = ruleengine.batch(case, FORCES, MEMBERS)
    assert (model.members[-1].station, model.members[-1].row) == ("1.5", 2)
    traced = model.result("fine")
    assert (traced.utilisation, traced["V_z_Ed"].to("kN"), traced["n"]) == (0.8, 20, 3)
    with pytest.raises(ruleengine.InputError, match="no member 'fin'"):
        model.result("fin")


def test_each_note_is_said_once_with_its_members_and_their_greatest_numbers(case):
    model = ruleengine.batch(case, FORCES, MEMBERS)
    assert model.notes[:2] == [
        "The rail is pushed. Members: fine (80 kN), rough (5 kN)",
        "Our own safe extension: Hard rails are our own guess. Members: over",
    ]
    fine = json.loads(model.to_json())["results"][0]["members"][-1]
    assert [(note["name"], note["value"]) for note in fine["notes"]] == [("pushed", 80)]
    assert {"row", "member", "station", "utilisation", "governing", "reason"} <= fine.keys()


def test_the_summary_leads_with_the_members_in_the_reader_s_language(case):
    command = ("batch", case, "t.csv", "--members", "m.csv")
    text = " ".join(run(*command).out.split())
    assert "FAIL: members: 4; Pass: 1; Fail: 2; Incomplete: 1; rows: 6" in text
    assert "rough soft FAIL Gentle side force u" in text
    assert text.index("fine soft PASS 0.800") < text.index("The rail is pushed")
    italian = " ".join(run(*command, "--lang", "it").out.split())
    assert "Rotaia intera: rotaie non trattate" in italian


def test_a_model_is_saved_as_rows_or_as_a_report_and_never_over_its_input(case, here):
    model = ruleengine.batch(case, "t.csv", MEMBERS | {"member": ["fine", "over", "rough", "<b>"]})
    for name in ("out.csv", "out.xlsx", "out.md"):
        model.save(name)
    assert pl.read_csv("out.csv")["verdict"].to_list() == ["pass"] * 3 + ["fail"] * 2 + ["error"]
    assert openpyxl.load_workbook("out.xlsx").sheetnames == ["Results", "Summary"]
    assert "fine, u, 1.5" in (here / "out.md").read_text("utf-8")
    assert "&lt;b&gt;" in model._repr_html_() and "over" in str(model)
    with pytest.raises(ruleengine.InputError, match="is an input"):
        model.save("t.csv")


def test_a_frame_takes_a_mapping_and_its_bad_cells_are_named(case, here):
    (here / "map.toml").write_text('[columns]\nN_Ed = { from = "P", sign = -1, unit = "kN" }')
    table = {"member": ["a", "b"], "P": [50, None], "grade": "hard"}
    model = ruleengine.batch(case, table, mapping="map.toml")
    assert model.rows["N_Ed [kN]"][0] == -50 and model.members[1].utilisation == 0.25
    assert model.members[0].reason.startswith("the table, row 2, column P: the cell is empty")


@pytest.mark.parametrize("table", [5, [], {}, {"N_Ed [kN]": [1], "V_z_Ed [kN]": [1, 2]}])
def test_what_is_no_table_is_refused(table, case):
    with pytest.raises(ruleengine.InputError):
        ruleengine.batch(case, table)


def test_the_package_imports_without_numpy_and_polars():
    code = "import sys, ruleengine; sys.exit('numpy' in sys.modules or 'polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0


@pytest.mark.parametrize(
    "path",
    [
        "analysis.batch.Summary",
        "analysis.rows.RowChecker",
        "api.batch.open_batch",
        "api.many.ResultTable",
        "evaluate.arrays.evaluator.Job",
        "inputs.tables.layout.find_layout",
        "inputs.tables.members.Members",
        "inputs.tables.reader.Block",
        "report.batch.governing_table",
    ],
)
def test_earlier_import_paths_still_work(path):
    module, _, name = path.rpartition(".")
    assert getattr(importlib.import_module(f"ruleengine.{module}"), name).__name__ == name
