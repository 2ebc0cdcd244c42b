import csv
import json

import pytest
from model_files import (
    CASE,
    saf_sheets,
    sap_tables,
    write_s2k,
    write_sap_workbook,
    write_workbook,
)
from pytest import approx
from support import rules, run

import ruleengine

WRITERS = {
    "saf": lambda here: write_workbook(here / "model.xlsx", saf_sheets()),
    "s2k": lambda here: write_s2k(here / "model.s2k", sap_tables()),
    "s2k with commas": lambda here: write_s2k(here / "model.$2k", sap_tables(), ","),
    "sap workbook": lambda here: write_sap_workbook(here / "model.xlsx", sap_tables()),
}
# HE 240 A in S275 on 4 m: lambda = 400 / 6.00 / 86.8 = 0.768, chi = 0.682 on curve c.
COLUMN = 900 / (0.682 * 76.84 * 27.5)


@pytest.fixture
def case(here):
    (here / "case.toml").write_text(CASE)
    return here / "case.toml"


def checked(case, model, **options):
    found = ruleengine.batch(case, model, **options)
    return found, {each.name: each for each in found.members}


def saf(case, sheets, **options):
    return checked(case, write_workbook(case.with_name("model.xlsx"), sheets), **options)


def s2k(case, tables, **options):
    return checked(case, write_s2k(case.with_name("model.s2k"), tables), **options)


def whole_beam():
    stations = [
        {"x": f"{x} m", "V_z_Ed": f"{60 - 20 * x} kN", "M_y_Ed": f"{60 * x - 10 * x**2} kNm"}
        for x in (0, 1.5, 3, 4.5, 6)
    ]
    inputs = {"section": "IPE 300", "steel": "S275", "L_LT": "6 m", "stations": stations}
    return rules("ec3").check("member", **inputs).utilisation


@pytest.mark.parametrize("kind", WRITERS)
def test_a_model_needs_no_mapping_and_no_table_of_members(case, here, kind):
    found, members = checked(case, WRITERS[kind](here), join=True)
    assert members["C1"].utilisation == approx(COLUMN, rel=0.005)
    assert (members["B1+B2"].verdict, members["B1+B2"].utilisation) == (
        "fail",
        approx(whole_beam()),
    )
    assert set(found.rows["combination"]) == {"ULS1"}
    notes = "\n".join(found.notes)
    assert "Service combinations, which were left out: SLE rara" in notes
    assert "no combinations and were left out: G" in notes
    assert "free end: K" in notes


def test_a_multiple_of_the_length_is_not_applied_to_an_end_that_nothing_holds(case):
    _, members = saf(case, saf_sheets())
    assert {name for name, each in members.items() if each.verdict == "pass"} == {"C1", "C2"}
    assert all("L_LT" in members[name].reason for name in ("B1", "B2", "K"))


def test_buckling_lengths_are_never_assumed(case):
    case.write_text(CASE.partition("[inputs]")[0])
    found, members = saf(case, saf_sheets())
    assert {each.verdict for each in members.values()} == {"incomplete"}
    assert any("holds no buckling lengths" in note for note in found.notes)


def test_a_pattern_selects_load_cases_and_says_so(case, here):
    found, members = saf(case, saf_sheets(), combinations="g")
    assert members["C1"].utilisation == approx(0.3 * COLUMN, rel=0.005)
    assert any("without partial factors: G" in note for note in found.notes)
    ran = run("batch", case, here / "model.xlsx", "--combinations", "SLU*")
    assert (ran.status, "no combination matches 'SLU*'" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("sheet", "row", "column", "value", "says"),
    [
        ("StructuralMaterial", 1, 1, "Concrete", "its material"),
        ("StructuralCurveMember", 1, 3, "Circular Arc", "curved"),
        ("StructuralCurveMember", 1, 2, "1;3;2", "curved"),
        ("StructuralCurveMember", 1, 4, "AD1", "varies"),
        ("StructuralCurveMember", 1, 1, "lost", "does not describe"),
        ("StructuralCurveMember", 1, 0, "other", "does not describe"),
        ("StructuralCrossSection", 1, 2, "General", "its shape"),
        ("StructuralCrossSection", 1, 5, "W14X90", "not known"),
        ("StructuralCrossSection", 1, 6, 4, "disagree"),
    ],
)
def test_a_member_that_cannot_be_checked_is_listed(case, sheet, row, column, value, says):
    sheets = saf_sheets()
    sheets[sheet][row][column] = value
    found, members = saf(case, sheets)
    assert (members["C1"].verdict, members["C1"].utilisation) == ("incomplete", None)
    assert says in members["C1"].reason
    assert "C1" in found.rows["member"]


def test_a_model_without_results_is_incomplete(case, here):
    sheets = saf_sheets()
    del sheets["ResultInternalForce1D"]
    write_workbook(here / "model.xlsx", sheets)
    ran = run("batch", case, "model.xlsx", "--format", "json", "--report", "report.html")
    members = json.loads(ran.out)["results"][0]["members"]
    assert (ran.status, len(members)) == (3, 5)
    assert all("holds no forces" in each["reason"] for each in members)


def test_the_axes_of_the_file_are_honoured(case):
    sheets = saf_sheets()
    sheets["Model"][0][1] = "MinusYZX"
    for row in sheets["ResultInternalForce1D"][1:]:
        row[8], row[9], row[11], row[12] = -row[9], 0, 0, -row[11]
    found, members = saf(case, sheets, join=True)
    assert members["B1+B2"].utilisation == approx(whole_beam())
    assert found.rows["M_y_Ed [kNm]"].max() == 90


def test_sizes_and_strength_are_trusted_over_names(case):
    tables = sap_tables()
    tables["FRAME SECTION PROPERTIES 01 - GENERAL"][0] |= {"t3": 200, "t2": 100, "tf": 8, "tw": 6}
    tables["MATERIAL PROPERTIES 03A - STEEL DATA"][0]["Fy"] = 235
    found, members = s2k(case, tables)
    result = found.result("C1")
    assert members["C1"].verdict == "fail"
    assert result["A"].to("mm2") == approx(2 * 100 * 8 + 184 * 6)
    assert result["f_y"].to("MPa") == 235


def test_the_sums_of_one_combination_are_told_apart(case):
    sheets = saf_sheets()
    rows = sheets["ResultInternalForce1D"]
    for row in rows[1:]:
        row[2], row[4], row[5] = "Load combination", "ULS1", f"1*{row[3] or row[4]}"
    found, _ = saf(case, sheets)
    assert "ULS1 (1*G)" in found.rows["combination"]
    del rows[-1]
    found, _ = saf(case, sheets)
    assert found.result("C1").case.inputs["envelope"] is True


def test_an_angle_of_unknown_orientation_is_checked_either_way_up(case):
    tables = sap_tables()
    angle = {"Shape": "Angle", "t3": 200, "t2": 100, "tf": 12, "tw": 12}
    tables["FRAME SECTION PROPERTIES 01 - GENERAL"][1] |= angle
    moments = s2k(case, tables)[0].rows.filter(member="B1")["M_y_Ed [N-mm]"]
    assert (moments.min(), moments.max()) == (-90e6, 90e6)


def test_the_table_of_members_is_written_completed_and_read(case, here):
    write_s2k(here / "model.s2k", sap_tables())
    assert run("new", "members", "model.s2k", "--join", "-o", "members.csv").status == 0
    with (here / "members.csv").open(newline="") as file:
        rows = {row["member"]: row for row in csv.DictReader(file)}
    assert (rows["B1+B2"]["L [m]"], rows["K"]["remark"]) == ("6", "it has a free end")
    rows["B1+B2"] |= {"member": "beam", "L_LT [m]": "1.5"}
    rows["K"]["skip"] = "by hand"
    rows["C2"]["section"] = "HE 140 A"
    with (here / "members.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows["K"])
        writer.writeheader()
        writer.writerows(rows.values())
    found, members = checked(case, here / "model.s2k", members=here / "members.csv")
    assert {name: each.verdict for name, each in members.items()} == {
        "C1": "pass",
        "C2": "fail",
        "beam": "pass",
    }
    notes = "\n".join(found.notes)
    assert "leaves out: K (by hand)" in notes
    assert "replaces what the model says of: C2" in notes
    assert run("new", "members", "model.s2k", "-o", "members.csv").status == 2


@pytest.mark.parametrize(
    ("elements", "says"),
    [
        ("C1+B1", "differ in section"),
        ("B1;K", "does not begin"),
        ("B1 B9", "no element 'B9'"),
        ("B2+K", "a hinge"),
    ],
)
def test_elements_that_are_no_one_member_are_refused(case, elements, says):
    tables = sap_tables() | {
        "FRAME RELEASE ASSIGNMENTS 1 - GENERAL": [{"Frame": "B2", "M3J": "Yes"}]
    }
    with pytest.raises(ruleengine.InputError, match=says):
        s2k(case, tables, members=[{"member": "joined", "elements": elements}])


def test_a_bad_cell_and_a_cut_file_are_named(case, here):
    sheets = saf_sheets()
    sheets["ResultInternalForce1D"][3][7] = "much"
    with pytest.raises(ruleengine.InputError, match="row 4, column N: 'much'"):
        saf(case, sheets)
    model = write_s2k(here / "model.s2k", sap_tables())
    model.write_bytes(model.read_bytes()[:-300])
    assert "cut short" in run("batch", case, model).err


def test_a_plain_table_takes_multiples_of_its_lengths(case):
    forces = {"member": ["a", "b"], "N_Ed [kN]": [-900, -900]}
    members = {"member": ["a", "b"], "section": "HE 240 A", "steel": "S275"}
    members |= {"L [m]": [4, 8], "L_cr_z [m]": [None, 4]}
    _, found = checked(case, forces, members=members)
    assert found["a"].utilisation == approx(COLUMN, rel=0.005)
    assert found["b"].governing == "buckling_y"
    del members["L [m]"]
    with pytest.raises(ruleengine.InputError, match="multiple of L"):
        checked(case, forces, members=members)


@pytest.mark.parametrize(("grade", "verdict"), [("S355", "incomplete"), ("S235", "pass")])
def test_the_cases_grade_never_stands_for_a_weaker_one(case, grade, verdict):
    case.write_text(f'{CASE}steel = "{grade}"')
    tables = sap_tables()
    tables["MATERIAL PROPERTIES 03A - STEEL DATA"][0]["Fy"] = 248
    assert s2k(case, tables)[1]["C1"].verdict == verdict


def test_the_cases_grade_stands_only_for_a_material_that_names_none(case):
    case.write_text(f'{CASE}steel = "S355"')
    sheets = saf_sheets()
    sheets["StructuralMaterial"][1:] = [["S275", "Steel", "Steel"], ["M", "Steel", "1.4301"]]
    sheets["StructuralCrossSection"][1][1] = "S275"
    _, members = saf(case, sheets)
    assert members["C1"].utilisation == approx(COLUMN, rel=0.005)
    assert "may be weaker" in members["B1"].reason


def test_a_members_own_end_conditions_win_over_the_cases_multiple(case):
    _, members = saf(case, saf_sheets(), members=[{"member": "C1", "ends_z": "fixed_free"}])
    # On 8 m lambda = 1.536, and chi = 0.303 on curve c.
    assert members["C1"].utilisation == approx(900 / (0.303 * 76.84 * 27.5), rel=0.005)
    assert members["C2"].utilisation == approx(COLUMN, rel=0.005)


def test_the_cases_end_conditions_are_not_applied_to_an_end_that_nothing_holds(case):
    ends = 'ends_y = "pinned_pinned"\nends_z = "pinned_pinned"\nL_LT = "1 m"'
    case.write_text(CASE.split("L_cr_y")[0] + ends)
    _, members = saf(case, saf_sheets())
    assert members["C1"].utilisation == approx(COLUMN, rel=0.005)
    assert all("end conditions do not apply" in members[name].reason for name in ("B1", "K"))


def test_forces_must_cover_a_member_in_every_combination(case):
    sheets = saf_sheets()
    head, *rows = sheets["ResultInternalForce1D"]
    rows = [row for row in rows if row[1] not in ("B1", "C1") or row[6] == 0]
    rows += [[*row[:4], "ULS2", *row[5:]] for row in rows if row[4] == "ULS1" and row[1] != "K"]
    sheets["ResultInternalForce1D"] = [head, *rows]
    sheets["StructuralPointConnection"][5][3] = 2
    _, members = saf(case, sheets)
    assert members["C1"].utilisation == approx(COLUMN, rel=0.005)
    assert all("do not run from one end" in members[name].reason for name in ("B1", "C2"))
    assert "other members have; see --combinations: ULS2" in members["K"].reason


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (["column", "M", "Manufactured", "", "", "HEB400", 1], "two different sections named"),
        (["odd", "M", "Parametric", "Pipe", "nan;inf", "", ""], "are no numbers"),
    ],
)
def test_a_bad_section_is_refused(case, row, says):
    sheets = saf_sheets()
    sheets["StructuralCrossSection"].append(row)
    with pytest.raises(ruleengine.InputError, match=says):
        saf(case, sheets)
