"""What a model file says, in terms that no program owns. Numbers are in base units."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.programs.tables import Table

_T = TypeVar("_T")
Point = tuple[float, float, float]
Use = Literal["strength", "service", "load case", "unstated"]

CURVED = "it is curved, or bent at a node"
TAPERED = "its section varies along it"
RIB = "it is a rib of a slab"


@dataclass(frozen=True)
class Material:
    """`names` are those that may be its grade, the likeliest first."""

    kind: str
    names: Sequence[str]
    strength: float | None = None


@dataclass(frozen=True)
class Section:
    """`sizes` are by the program's own names, or by their positions from 1. `form` is a code of shape."""

    name: str
    material: str
    profile: str = ""
    shape: str = ""
    sizes: Mapping[str, float] = field(default_factory=dict)
    form: str = ""


@dataclass(frozen=True)
class Element:
    """`obstacle` says why it cannot be checked. Two with one `orientation` are turned alike."""

    name: str
    section: str
    nodes: Sequence[str]
    length: float | None = None
    material: str = ""
    orientation: str = ""
    obstacle: str = ""
    is_mirrored: bool = False


@dataclass(frozen=True)
class Results:
    """`rows` has a row for each of `table`: member, station, order, loading, use, variant and envelope.

    A variant is one of the sums that a combination stands for. `axes` gives, for a heading of the
    program's usual axes, the one that holds its forces in this file and their sign. `end_zone` is
    the longest stretch at the end of an element for which the program may give no forces.
    """

    table: Table
    rows: pl.DataFrame
    units: Mapping[str, str] = field(default_factory=dict)
    axes: Mapping[str, tuple[str, int]] = field(default_factory=dict)
    end_zone: float = 0.0


@dataclass(frozen=True)
class Structure:
    """`held` are the nodes that a support, a slab or a link holds, and `hinges` an element's released ends."""

    path: Path
    program: str
    nodes: Mapping[str, Point]
    elements: Sequence[Element]
    sections: Mapping[str, Section]
    materials: Mapping[str, Material]
    held: set[str]
    hinges: set[tuple[str, str]]
    results: Results


def by_name(path: Path, what: str, named: Iterable[tuple[str, _T]]) -> dict[str, _T]:
    found: dict[str, _T] = {}
    for name, each in named:
        if name and found.setdefault(name, each) != each:
            message = f"{path} has two different {what} named '{name}'"
            raise InputError(message, mend="rename one in the model")
    return found


def points(path: Path, names: pl.Series, coordinates: Sequence[pl.Series]) -> dict[str, Point]:
    rows = zip(names, *coordinates, strict=True)
    placed = ((name, (x, y, z)) for name, x, y, z in rows if None not in (x, y, z))
    return by_name(path, "nodes", placed)
