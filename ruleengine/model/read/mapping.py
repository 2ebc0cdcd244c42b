"""Mappings, which say what the columns of an analysis program's table are. They are data."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ruleengine.errors import InputError, Source, suggest
from ruleengine.files import read_source
from ruleengine.rules.finding import is_path
from ruleengine.rules.packs import Pack
from ruleengine.toml import parse_toml, validate

_Names = Annotated[
    list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)
]


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, defer_build=True)


class MappedColumn(_Strict):
    """`part` counts the pieces between `split`, from 1, or from the end if it is negative.

    `far_end` heads the same quantity at the other end of the member, where a row holds both.
    A station that `names_nodes` holds the numbers of nodes, unless its heading has a unit of length.
    """

    headings: _Names = Field(alias="from", min_length=1)
    far_end: _Names = []
    sign: Literal[1, -1] = 1
    unit: str = ""
    optional: bool = False
    split: str = ""
    part: int = 1
    fill_down: bool = False
    names_nodes: bool = False


class Cells(_Strict):
    """The rows in which `column` holds one of `values`."""

    column: str
    values: _Names


class Notice(Cells):
    """Said if the table has such a row."""

    text: str


class ColumnMapping(_Strict):
    """With `end_actions`, rows come in pairs, and the second has its actions with the opposite sign."""

    title: str = ""
    also_named: _Names = []
    note: str = ""
    recognised_by: _Names = []
    units_above: bool = False
    end_actions: bool = False
    ignore: _Names = []
    columns: dict[str, MappedColumn] = {}
    notice: list[Notice] = []
    envelope: list[Cells] = []


def _parse(source: Source) -> ColumnMapping:
    data = parse_toml(source)
    columns = data.get("columns")
    if isinstance(columns, dict):
        data["columns"] = {k: v if isinstance(v, dict) else {"from": v} for k, v in columns.items()}
    found = validate(ColumnMapping, data, source)
    return found.model_copy(update={"title": found.title or Path(source.name).stem})


def mappings_of(packs: Sequence[Pack]) -> dict[str, ColumnMapping]:
    return {
        Path(source.name).stem: _parse(source)
        for pack in packs
        for source in pack.files_in("mappings")
    }


def find_mapping(name: str, packs: Sequence[Pack]) -> ColumnMapping:
    if is_path(name) or name.casefold().endswith(".toml"):
        return _parse(read_source(Path(name)))
    known = {
        alias: found
        for key, found in mappings_of(packs).items()
        for alias in (key, *found.also_named)
    }
    if name.casefold() not in known:
        raise InputError(
            f"unknown mapping '{name}'", mend=f"{suggest(name, known)}; or name a .toml file"
        )
    return known[name.casefold()]
