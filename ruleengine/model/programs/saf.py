"""Workbooks in the Structural Analysis Format."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import polars as pl

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.model.programs import structure as st
from ruleengine.model.programs.tables import Table, head_of, sheet_table, stacked, title_of
from ruleengine.model.read.headings import fold
from ruleengine.model.read.sheets import Sheet

_Tables = Callable[[str], Table]
# The columns that name nodes which something other than a member holds.
_HOLDING = {
    "StructuralPointSupport": ["Node"],
    "StructuralSurfaceMember": ["Nodes", "Internal nodes"],
    "StructuralCurveEdge": ["Nodes"],
    "RelConnectsRigidLink": ["Nodes"],
    "RelConnectsRigidMember": ["Node"],
}
# A rib may have the name of a member.
_OF_RIB = " (rib)"
_FREEDOMS = ("ux", "uy", "uz", "fix", "fiy", "fiz")


def is_saf(sheets: Sequence[Sheet]) -> bool:
    return any(fold(title_of(sheet)) == "structuralcurvemember" for sheet in sheets)


def read_saf(path: Path, sheets: Sequence[Sheet]) -> st.Structure:
    by_title = {fold(title_of(sheet)): sheet for sheet in sheets}

    def table(title: str) -> Table:
        return sheet_table(by_title[fold(title)]) if fold(title) in by_title else Table.empty()

    nodes = table("StructuralPointConnection")
    elements = list(_elements(table))
    forces = (s for title, s in by_title.items() if title.startswith("resultinternalforce1d"))
    materials = table("StructuralMaterial").rows("Name", "Type", "Quality")
    return st.Structure(
        path,
        "saf",
        st.points(
            path, nodes.text("Name"), [nodes.numbers(f"Coordinate {axis}") for axis in "XYZ"]
        ),
        elements,
        st.by_name(
            path, "sections", ((e.name, e) for e in _sections(table("StructuralCrossSection")))
        ),
        st.by_name(path, "materials", ((row[0], _material(*row)) for row in materials)),
        {
            node
            for title, headings in _HOLDING.items()
            for row in table(title).rows(*headings)
            for node in _listed(";".join(row))
        },
        set(_hinges(table("RelConnectsStructuralMember"), elements)),
        _results(stacked(list(map(sheet_table, forces))), table, by_title.get("model")),
    )


def _material(name: str, kind: str, quality: str) -> st.Material:
    """A quality such as "Steel" names no grade, but the material's own name may."""
    return st.Material(kind, [quality] if re.search(r"\d", quality) else [quality or name, name])


def _listed(cell: str) -> list[str]:
    return [part.strip() for part in cell.split(";") if part.strip()]


def _elements(table: _Tables) -> Iterator[st.Element]:
    members = table("StructuralCurveMember")
    names, sections = members.required("Name"), members.required("Cross section")
    shapes = members.rows("Nodes", "Begin node", "End node", "Segments", "Arbitrary definition")
    vector = [members.numbers(f"Coordinate {axis}", None).round(3) + 0 for axis in "XYZ"]
    turns = zip(members.text("LCS"), members.numbers("LCS Rotation", None), *vector, strict=True)
    for name, section, length, (nodes, begin, end, segments, varying), turn in zip(
        names, sections, members.numbers("Length"), shapes, turns, strict=True
    ):
        is_curved = any(fold(each) != "line" for each in _listed(segments))
        obstacle = st.TAPERED if varying else st.CURVED if is_curved else ""
        ends = _listed(nodes) or [begin, end]
        yield st.Element(name, section, ends, length, orientation=str(turn), obstacle=obstacle)
    for name, section, nodes in table("StructuralCurveMemberRib").rows(
        "Name", "Cross section", "Nodes"
    ):
        yield st.Element(name + _OF_RIB, section, _listed(nodes), obstacle=st.RIB)


def _sections(table: Table) -> Iterator[st.Section]:
    headings = (
        "Name",
        "Material",
        "Cross-section Type",
        "Profile",
        "Shape",
        "Parameters",
        "Form code",
    )
    for name, material, kind, profile, shape, parameters, form in table.rows(*headings):
        if fold(kind) == "manufactured" and not (shape and parameters):
            yield st.Section(name, material, profile or name, form=form)
        elif fold(kind) in ("parametric", "manufactured"):
            yield st.Section(
                name, material, profile or name, shape, _sizes(table, name, parameters)
            )
        else:
            yield st.Section(name, material, shape=f"{kind} {shape}".strip())


def _sizes(table: Table, name: str, parameters: str) -> dict[str, float]:
    try:
        numbers = [float(each.replace(",", ".")) for each in _listed(parameters)]
    except ValueError:
        numbers = [math.nan]
    if not all(abs(each) < limits.LARGEST_NUMBER for each in numbers):
        message = f"{table.name}: the parameters of '{name}' are no numbers: {parameters}"
        raise InputError(message, mend="mend that cell")
    unit = table.unit("Parameters")
    return {str(at): unit.to_base(number) for at, number in enumerate(numbers, 1)}


def _hinges(table: Table, elements: Sequence[st.Element]) -> Iterator[tuple[str, str]]:
    nodes = {each.name: each.nodes for each in elements}
    for member, position, *freedoms in table.rows("Member", "Position", *_FREEDOMS):
        if nodes.get(member) and any(fold(each) != "rigid" for each in freedoms):
            ends = {"begin": [0], "end": [-1]}.get(fold(position), [0, -1])
            yield from ((member, nodes[member][end]) for end in ends)


def _use(category: str, standard: str) -> st.Use:
    text = standard if fold(category).startswith("according") else category
    if re.search("(?i)SLS|serviceab", text):
        return "service"
    return "strength" if re.search("(?i)[UA]LS|accidental|seismic|ultimate", text) else "unstated"


def _results(forces: Table, table: _Tables, model: Sheet | None) -> st.Results:
    stated = list(
        table("StructuralLoadCombination").rows("Name", "Category", "National standard", "Type")
    )
    uses = {name: _use(category, standard) for name, category, standard, _ in stated}
    recipes = [
        name
        for name, category, _, kind in stated
        if fold(kind) == "envelope" or fold(category).startswith("according")
    ]
    combination, key = pl.col("combination"), pl.col("key")
    is_case = pl.col("for").str.contains("(?i)case") | (combination == "")
    rows = pl.DataFrame(
        {
            "beam": forces.required("Member"),
            "rib": forces.text("Member rib"),
            "for": forces.text("Result for"),
            "case": forces.text("Load case"),
            "combination": forces.text("Load combination"),
            "key": forces.text("Combination key"),
            "station": forces.numbers("Section at"),
            "order": forces.numbers("Index", None),
        }
    ).select(
        "station",
        "order",
        member=pl.when(pl.col("beam") != "").then("beam").otherwise(pl.col("rib") + _OF_RIB),
        loading=pl.when(is_case).then("case").otherwise(combination),
        use=pl.when(is_case)
        .then(pl.lit("load case"))
        .otherwise(combination.replace_strict(uses, default="unstated", return_dtype=pl.String)),
        variant=key,
        envelope=~is_case & combination.is_in(recipes) & (key == ""),
    )
    return st.Results(forces, rows, axes=_axes(model))


def _axes(model: Sheet | None) -> dict[str, tuple[str, int]]:
    """The first axis of `LCS of cross-section` points up the drawing of a section, and the second across."""
    stated = {fold(row[0]): row[1] for row in head_of(model) if row[1:]} if model else {}
    text = stated.get("lcsofcrosssection") or "ZYX"
    match = re.fullmatch("(minus)?([yz])(minus)?([yz])(?:minus)?x", fold(text))
    if match is None or match[2] == match[4]:
        assert model is not None
        raise InputError(
            f"{model.name}: unknown LCS of cross-section '{text}'", mend="mend that cell"
        )
    up, across = (-1 if match[at] else 1 for at in (1, 3))
    # A positive My compresses the side +z, and a positive Mz the side +y.
    return {
        "Vz": (f"V{match[2]}", up),
        "My": (f"M{match[4]}", up),
        "Vy": (f"V{match[4]}", across),
        "Mz": (f"M{match[2]}", across),
    }
