"""The member end forces in STAAD's output file, whose columns are set out with spaces."""

import re
from collections.abc import Iterable

from ruleengine.errors import InputError
from ruleengine.model.read.cells import Sheet, StoredSheet

SIGNS = ("STAAD", "MEMBER END FORCES", "ALL UNITS ARE")
_LABELS = ["MEMBER", "LOAD", "JT"]
_FORCES, _MOMENTS = ["AXIAL", "SHEAR-Y", "SHEAR-Z"], ["TORSION", "MOM-Y", "MOM-Z"]
_UNITS = re.compile(r"ALL UNITS ARE[ -]+(\w+)\s+(\w+)")
_ENDS = re.compile(r"\s*(\d+\.\s|\*+ END OF|JOINT\s|MEMB\w*\s+(?!END\b))")
# By their first three letters, as the program reads them.
_SYMBOLS = {
    **{"KN": "kN", "KNS": "kN", "NEW": "N", "DNS": "daN", "MNS": "MN", "KIP": "kip", "POU": "lbf"},
    **{"MTO": "tonf", "KG": "kgf", "KGS": "kgf"},
    **{"MET": "m", "DME": "dm", "CM": "cm", "CMS": "cm", "MM": "mm", "MMS": "mm"},
    **{"FEE": "ft", "FT": "ft", "INC": "in"},
}


def read_listing(name: str, lines: Iterable[str]) -> list[Sheet]:
    """A sheet for each set of units; none if the text holds no such listing."""
    tables: dict[tuple[str, ...], dict[int, list[str]]] = {}
    rows: dict[int, list[str]] | None = None
    units, separator = "", None
    for number, line in enumerate(lines, 1):
        if "ALL UNITS ARE" in line:
            units = line
        elif re.findall(r"[\w-]+", line) == _LABELS + _FORCES + _MOMENTS and units:
            separator = next((each for each in "\t;," if each in line), None)
            headings = _headings(f"{name}, row {number}", units)
            rows = tables.setdefault(tuple(headings), {1: headings})
        elif _ENDS.match(line):
            rows = None
        elif rows is not None and re.match(r'[\s,;"]*\d+[\s,;"]', line) and "PAGE NO" not in line:
            rows[number] = _cells(f"{name}, row {number}", line, separator)
    return [StoredSheet(name, rows) for rows in tables.values()]


def _headings(place: str, units: str) -> list[str]:
    if "GLOBAL" in units:
        raise InputError(
            f"{place}: these end forces are in global axes", mend="print them in local axes"
        )
    match = _UNITS.search(units)
    force, length = (_SYMBOLS.get(word[:3], word) for word in (match.groups() if match else "??"))
    forces = (f"{heading} [{force}]" for heading in _FORCES)
    return [*_LABELS, *forces, *(f"{heading} [{force}*{length}]" for heading in _MOMENTS)]


def _cells(place: str, line: str, separator: str | None) -> list[str]:
    if separator:
        return [cell.strip(' "') for cell in line.split(separator)]
    # A wide number leaves no space before its sign. A label that repeats is left out.
    cells = re.sub(r"(?<=\d)-", " -", line).split()
    labels, forces = cells[:-6], cells[-6:]
    if not (1 <= len(labels) <= 3 and all(map(str.isdecimal, labels))) or any(
        cell.count(".") != 1 for cell in forces
    ):
        raise InputError(
            f"{place}: this is not a joint with six end forces",
            mend="if numbers run together, print them in larger units",
        )
    return [""] * (3 - len(labels)) + cells
