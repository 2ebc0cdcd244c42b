import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from tables_at_hand import alone, batch, column, numbers

import ruleengine
from ruleengine.model.read.unseen import Unseen, unseen_in

pytestmark = pytest.mark.usefixtures("here")


def is_error(cell):
    return str(cell).startswith("#")


def xlsx(rows, merges=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save("t.xlsx")
    return Path("t.xlsx")


def xls(rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Forces")
    for at, row in enumerate(rows):
        for place, cell in enumerate(row):
            if is_error(cell):
                sheet.row(at).set_cell_error(place, {"#N/A": 42, "#REF!": 23}[cell])
            elif cell is not None:
                sheet.write(at, place, cell)
    sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merges)
    book.save("t.xls")
    return Path("t.xls")


def ods(rows, merges=()):
    spans = {
        (top, left): (bottom - top + 1, right - left + 1) for top, left, bottom, right in merges
    }

    def written(cell, place):
        down, across = spans.get(place, (1, 1))
        if cell is None:
            return "<table:table-cell/>"
        if is_error(cell):
            kind = '"string" office:string-value="" calcext:value-type="error"'
        else:
            kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
        return (
            f'<table:table-cell office:value-type={kind} table:number-rows-spanned="{down}" '
            f'table:number-columns-spanned="{across}"><text:p>{cell}</text:p></table:table-cell>'
        )

    body = "".join(
        f"<table:table-row>{''.join(written(c, (r, at)) for at, c in enumerate(row))}</table:table-row>"
        for r, row in enumerate(rows)
    )
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="Forces">{body}</table:table>'
        archive.writestr(
            "content.xml", f"<office:document-content>{table}</office:document-content>"
        )
    return Path("t.ods")


every_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


@every_format
def test_an_error_is_no_empty_cell(save):
    rows = [
        ["member", "steel", "L_cr_z [m]", "N_Ed [kN]"],
        ["A", "#N/A", 4, -10],
        ["B", "S235", "#REF!", -10],
        ["C", None, None, -10],
        ["#REF!"] * 4,
    ]
    ran = batch(save(rows))
    assert (ran.status, column(ran, "verdict")) == (2, ["error", "error", "pass", "error"])
    assert "row 2, column steel: the cell holds the error #N/A" in ran.rows[0]["reason"]


@every_format
def test_an_error_in_the_table_of_members_stops_the_run(save):
    members = save([[], [None, "member", "steel"], [None, "A", "#N/A"]])
    ran = batch("member,N_Ed [kN]\nA,-10", "--members", members)
    assert ran.status == 2 and "row 3, column steel: the cell holds the error #N/A" in ran.err


def test_errors_and_merged_cells_are_found_in_the_records_of_xlsb():
    def record(kind, data):
        return (bytes([kind]) if kind < 128 else bytes([kind, 1])) + bytes([len(data)]) + data

    names = b"".join(struct.pack("<I", 2) + text.encode("utf-16-le") for text in ("r1", "S1"))
    links = '<Relationships><Relationship Id="r1" Target="worksheets/s.bin"/></Relationships>'
    cells = record(0, struct.pack("<I", 4)) + record(3, struct.pack("<IIB", 2, 0, 23))
    with zipfile.ZipFile("t.xlsb", "w") as archive:
        archive.writestr("xl/workbook.bin", record(156, bytes(8) + names))
        archive.writestr("xl/_rels/workbook.bin.rels", links)
        archive.writestr("xl/worksheets/s.bin", cells + record(176, struct.pack("<4I", 1, 3, 0, 2)))
    assert unseen_in(Path("t.xlsb")) == {"S1": Unseen({(4, 2): "#REF!"}, [((1, 0), (3, 2))])}


def test_a_formula_counts_only_with_its_stored_value():
    ran = batch(xlsx([["L_cr_z [m]", "N_Ed [kN]"], ["=2*4", -10]]))
    assert "the formula has no stored value" in ran.rows[0]["reason"]
    with xlsxwriter.Workbook("t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["N_Ed [kN]", "=-9*1000"])
        sheet.write_formula(2, 0, "=-9*10", value=-90)
    ran = batch(Path("t.xlsx"))
    assert column(ran, "verdict") == ["error", "pass"]
    assert float(ran.rows[1]["utilisation"]) == pytest.approx(alone(N_Ed="-90 kN"))


@every_format
def test_a_merged_cell_holds_for_all_that_it_covers(save):
    rows = [
        ["Section", None, None, None, None],
        ["member", "section", "Lengths", None, "N_Ed [kN]"],
        [None, None, "L_cr_y [m]", "L_cr_z [m]", None],
        ["A", "IPE 160", 6, None, -10],
        ["B", None, 4, 4, -300],
    ]
    merges = [(0, 0, 0, 4), (1, 0, 2, 0), (1, 1, 2, 1), (1, 2, 1, 3), (1, 4, 2, 4)]
    ran = batch(save(rows, [*merges, (3, 1, 4, 1), (3, 2, 3, 3)]))
    assert column(ran, "member") == ["A", "B"]
    assert numbers(ran, "utilisation") == pytest.approx(
        [
            alone(section="IPE 160", L_cr_y="6 m", L_cr_z="6 m", N_Ed="-10 kN"),
            alone(section="IPE 160", N_Ed="-300 kN"),
        ]
    )


def test_headings_may_be_merged_over_their_units_and_over_spare_columns():
    rows = [["member", "psi_y", "N_Ed", None], [None, None, "kN", None], ["A", 1, -90, None]]
    merges = [(0, 0, 1, 0), (0, 1, 1, 1), *((at, 2, at, 3) for at in range(3))]
    assert numbers(batch(xlsx(rows, merges)), "utilisation") == [
        pytest.approx(alone(N_Ed="-90 kN"))
    ]


def test_a_number_that_is_a_name_keeps_its_digits():
    table = {"member": [1.101], "x [m]": [1.303], "N_Ed [kN]": [-1.125]}
    Path("m.csv").write_text("member,section\n1.101,IPE 160")
    ran = batch(xlsx([list(table), [1.101, 1.303, -1.125]]), "--members", "m.csv")
    row = ran.rows[0]
    assert (row["member"], row["station"], row["N_Ed [kN]"]) == ("1.101", "1.303", "-1.125")
    assert ruleengine.batch("case.toml", table, "m.csv").verdict == "pass"


def test_rows_keep_their_numbers_across_a_gap():
    book = openpyxl.load_workbook(xlsx([["N_Ed [kN]"], [-10]]))
    book.active["A50000"], book.active["C90000"] = "much", " "
    book.save("t.xlsx")
    ran = batch(Path("t.xlsx"))
    assert column(ran, "verdict") == ["pass", "error"] and "row 50000" in ran.err
