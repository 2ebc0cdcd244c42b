"""The sheets of a workbook, as a spreadsheet program shows them."""

import struct
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from ruleengine import limits
from ruleengine.errors import InputError, optional_module
from ruleengine.model.read.cells import Sheet, StoredSheet
from ruleengine.model.read.unseen import Merge, Unseen, unseen_in

SIGNATURES = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, ExpatError, ParseError)
_Rows = dict[int, list[Any]]


def read_workbook(path: Path) -> list[Sheet]:
    calamine = optional_module("python_calamine", "excel")
    try:
        _refuse_if_too_large(path)
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        unseen = unseen_in(path)
        sheets = {
            name: _shown_rows(book.get_sheet_by_name(name), unseen.get(name, Unseen()))
            for name in book.sheet_names
        }
    except (calamine.CalamineError, OSError, KeyError, ValueError, EOFError, *_DAMAGE) as cause:
        raise InputError(
            f"{path} is no workbook that can be read: {cause}", mend="save it again, as xlsx or CSV"
        ) from None
    return [StoredSheet(f"{path}, sheet '{name}'", rows) for name, rows in sheets.items() if rows]


def _refuse_if_too_large(path: Path) -> None:
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(part.file_size for part in archive.infolist())
    if size > limits.WORKBOOK_BYTES:
        raise InputError(
            f"{path} unpacks to more than {limits.WORKBOOK_BYTES:,} bytes", mend="save it as CSV"
        )


def _shown_rows(sheet: Any, unseen: Unseen) -> _Rows:
    rows = _filled_rows(sheet)
    for (row, column), text in unseen.errors.items():
        _put(rows.setdefault(row + 1, []), column, text)
    width = max(map(len, rows.values()), default=0)
    for cells in rows.values():
        cells += [""] * (width - len(cells))
    rows = dict(sorted(rows.items())) if unseen.errors else rows
    _fill_merged(rows, [*unseen.merges, *(sheet.merged_cell_ranges or ())], width)
    return rows


def _filled_rows(sheet: Any) -> _Rows:
    if sheet.end is None:
        return {}
    # The rows come from the first of the sheet, but the cells from the first column in use.
    margin = [""] * sheet.start[1]
    return {
        line: margin + cells
        for line, cells in enumerate(sheet.iter_rows(), 1)
        if cells.count("") < len(cells)
    }


def _put(cells: list[Any], column: int, value: Any) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value


def _fill_merged(rows: _Rows, merges: Sequence[Merge], width: int) -> None:
    """Each cell of a merged range gets the value that the range shows."""
    if not merges or not rows:
        return
    last = max(rows)
    # A column with nothing of its own only widens its neighbour.
    used = {at for at in range(width) if any(cells[at] != "" for cells in rows.values())}
    for (top, left), (bottom, right) in merges:
        first = rows.get(top + 1)
        if first is None or left >= width:
            continue
        is_title = top == bottom and first.count("") == width - 1
        columns = [left] if is_title else used.intersection(range(left, min(right + 1, width)))
        for cells in filter(None, map(rows.get, range(top + 1, min(bottom + 1, last) + 1))):
            for at in columns:
                cells[at] = first[left]
