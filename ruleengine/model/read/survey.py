"""Says what each column of a table was taken for, also if the table cannot be read yet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ruleengine import limits
from ruleengine.model.read.cells import Sheet
from ruleengine.model.read.headings import fold, input_named, label_named, split_heading
from ruleengine.model.read.layout import Layout
from ruleengine.model.read.mapping import ColumnMapping, MappedColumn
from ruleengine.rules.model import Definition

_SAMPLES = 3
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?\s*", re.IGNORECASE)


@dataclass
class Column:
    """`roles` are the inputs and labels that it gives. `is_open` if its numbers are neither read nor ignored."""

    heading: str
    sample: list[str]
    roles: list[str] = field(default_factory=list)
    unit: str = ""
    is_unit_stated: bool = False
    is_far_end: bool = False
    is_open: bool = False


@dataclass
class Survey:
    """`mapping` holds the keys of a mapping file that reads the table in just this way."""

    columns: list[Column]
    mapping: dict[str, Any]


def survey_of(layout: Layout, is_own_mapping: bool) -> Survey:
    """A mapping of the user's own turns off the reader's doubts, so it must account for all numbers."""
    below = layout.sheet.heads[layout.separator][layout.last_line :]
    columns, placed = _columns(layout.top[0], below), layout.labels | layout.inputs
    for name, each in placed.items():
        for column in (columns[at] for at in each.positions):
            column.roles.append(name)
            if each.unit:
                column.unit = each.unit.symbol
                column.is_unit_stated |= not each.rule.unit
        if each.far_end is not None:
            columns[each.far_end].is_far_end = True
    rules = {name: each.rule for name, each in placed.items() if each.positions}
    return _survey(columns, layout.mapping, rules, is_own_mapping)


def guessed_survey(
    sheet: Sheet,
    inputs: Mapping[str, Definition],
    asked: ColumnMapping | None,
    known: Sequence[ColumnMapping],
) -> Survey:
    """The headings are taken to be the first row with the most words."""
    rows = ((head, at) for head in sheet.heads.values() for at in range(len(head)))
    head, at = max(rows, key=lambda row: _words(row[0][row[1]]), default=([[]], 0))
    columns = _columns(head[at], head[at + 1 :])
    names = {_name(each.heading) for each in columns}
    likely = (each for each in known if names & set(map(_name, each.recognised_by)))
    mapping = asked or next(likely, ColumnMapping())
    rules: dict[str, MappedColumn] = {}
    for column in columns:
        for name, rule in _rules_for(column.heading, mapping, inputs):
            if rules.setdefault(name, rule) is rule:
                column.roles.append(name)
                column.unit = column.unit or rule.unit
    return _survey(columns, mapping, rules, True)


def _words(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) and not re.match(r"\s*[-+−]?\d", cell) for cell in row)


def _name(heading: str) -> str:
    return fold(split_heading(heading)[0])


def _rules_for(
    heading: str, mapping: ColumnMapping, inputs: Mapping[str, Definition]
) -> Iterator[tuple[str, MappedColumn]]:
    own = {n: r for n, r in mapping.columns.items() if _name(heading) in map(_name, r.headings)}
    yield from own.items()
    plain = input_named(split_heading(heading)[0], inputs) or label_named(_name(heading))
    if plain and not (own or plain in mapping.columns or heading in mapping.ignore):
        yield plain, MappedColumn.model_validate({"from": heading})


def _columns(headings: Sequence[str], below: Sequence[Sequence[str]]) -> list[Column]:
    columns = []
    for at, heading in enumerate(headings[: limits.TABLE_COLUMNS]):
        cells = [row[at].strip() for row in below if at < len(row) and row[at].strip()]
        unit, has_numbers = split_heading(heading)[1], any(map(_NUMBER.fullmatch, cells))
        sample = [cell[: limits.VALUE_CHARACTERS] for cell in cells[:_SAMPLES]]
        columns.append(Column(heading.strip(), sample, [], unit, bool(unit), is_open=has_numbers))
    return columns


def _survey(
    columns: list[Column], mapping: ColumnMapping, rules: Mapping[str, MappedColumn], doubts: bool
) -> Survey:
    ignored = set(map(_name, mapping.ignore))
    unread = [each for each in columns if each.heading and not (each.roles or each.is_far_end)]
    for each in columns:
        each.is_open &= doubts and each in unread and _name(each.heading) not in ignored
    data = mapping.model_dump(
        by_alias=True, exclude_defaults=True, exclude={"recognised_by", "also_named"}
    )
    data["columns"] = {
        name: rule.model_dump(by_alias=True, exclude_defaults=True) for name, rule in rules.items()
    }
    data["ignore"] = [each.heading for each in unread if not each.is_open]
    return Survey([each for each in columns if each.heading], data)
