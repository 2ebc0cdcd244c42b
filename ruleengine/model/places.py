"""Where the members of a model lie: from a model file, from columns of their ends, or from a table of nodes."""

from collections.abc import Mapping
from pathlib import Path

from ruleengine.errors import InputError, suggest
from ruleengine.language.types import BOOLEAN, NumberType
from ruleengine.language.units import LENGTH, base_unit
from ruleengine.model.join import Members
from ruleengine.model.programs.model_file import ModelFile
from ruleengine.model.programs.structure import Point
from ruleengine.model.read.mapping import ColumnMapping
from ruleengine.model.read.reader import TableFile
from ruleengine.rules.model import Definition

Lines = dict[str, tuple[Point, Point]]
_SIDES = ("start", "end")


def with_place_columns(inputs: Mapping[str, Definition]) -> dict[str, Definition]:
    """They pass through the reader as inputs that no procedure has."""
    origin = next(iter(inputs.values())).origin
    length = {"type": NumberType(LENGTH), "unit": base_unit(LENGTH)}
    own = [
        Definition(f"{side}_{axis}", "", "input", None, origin, **length)  # type: ignore[arg-type]
        for side in _SIDES
        for axis in "xyz"
    ]
    own += [Definition(f"{side}_node", "", "input", None, origin, type=BOOLEAN) for side in _SIDES]
    return {each.name: each for each in own} | dict(inputs)


def read_nodes(
    path: Path, inputs: Mapping[str, Definition], decimal: str | None
) -> dict[str, Point]:
    known = with_place_columns(inputs)
    columns = {"member": ["node", "nodo", "joint"], **{f"start_{axis}": [axis] for axis in "xyz"}}
    rules = {name: {"from": headings} for name, headings in columns.items()}
    mapping = ColumnMapping.model_validate({"title": "nodes", "columns": rules})
    own = {name: known[name] for name in columns if name in known}
    rows = Members(TableFile(path, own, mapping, (), decimal)).rows()
    points = {name: _point(row, "start", f"{path}, node '{name}'") for name, row in rows.items()}
    return {name: point for name, point in points.items() if point}


def _point(row: Mapping[str, object], side: str, where: str) -> Point | None:
    x, y, z = cells = [row.get(f"{side}_{axis}") for axis in "xyz"]
    if isinstance(x, float) and isinstance(y, float) and isinstance(z, float):
        return x, y, z
    if any(cell is not None for cell in cells):
        mend = "give x, y and z as numbers, with the unit in each heading"
        raise InputError(f"{where}: its coordinates cannot be read", mend=mend)
    return None


def lines_of(
    model: ModelFile | None, members: Members | None, nodes: Mapping[str, Point] | None = None
) -> Lines:
    """The two ends of each member that has coordinates."""
    if model:
        known = model.structure.nodes
        return {
            each.name: (known[each.ends[0]], known[each.ends[1]])
            for each in model.members
            if each.ends and all(node in known for node in each.ends) and not each.is_turned
        }
    lines = {}
    for name, row in members.rows().items() if members else ():
        where = f"{members.path if members else ''}, member '{name}'"
        start, end = (_point(row, s, where) or _node(row, s, nodes, where) for s in _SIDES)
        if start and end:
            lines[name] = start, end
    if nodes is not None and not lines:
        mend = "give the table of members the columns start_node and end_node"
        raise InputError("no member names its nodes", mend=mend)
    return lines


def _node(
    row: Mapping[str, object], side: str, nodes: Mapping[str, Point] | None, where: str
) -> Point | None:
    if nodes is None or (name := row.get(f"{side}_node")) is None:
        return None
    if str(name) not in nodes:
        raise InputError(f"{where}: there is no node '{name}'", mend=suggest(str(name), nodes))
    return nodes[str(name)]
