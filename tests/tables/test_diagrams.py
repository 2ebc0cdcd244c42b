import csv
import json
import shutil

import openpyxl
import pandas as pd
import polars as pl
import pytest
from rail import rail
from support import ROOT, run

from ruleengine import InputError
from ruleengine.model.diagram import Extents
from ruleengine.model.read.blocks import Block

SHOWN = ["n", "kind", "span", "envelopes", "own", "area", "station_number"]
SAP = (
    "Frame,Station,OutputCase,StepType,P,V2,V3,T,M2,M3\nText,m,Text,Text,KN,KN,KN,KN-m,KN-m,KN-m\n"
)
ROBOT = "/Case;FX (kN);FZ (kN);MY (kNm)\n"
MIDAS = "Elem,Load,Part,Axial (kN),Shear-y (kN),Shear-z (kN),Torsion (kNm),Moment-y (kNm),Moment-z (kNm)\n"


@pytest.fixture
def rules(here):
    (here / "case.toml").write_text('code = "./rail"\nprocedure = "rail"\n')
    shutil.copytree(ROOT / "clauses" / "mappings", here / "rail" / "mappings")
    return rail(here)


@pytest.fixture
def batch(here, rules):
    def run_batch(table, *options, shown=SHOWN):
        (here / "t.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        wanted = [part for name in shown for part in ("--result", name)]
        ran = run("batch", "case.toml", "t.csv", "-o", "out.csv", *wanted, *options)
        ran.out = " ".join(ran.out.split())
        assert (here / "out.csv").exists(), ran.err
        rows = list(csv.DictReader((here / "out.csv").read_text("utf-8").splitlines()))
        ran.column = lambda name: [float(row[name]) if row[name] else None for row in rows]
        ran.verdicts = [row["verdict"] for row in rows]
        return ran

    return run_batch


@pytest.mark.parametrize(
    ("table", "kind", "span"),
    [
        ("member,x [m],N_Ed [kN]\na,0,1\na,2.5,1", 2, 2.5),
        ("member;x;N_Ed\n;[cm];[kN]\na;0;1\na;250;1", 2, 2.5),
        ("member;x [m];N_Ed [kN]\na;0,000;1\na;2,500;1", 2, 2.5),
        ("member;x;N_Ed [kN]\na;0 m;1\na;2,5 m;1", 2, 2.5),
        ("member,x,N_Ed [kN]\na,0,1\na,2.5,1", 1, 2.5),
        ("member,x [percent],N_Ed [kN]\na,0,1\na,100,1", 1, 100),
        (SAP + "a,0,u,,1,0,0,0,0,0\na,2.5,u,,1,0,0,0,0,0", 2, 2.5),
        (MIDAS + "a,u,I[9],1,0,0,0,0,0\na,u,3/4,1,0,0,0,0,0", 1, 0.75),
        (MIDAS + "a,u,1/4,1,0,0,0,0,0\na,u,J[2],1,0,0,0,0,0", 1, 0.75),
        ("Bar/Node" + ROBOT + "1/ 17/ 3;1;0;0\n1/ 4/ 3;1;0;0", 1, 1),
        ("Bar/Node" + ROBOT + "1/ 17/ 3;1;0;0\n1/ 4/ 3;1;0;0\n1/ 5/ 3;1;0;0", 0, 0),
        ("Bar/Point (m)" + ROBOT + "1/ 0,0/ 3;1;0;0\n1/ 2,5/ 3;1;0;0", 2, 2.5),
        ("member,x [m],N_Ed [kN]\na,0,1\na,end,1", 0, 0),
        ("member,x [m],N_Ed [kN]\na,0,1\na,,1\na,inf,1", 0, 0),
        ("member;x [m];N_Ed [kN]\na;0;1\na;2,500;1", 0, 0),
        ("member,N_Ed [kN]\na,1\na,1", 0, 0),
    ],
)
def test_the_stations_are_lengths_or_marks_or_neither(table, kind, span, batch):
    ran = batch(table)
    assert (ran.status, {*ran.column("kind")}, {*ran.column("span")}) == (0, {kind}, {span})


@pytest.mark.parametrize(
    ("places", "numbers"),
    [([0, 2, 2, 4], [1, 2, 3, 4]), ([4, 2, 2, 0], [4, 3, 2, 1]), ([2, 0, 2, 4], [2, 1, 3, 4])],
)
def test_the_list_runs_along_the_member_and_keeps_the_sides_of_a_jump(places, numbers, rules):
    table = {"member": "a", "x [m]": places, "N_Ed [kN]": [10, 20, 30, 40]}
    found = rules.check_many("rail", table, results=SHOWN)
    assert list(found["station_number"]) == numbers
    assert list(found["own"]) == [10, 20, 30, 40]


@pytest.mark.parametrize(
    ("label", "text", "is_envelope"),
    [
        *(
            ("combination", name, True)
            for name in ("ENV1", "Envelope", "SLU inviluppo", "U(max)", "U_min")
        ),
        *(("combination", name, False) for name in ("ULS 1", "vitamin", "max snow", "Geneva")),
        ("Step Type", "Max", True),
        ("Step Type", "Step By Step", False),
        ("envelope", "yes", True),
        ("envelope", "no", False),
    ],
)
def test_envelopes_are_recognised(label, text, is_envelope, batch, rules):
    ran = batch(f"member,{label},N_Ed [kN]\na,{text},1\na,{text},2")
    assert ran.column("envelopes") == [2 * is_envelope] * 2
    table = {"member": "a", label: [text] * 2, "N_Ed [kN]": [1, 2]}
    assert rules.check_many("rail", table, results=SHOWN)["envelopes"][0] == 2 * is_envelope


@pytest.mark.parametrize(
    ("places", "envelopes"), [([0, 4, 0, 4], 4), ([0, 0, 2, 4], 0), ([1, 1], 0)]
)
def test_rows_that_run_along_the_member_twice_are_no_diagram(places, envelopes, rules):
    found = rules.check_many("rail", {"member": "a", "x [m]": places}, results=SHOWN)
    assert found["envelopes"][0] == envelopes


def test_a_long_diagram_is_condensed_to_an_envelope_that_keeps_its_extremes(rules, batch):
    forces = [-70 if at == 123 else 90 if at == 124 else 1 for at in range(401)]
    table = {"member": "a", "x [m]": list(range(401)), "N_Ed [kN]": forces}
    found = rules.check_many("rail", table, results=SHOWN)
    shown = [{*found[name]} for name in ("n", "envelopes", "station_number", "span")]
    assert shown == [{100}, {100}, {1}, {400}]
    listed = {each["N_Ed"].value for each in found.result(7).case.inputs["stations"]}
    assert listed == {-70, 1, 90}
    assert "condensed" in batch(pl.DataFrame(table).write_csv()).out


def test_a_bad_cell_keeps_the_other_rows_of_its_group_from_passing(batch):
    ran = batch("member,x [m],N_Ed [kN]\na,0,1\na,1,oops\nb,0,1\nb,1,3")
    assert ran.verdicts == ["incomplete", "error", "pass", "pass"]
    assert ran.column("area [kN]") == [None, None, 2, 2]


def test_a_case_cannot_give_the_list_that_the_table_gathers(rules):
    with pytest.raises(InputError, match="the case gives stations"):
        rules.check_many("rail", {"member": ["a"], "stations": [{"x": "1 m"}]})


def test_rows_may_lie_anywhere_and_a_row_traces_with_its_list(batch, monkeypatch):
    monkeypatch.setattr("ruleengine.model.read.sheets._BLOCK_BYTES", 40)
    monkeypatch.setattr("ruleengine.model.batch._LEAST_ROWS", 3)
    between = "".join(f"m{n // 3},{n % 3},{n // 3}\n" for n in range(15))
    ran = batch(
        f"member,x [m],N_Ed [kN]\n{between}a,3,10.1\n{between.upper().replace('M', 'k')}a,0,20.3"
    )
    # Trapezoids: each short member has a constant force on 2 m, and `a` a mean of 15.2 kN on 3 m.
    short = [2.0 * (n // 3) for n in range(15)]
    assert ran.column("area [kN]") == pytest.approx([*short, 45.6, *short, 45.6])
    traced = json.loads(run("batch", "case.toml", "t.csv", "--row", 16, "--format", "json").out)
    assert traced["utilisation"] == pytest.approx(0.203)


def test_blocks_are_cut_only_where_no_group_is_open():
    blocks = [Block(3, {}, {"member": pl.Series(list(names))}) for names in ("aab", "bcd", "cee")]
    extents = Extents()
    for block in blocks:
        extents.add(block)
    cut = ["".join(block.labels["member"]) for block in extents.whole_groups(blocks, 1)]
    assert cut == ["aa", "bb", "cdcee"]


def test_a_group_may_span_sheets_in_different_units(batch, here):
    book = openpyxl.Workbook()
    book.active.append(["member", "x [m]", "N_Ed [kN]"])
    book.active.append(["a", 0, 10])
    other = book.create_sheet("more")
    for row in (["member", "x [mm]", "N_Ed [N]"], ["a", 2000, 30000], ["b", 0, "?"]):
        other.append(row)
    book.save(here / "in.xlsx")
    ran = batch((here / "in.xlsx").read_bytes())
    assert ran.column("area [kN]") == [40, 40, None]
    assert "sheet 'more', row 3" in ran.err


def test_a_cell_holds_a_list(batch, here):
    cells = ["2 4", "1.5; 3", "1,5; 3", "", "250 cm", "1, 2, 3"]
    rows = "".join(f"{at}\t{cell}\n" for at, cell in enumerate(cells))
    (here / "m.csv").write_text("member\tprops [m]\n" + rows)
    table = "member,N_Ed [kN]\n" + "".join(f"{at},1\n" for at in range(6))
    ran = batch(table, "--members", "m.csv", shown=["prop_sum", "prop_count"])
    assert ran.column("prop_sum [m]") == [6, 4.5, 4.5, None, 2.5, 6]
    assert ran.column("prop_count") == [2, 2, 2, None, 1, 3]


@pytest.mark.parametrize(
    ("cell", "message"),
    [("2,4", "ambiguous"), ("1 500", "ambiguous"), ("1,250; 3", "ambiguous"), ("2 kN", "a length")],
)
def test_a_list_that_could_be_misread_is_refused(cell, message, batch):
    ran = batch(f"props [m]\tN_Ed [kN]\n{cell}\t1\n2 4\t1")
    assert (ran.verdicts, message in ran.err) == (["error", "pass"], True), ran.err


@pytest.mark.parametrize("kind", [dict, pd.DataFrame, pl.DataFrame])
def test_frames_hold_lists_of_lists(kind, rules):
    table = kind({"props [m]": [[1.125, 3.0], [], [2.0]], "N_Ed [kN]": [1, 1, 1]})
    found = rules.check_many("rail", table, results=["prop_sum"])
    assert found["prop_sum"] == pytest.approx([4.125, float("nan"), 2], nan_ok=True)
    assert found.result(0)["prop_sum"].to("m") == 4.125


def test_a_flat_list_holds_for_every_row(rules):
    table = {"props": ["1 m", "2 m"], "N_Ed [kN]": [1, 1]}
    assert list(rules.check_many("rail", table, results=["prop_sum"])["prop_sum"]) == [3, 3]
