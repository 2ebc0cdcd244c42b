"""The tables of SAP2000, as text or as a workbook."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.programs import structure as st
from ruleengine.model.programs.tables import Table, head_of, sheet_table, stacked, title_of
from ruleengine.model.read.headings import fold
from ruleengine.model.read.sheets import Sheet

_FRAMES = "Connectivity - Frame"
_SIZES = ("t3", "t2", "tf", "tw", "t2b", "tfb", "dis", "FilletRadius")
_FORCES, _MOMENTS = ("P", "V2", "V3"), ("T", "M2", "M3")
# In mm. Forces are given between the faces of the joints, so half a deep girder may lack them.
_END_OFFSET = 750.0
_HOLDING = {
    "Joint Restraint Assignments": ["Joint"],
    "Joint Spring Assignments 1 - Uncoupled": ["Joint"],
    "Joint Constraint Assignments": ["Joint"],
    "Connectivity - Area": ["Joint1", "Joint2", "Joint3", "Joint4"],
    "Connectivity - Link": ["JointI", "JointJ"],
    "Connectivity - Cable": ["JointI", "JointJ"],
}


def _table_title(sheet: Sheet) -> str:
    first = "".join(next(iter(head_of(sheet)), [])).strip() if title_of(sheet) else ""
    return fold(first[6:]).strip('"') if first.upper().startswith("TABLE:") else ""


def is_sap2000(sheets: Sequence[Sheet]) -> bool:
    return any(_table_title(sheet) == fold(_FRAMES) for sheet in sheets)


def workbook_tables(sheets: Sequence[Sheet]) -> dict[str, Table]:
    """A sheet has the table's title, then its headings, then their units."""
    titles = dict.fromkeys(filter(None, map(_table_title, sheets)))
    return {
        title: stacked([sheet_table(s, 1, True) for s in sheets if _table_title(s) == title])
        for title in titles
    }


class _Model:
    def __init__(self, path: Path, tables: Mapping[str, Table]) -> None:
        self.path, self._tables = path, tables
        stated = next(self["Program Control"].rows("CurrUnits"), ("",))[0]
        force, self.length = [*(part.strip() for part in stated.split(",")), ""][:2]
        force = "lbf" if force == "lb" else force
        self.force, self.moment, self.stress = (
            (force, f"{force}-{self.length}", f"{force}/{self.length}2") if stated else ("", "", "")
        )

    def __getitem__(self, title: str) -> Table:
        return self._tables.get(fold(title)) or Table.empty()

    def needed(self, title: str) -> Table:
        if not len(self[title]):
            message = f"{self.path} has no table '{title}'"
            raise InputError(message, mend="export all the tables of the model's definition")
        return self[title]


def read_sap2000(path: Path, tables: Mapping[str, Table]) -> st.Structure:
    model = _Model(path, tables)
    sections = st.by_name(path, "sections", ((each.name, each) for each in _sections(model)))
    elements = list(_elements(model, sections))
    return st.Structure(
        path,
        "sap2000",
        _nodes(model),
        elements,
        sections,
        st.by_name(path, "materials", _materials(model)),
        {
            node
            for title, keys in _HOLDING.items()
            for row in model[title].rows(*keys)
            for node in row
        },
        set(_hinges(model, elements)),
        _results(model),
    )


def _nodes(model: _Model) -> dict[str, st.Point]:
    """A joint in another system of coordinates is placed only if the table has its global ones too."""
    table = model["Joint Coordinates"]
    is_plain = table.text("CoordSys").str.contains("(?i)^(global)?$") & table.text(
        "CoordType"
    ).str.contains("(?i)^(cartesian)?$")
    coordinates = [
        table.numbers(f"Global{axis}", model.length).fill_null(
            table.numbers(key, model.length).set(~is_plain, None)
        )
        for axis, key in zip("XYZ", ("XorR", "Y", "Z"), strict=True)
    ]
    return st.points(model.path, table.text("Joint"), coordinates)


def _sections(model: _Model) -> Iterator[st.Section]:
    table = model.needed("Frame Section Properties 01 - General")
    columns = zip(*(table.numbers(key, model.length) for key in _SIZES), strict=True)
    rows = table.rows("SectionName", "Material", "Shape", "SectInFile")
    for (name, material, shape, in_file), numbers in zip(rows, columns, strict=True):
        sizes = {key: each for key, each in zip(_SIZES, numbers, strict=True) if each is not None}
        if "t2" in sizes:
            sizes["t2_each"] = (sizes["t2"] - sizes.get("dis", 0)) / 2
        yield st.Section(name, material, in_file or name, shape, sizes)


def _materials(model: _Model) -> Iterator[tuple[str, st.Material]]:
    data = model["Material Properties 03a - Steel Data"]
    strengths = dict(zip(data.text("Material"), data.numbers("Fy", model.stress), strict=True))
    general = model["Material Properties 01 - General"]
    for name, kind, grade in general.rows("Material", "Type", "Grade"):
        yield name, st.Material(kind, [each for each in (grade, name) if each], strengths.get(name))


def _elements(model: _Model, sections: Mapping[str, st.Section]) -> Iterator[st.Element]:
    frames = model.needed(_FRAMES)
    rows = model.needed("Frame Section Assignments").rows("Frame", "AnalSect", "MatProp")
    assigned = {frame: rest for frame, *rest in rows}
    angles = model["Frame Local Axes Assignments 1 - Typical"].rows("Frame", "Angle", "AdvanceAxes")
    turns = {frame: f"{angle} {frame * (fold(own) == 'yes')}" for frame, angle, own in angles}
    inserted = model["Frame Insertion Point Assignments"].rows("Frame", "Mirror2", "Mirror3")
    mirrored = {frame for frame, *flags in inserted if "yes" in map(fold, flags)}
    for (name, start, end, curved), length in zip(
        frames.rows("Frame", "JointI", "JointJ", "IsCurved"),
        frames.numbers("Length", model.length),
        strict=True,
    ):
        section, material = assigned.get(name, ("", ""))
        varies = section in sections and fold(sections[section].shape) == "nonprismatic"
        yield st.Element(
            name,
            section,
            [start, end],
            length,
            "" if fold(material) == "default" else material,
            turns.get(name, "0 "),
            st.TAPERED if varies else st.CURVED if fold(curved) == "yes" else "",
            name in mirrored,
        )


def _hinges(model: _Model, elements: Sequence[st.Element]) -> Iterator[tuple[str, str]]:
    table, nodes = (
        model["Frame Release Assignments 1 - General"],
        {e.name: e.nodes for e in elements},
    )
    for at, end in enumerate("IJ"):
        for frame, *flags in table.rows("Frame", *(key + end for key in (*_FORCES, *_MOMENTS))):
            if frame in nodes and "yes" in map(fold, flags):
                yield frame, nodes[frame][at]


def _results(model: _Model) -> st.Results:
    forces, stated = (
        model["Element Forces - Frames"],
        {"strength": "strength", "deflection": "service"},
    )
    uses = dict.fromkeys(model["Load Case Definitions"].text("Case"), "load case")
    for name, design in model["Combination Definitions"].rows("ComboName", "SteelDesign"):
        uses[name] = stated.get(fold(design), uses.get(name, "unstated"))
    kind, step = pl.col("kind"), pl.col("step")
    is_extreme = step.str.contains("(?i)^(max|min)")
    rows = pl.DataFrame(
        {
            "member": forces.required("Frame"),
            "loading": forces.required("OutputCase"),
            "station": forces.numbers("Station", model.length),
            "kind": forces.text("CaseType"),
            "step": forces.text("StepType"),
            "number": forces.text("StepNum"),
        }
    ).select(
        "member",
        "loading",
        "station",
        order=pl.int_range(pl.len()).cast(pl.Float64),
        use=pl.when(kind.str.contains("(?i)^(comb.*)?$"))
        .then(pl.col("loading").replace_strict(uses, default="unstated", return_dtype=pl.String))
        .otherwise(pl.lit("load case")),
        variant=pl.when(is_extreme).then(pl.lit("")).otherwise("number"),
        envelope=is_extreme,
    )
    units = dict.fromkeys(_FORCES, model.force) | dict.fromkeys(_MOMENTS, model.moment)
    return st.Results(forces, rows, units, end_zone=_END_OFFSET)
