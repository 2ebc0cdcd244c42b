"""Reads a table from its rows in a clause file, or from a CSV file beside it."""

import csv
import re
from collections.abc import Sequence
from typing import Any

from ruleengine import limits
from ruleengine.errors import InputError, PackError, Source, Span, suggest
from ruleengine.language.numbers import parse_quantity, uses_decimal_comma
from ruleengine.language.statements import KeyMode, TableDeclaration
from ruleengine.language.tables import Column, Row, Table
from ruleengine.language.types import BOOLEAN, ChoiceType, NumberType, Type
from ruleengine.language.units import SYMBOLS, Unit, find_unit, unit

_HEADING = re.compile(r"([A-Za-z]\w*) *(?:\[(.*)\])?")
_GAPS = ("", "-")
_Line = tuple[Span, list[str]]


def read_table(declared: TableDeclaration, file: Source | None) -> Table:
    lines = _csv_lines(file) if file else [_inline_line(row) for row in declared.rows]
    if len(lines) < 2 or (file and declared.rows):
        mend = 'give a heading row and data rows between bars, or: from "file.csv"'
        raise PackError(f"table '{declared.name}' needs one set of rows", declared.span, mend)
    if len(lines) > limits.LIST_ITEMS:
        raise PackError(f"a table holds at most {limits.LIST_ITEMS:,} rows", declared.span)
    return _table(lines, declared.keys)


def read_rows(file: Source) -> tuple[Table, list[Span]]:
    """A file whose first column is its key; and the place of each line, the headings first."""
    lines = _csv_lines(file)
    if not 2 <= len(lines) <= limits.LIST_ITEMS:
        raise PackError(f"{file.path} needs a row of headings, and 1 to {limits.LIST_ITEMS:,} more")
    key = next(iter(_headings(lines[0][1], lines[0][0])))
    return _table(lines, [(key, "exact")]), [span for span, _ in lines]


def _table(lines: Sequence[_Line], keys: Sequence[tuple[str, KeyMode]]) -> Table:
    (heading_span, headings), body = lines[0], lines[1:]
    for span, cells in body:
        if len(cells) != len(headings):
            mend = "write - in a cell that has no value"
            raise PackError(f"{len(cells)} cells under {len(headings)} headings", span, mend)
    modes = dict(keys)
    named = _headings(headings, heading_span)
    for key in modes:
        if key not in named or len(modes) < len(keys):
            message = f"the key '{key}' needs one column of its own"
            raise PackError(message, heading_span, suggest(key, named))
    commas = any(uses_decimal_comma(cell) for _, cells in body for cell in cells)
    columns, values = [], []
    for name in [*modes, *(name for name in named if name not in modes)]:
        position, found_unit = named[name]
        texts = [(span, cells[position]) for span, cells in body]
        columns.append(_column(name, found_unit, modes.get(name), [text for _, text in texts]))
        values.append([_cell(columns[-1], span, text, commas) for span, text in texts])
    table = Table(tuple(columns), tuple(zip(*values, strict=True)))
    _reject_overlaps(table, [span for span, _ in body])
    return table


def _inline_line(span: Span) -> _Line:
    return span, [cell.strip() for cell in span.text.strip()[1:].removesuffix("|").split("|")]


def _csv_lines(file: Source) -> list[_Line]:
    spans = [Span(file, *line.span()) for line in re.finditer(r"(?m)^(?!#|[,;\s]*$).+", file.text)]
    separator = max(",;\t", key=spans[0].text.count) if spans else ","
    try:
        rows = [next(csv.reader([span.text], delimiter=separator)) for span in spans]
    except csv.Error as error:
        raise PackError(f"cannot read {file.path}: {error}") from None
    return [(span, [cell.strip() for cell in row]) for span, row in zip(spans, rows, strict=True)]


def _headings(headings: list[str], span: Span) -> dict[str, tuple[int, Unit | None]]:
    named: dict[str, tuple[int, Unit | None]] = {}
    for position, heading in enumerate(headings):
        match = _HEADING.fullmatch(heading)
        if not match or match[1] in named:
            mend = "give each column its own name, with [unit] or [-] after it if it holds numbers"
            raise PackError(f"'{heading}' is no valid heading", span, mend)
        found = None if match[2] is None else find_unit("" if match[2] == "-" else match[2])
        if match[2] is not None and found is None:
            raise PackError(f"unknown unit '{match[2]}'", span, suggest(match[2], SYMBOLS))
        named[match[1]] = position, found
    return named


def _column(name: str, of: Unit | None, mode: KeyMode | None, texts: Sequence[str]) -> Column:
    options = tuple(dict.fromkeys(text for text in texts if text not in _GAPS))
    found: Type = ChoiceType(options)
    if of is not None or mode in ("band", "linear"):
        found = NumberType((of or unit("")).dimension)
    elif {option.casefold() for option in options} <= {"true", "false"}:
        found = BOOLEAN
    return Column(name, found, of or unit(""), mode)


def _cell(column: Column, span: Span, text: str, commas: bool) -> Any:
    if text in _GAPS:
        if column.mode:
            raise PackError(f"the key '{column.name}' is empty in this row", span, "fill it in")
        return None
    if not isinstance(column.type, NumberType):
        return text.casefold() == "true" if column.type == BOOLEAN else text
    ends = [_number(column, span, end, commas) for end in text.split("..")]
    if column.mode != "band" and len(ends) == 1:
        return ends[0]
    if column.mode != "band" or len(ends) != 2 or ends[0] >= ends[1]:
        mend = "only a band key holds low..high, which means above low and up to high"
        raise PackError(f"'{text}' does not fit column '{column.name}'", span, mend)
    return tuple(ends)


def _number(column: Column, span: Span, text: str, commas: bool) -> float:
    try:
        number, own_unit = parse_quantity(text[: limits.VALUE_CHARACTERS], commas)
    except InputError as error:
        raise PackError(f"column '{column.name}': {error.message}", span, error.mend) from None
    if own_unit.symbol or len(text) > limits.VALUE_CHARACTERS:
        message = f"column '{column.name}': '{text}' is not a plain number"
        raise PackError(message, span, "the unit belongs in the heading")
    return column.unit.to_base(number)


def _reject_overlaps(table: Table, spans: list[Span]) -> None:
    bands = [at for at, column in enumerate(table.keys) if column.mode == "band"]
    seen: dict[Row, list[tuple[Row, Span]]] = {}
    for row, span in zip(table.rows, spans, strict=True):
        others = seen.setdefault(
            tuple(row[at] for at in range(len(table.keys)) if at not in bands), []
        )
        for other, other_span in others:
            if all(row[at][0] < other[at][1] and other[at][0] < row[at][1] for at in bands):
                also = [(other_span, "and this one")]
                raise PackError("two rows answer the same key", span, "keep one", also=also)
        others.append((row, span))
