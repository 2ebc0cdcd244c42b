"""Adds the rows of a pack's `names/*.csv` to the tables below it, as a user's own catalogue does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ruleengine import limits
from ruleengine.errors import InputError, PackError, Source, Span, suggest
from ruleengine.language.choices import match_choice
from ruleengine.language.numbers import parse_quantity
from ruleengine.language.table_reader import read_rows
from ruleengine.language.tables import FAMILY, Column, Table
from ruleengine.language.types import ChoiceType, NumberType
from ruleengine.rules.model import Draft, TableDefinition
from ruleengine.rules.names import left_out_cells
from ruleengine.rules.packs import NAMES_FOLDER, Pack


def add_own_rows(stack: Sequence[Pack], draft: Draft) -> None:
    """`stack` holds the packs that may have names, and ends with the one at hand."""
    for source in stack[-1].files_in(NAMES_FOLDER, ".csv"):
        own, (heading, *spans) = read_rows(source)
        found = _table_for(own, heading, draft.tables)
        table, left_out = found.table, left_out_cells(stack, found.name)
        _check_columns(own, table, left_out, heading)
        rows = [
            tuple(_cell(column, own, row, left_out, span) for column in table.columns)
            for row, span in zip(own.rows, spans, strict=True)
        ]
        if len(rows) + len(table.rows) > limits.LIST_ITEMS:
            raise PackError(f"a table holds at most {limits.LIST_ITEMS:,} rows", heading)
        draft.tables[found.name] = replace(found, table=table.with_rows(rows))


def _table_for(own: Table, heading: Span, tables: Mapping[str, TableDefinition]) -> TableDefinition:
    """The first heading is the key of the table. Of several such, the other headings decide."""
    named = [
        each
        for each in tables.values()
        if len(each.table.keys) == 1 and isinstance(each.table.keys[0].type, ChoiceType)
    ]
    key = own.columns[0]
    fitting = [each for each in named if each.table.keys[0].name == key.name]
    if not fitting or not isinstance(key.type, ChoiceType):
        mend = suggest(key.name, dict.fromkeys(each.table.keys[0].name for each in named))
        raise PackError(f"no table lists names under the heading '{key.name}'", heading, mend)
    return min(fitting, key=lambda each: len(own.positions.keys() - each.table.positions.keys()))


def _check_columns(own: Table, table: Table, left_out: Mapping[str, str], heading: Span) -> None:
    mend = f"the headings are: {', '.join(column.heading for column in table.columns)}"
    for name in own.positions.keys() - table.positions.keys():
        raise PackError(f"unknown column '{name}'", heading, mend)
    for column in table.columns:
        if column.name not in own.positions:
            if column.name not in left_out:
                raise PackError(f"the column '{column.name}' is missing", heading, mend)
        elif _kind(own.columns[own.positions[column.name]]) != _kind(column):
            raise PackError(f"the column '{column.name}' must be {column.type}", heading, mend)


def _kind(column: Column) -> object:
    return column.type.dimension if isinstance(column.type, NumberType) else type(column.type)


def _cell(
    column: Column, own: Table, row: Sequence[Any], left_out: Mapping[str, str], span: Span
) -> Any:
    cell = row[own.positions[column.name]] if column.name in own.positions else None
    if cell is None and column.name in left_out:
        return _left_out(column, left_out[column.name], span.source)
    if cell is None or not isinstance(column.type, ChoiceType):
        return cell
    known = match_choice(cell, column.type.options)
    if column.mode and known:
        raise PackError(f"the table already has '{known}'", span, "give this row another name")
    if not (known or column.mode or column.name == FAMILY):
        raise PackError(f"unknown {column.name} '{cell}'", span, suggest(cell, column.type.options))
    return known or cell


def _left_out(column: Column, text: str, source: Source) -> Any:
    if not isinstance(column.type, NumberType):
        return text
    try:
        return column.unit.to_base(parse_quantity(text)[0])
    except InputError as error:
        raise PackError(f"{source.path}: left_out of '{column.name}': {error.message}") from None
