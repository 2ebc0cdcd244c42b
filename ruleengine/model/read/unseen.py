"""Finds what calamine hands over as empty cells: errors, formulas with no value, some merged cells."""

import io
import posixpath
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile, is_zipfile

from ruleengine import limits
from ruleengine.errors import optional_module
from ruleengine.model.read.cells import UNCALCULATED

Place = tuple[int, int]
Merge = tuple[Place, Place]
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERROR_OR_FORMULA = (b'"e"', b"'e'", b"</f>", b":f>")
# The kinds of record in xlsb.
_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGE = 0, 3, 11, 156, 176


@dataclass
class Unseen:
    """Of one sheet. Rows and columns count from 0."""

    errors: dict[Place, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)


def unseen_in(path: Path) -> dict[str, Unseen]:
    """By the name of the sheet."""
    with path.open("rb") as file:
        is_packed = file.read(2) == b"PK" and is_zipfile(file)
    if not is_packed:
        return _in_xls(path)
    with ZipFile(path) as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as part:
                return _OdsScan().read(part).sheets
        package = _Package(archive)
        return _in_xlsb(package) if package.main.endswith(".bin") else _in_xlsx(package)


def _error_named(code: int) -> str:
    return _ERROR_CODES.get(code, "#N/A")


def _in_xls(path: Path) -> dict[str, Unseen]:
    xlrd = optional_module("xlrd", "excel")
    try:
        book = xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True)
    except Exception as cause:  # It has no one class for a damaged file.
        raise ValueError(cause) from None
    return {
        sheet.name: Unseen(
            {
                (row, column): _error_named(sheet.cell_value(row, column))
                for row in range(sheet.nrows)
                for column, kind in enumerate(sheet.row_types(row))
                if kind == xlrd.XL_CELL_ERROR
            }
        )
        for sheet in book.sheets()
    }


class _Package:
    """The parts of an xlsx or xlsb file, whose names may be in any letter case."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        usual: list[str] = [
            name for name in ("xl/workbook.xml", "xl/workbook.bin") if name in self._names
        ]
        (self.main, *_) = usual or [part for part in self.links("").values() if "workbook" in part]

    def open(self, name: str) -> IO[bytes]:
        return self._archive.open(self._names[name.lower()])

    def links(self, part: str) -> dict[str, str]:
        folder, name = posixpath.split(part)
        with self.open(posixpath.join(folder, "_rels", f"{name}.rels")) as file:
            targets = {
                e.attrib["Id"]: e.attrib["Target"] for e in ElementTree.parse(file).getroot()
            }
        return {
            key: posixpath.normpath(
                target if target.startswith("xl/") else posixpath.join(folder, target)
            ).lstrip("/")
            for key, target in targets.items()
        }


def _local(name: str) -> str:
    return name.rpartition("}")[2].rpartition(":")[2]


def _in_xlsx(package: _Package) -> dict[str, Unseen]:
    with package.open(package.main) as file:
        elements = [
            (_local(each.tag), {_local(key): value for key, value in each.attrib.items()})
            for each in ElementTree.parse(file).iter()
        ]
    is_stale = any(own.get("fullCalcOnLoad") in ("1", "true") for _, own in elements)
    links, found = package.links(package.main), {}
    for sheet in (own for tag, own in elements if tag == "sheet" and own.get("id")):
        with package.open(links[sheet["id"]]) as part:
            if _may_hide_cells(part):
                part.seek(0)
                found[sheet["name"]] = _XlsxScan(is_stale).read(part).found
    return found


def _may_hide_cells(part: IO[bytes]) -> bool:
    """Spares most sheets a second parsing."""
    data = b""
    while more := part.read(1 << 22):
        data = data[-4:] + more
        if any(sign in data for sign in _ERROR_OR_FORMULA):
            return True
    return False


class _XlsxScan:
    """A program that writes formulas but cannot calculate stores 0, and marks the book as stale."""

    def __init__(self, is_stale: bool) -> None:
        self.found, self._is_stale = Unseen(), is_stale
        self._row, self._reference, self._after, self._kind = -1, "", 0, ""
        self._parts: dict[str, str] = {}
        self._open = ""

    def read(self, part: IO[bytes]) -> "_XlsxScan":
        _parse(part, self)
        return self

    def start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name == "c":
            # A cell without a reference follows the one before it.
            reference = attributes.get("r")
            self._reference, self._after = (
                (reference, 0) if reference else (self._reference, self._after + 1)
            )
            self._kind, self._parts = attributes.get("t", ""), {}
        elif name == "row":
            self._row = int(attributes.get("r", self._row + 2)) - 1
            self._reference, self._after = "", 0
        elif name in ("v", "f", "is"):
            self._open, self._parts[name] = name, ""

    def text(self, data: str) -> None:
        if self._open == "v":
            self._parts["v"] += data

    def end(self, name: str) -> None:
        self._open = ""
        if (name == "c" or name.endswith(":c")) and (error := self._error()):
            self.found.errors[self._place()] = error

    def _error(self) -> str:
        value = self._parts.get("v")
        if self._kind == "e":
            return value or "#N/A"
        if "f" not in self._parts or "is" in self._parts:
            return ""
        is_missing = value is None or (not value and self._kind != "str")
        return UNCALCULATED if is_missing or (self._is_stale and value in ("", "0")) else ""

    def _place(self) -> Place:
        letters, digits = re.findall(r"([A-Z]{0,3})\$?(\d*)", self._reference.upper().lstrip("$"))[
            0
        ]
        column = sum((ord(each) - 64) * 26**at for at, each in enumerate(reversed(letters)))
        return int(digits) - 1 if digits else self._row, column + self._after - 1


class _OdsScan:
    def __init__(self) -> None:
        self.sheets: dict[str, Unseen] = {}
        self._sheet, self._row, self._rows, self._column = Unseen(), 0, 0, 0
        self._errors: list[Place] = []

    def read(self, part: IO[bytes]) -> "_OdsScan":
        _parse(part, self)
        return self

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "table:table":
            self._sheet = self.sheets[attributes.get("table:name", "")] = Unseen()
            self._row = self._rows = 0
        elif name == "table:table-row":
            self._row, self._column = self._row + self._rows, 0
            self._rows = int(attributes.get("table:number-rows-repeated", 1))
        elif name in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        row, column = self._row, self._column
        count, down, across = (
            int(attributes.get(f"table:number-{key}", 1))
            for key in ("columns-repeated", "rows-spanned", "columns-spanned")
        )
        self._column += count
        if down * across > 1:
            self._sheet.merges.append(((row, column), (row + down - 1, column + across - 1)))
        is_error = "error" in (attributes.get(f"{own}:value-type") for own in ("calcext", "office"))
        if is_error or ("table:formula" in attributes and "office:value-type" not in attributes):
            if len(self._sheet.errors) + self._rows * count > limits.WORKBOOK_ERRORS:
                raise ValueError(f"more than {limits.WORKBOOK_ERRORS:,} cells hold errors")
            places = [(row + r, column + c) for r in range(self._rows) for c in range(count)]
            self._sheet.errors |= dict.fromkeys(places, "#ERROR!" if is_error else UNCALCULATED)
            self._errors = places

    def text(self, data: str) -> None:
        if self._errors and data.startswith(("#", "Err:")):
            self._sheet.errors |= dict.fromkeys(self._errors, data)

    def end(self, name: str) -> None:
        self._errors = []


def _parse(part: IO[bytes], scan: _XlsxScan | _OdsScan) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    parser.ParseFile(part)


def _records(part: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """Each begins with its kind and its length, both written seven bits to the byte."""

    def number() -> int | None:
        value = 0
        for shift in range(0, 28, 7):
            if not (byte := stream.read(1)):
                return None
            value |= (byte[0] & 127) << shift
            if byte[0] < 128:
                break
        return value

    with part:
        stream = io.BytesIO(part.read())
    while (kind := number()) is not None:
        yield kind, stream.read(number() or 0)


def _in_xlsb(package: _Package) -> dict[str, Unseen]:
    links, found = package.links(package.main), {}
    for data in (data for kind, data in _records(package.open(package.main)) if kind == _SHEET):
        end = 12 + 2 * struct.unpack_from("<I", data, 8)[0]
        if end < len(data):
            link, name = data[12:end].decode("utf-16-le"), data[end + 4 :].decode("utf-16-le")
            found[name] = _in_xlsb_sheet(package.open(links[link]))
    return found


def _in_xlsb_sheet(part: IO[bytes]) -> Unseen:
    found, row = Unseen(), 0
    for kind, data in _records(part):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", data)
        elif kind in (_ERROR, _FORMULA_ERROR):
            column, code = struct.unpack_from("<H6xB", data)
            found.errors[row, column] = _error_named(code)
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", data)
            found.merges.append(((top, left), (bottom, right)))
    return found
