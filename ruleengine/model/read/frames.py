"""Tables from Python: dicts of columns, lists of dicts, and pandas or polars frames."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from ruleengine.errors import InputError
from ruleengine.evaluate.values import Quantity
from ruleengine.language.types import ListType, RecordType
from ruleengine.model.read import headings
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.cells import HEAD_ROWS, LINE, SURPLUS, Head
from ruleengine.model.read.decimals import proven_mark
from ruleengine.model.read.list_cells import fits_a_cell, read_lists
from ruleengine.model.read.stations import envelope_rows, read_places
from ruleengine.model.read.unread import is_measure, refuse_one_end, unread_column
from ruleengine.rules.model import Definition, Scope

_BLOCK_ROWS = 250_000


def columns_of(table: Any) -> dict[Any, Any]:
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        names = dict.fromkeys(name for row in table for name in row)
        return {name: _Cells(row.get(name) for row in table) for name in names}
    if not hasattr(table, "keys") and not hasattr(table, "columns"):
        mend = "give a pandas or polars frame, a dict of columns or a list of dicts"
        raise InputError(f"a {type(table).__name__} is no table", mend=mend)
    return {
        name: table[name] for name in (table.keys() if hasattr(table, "keys") else table.columns)
    }


class _Cells(list[Any]):
    """A column for certain, where a plain list could also be one value."""


def _is_sequence(value: Any) -> bool:
    return (
        hasattr(value, "__len__")
        and not isinstance(value, str | bytes | Mapping)
        and getattr(value, "ndim", 1) > 0
    )


def _is_column(value: Any, definition: Definition | None) -> bool:
    """A record or a flat list is the same for every row; a list of lists has one for each."""
    if not definition or not isinstance(definition.type, ListType | RecordType):
        return _is_sequence(value)
    if not (fits_a_cell(definition.type) and _is_sequence(value)):
        return False
    return isinstance(value, _Cells) or hasattr(value, "to_frame") or any(map(_is_sequence, value))


def _written(cell: Any) -> str | None:
    if _is_sequence(cell):
        return "".join(f"{_written(item)}; " for item in cell).strip() or None
    if str(cell) in ("nan", "<NA>", "None"):
        return None
    return f"{cell.value!r} {cell.unit}" if isinstance(cell, Quantity) else str(cell)


def _series(values: Any, heading: str) -> pl.Series:
    if isinstance(values, pl.Series) and not values.dtype.is_nested():
        return values
    if getattr(values, "ndim", 1) != 1:
        raise InputError(f"column '{heading}' has more than one dimension")
    if (
        getattr(getattr(values, "dtype", None), "kind", "O") in "fiub"
        and np.asarray(values).dtype != object
    ):
        # NaN is how NumPy and pandas write an empty cell.
        return pl.Series(np.asarray(values), nan_to_null=True)
    cells = values.tolist() if hasattr(values, "tolist") else list(values)
    if set(map(type, cells)) <= {str, type(None)}:
        return pl.Series(cells, dtype=pl.String)
    cells = [None if str(cell) in ("nan", "<NA>", "None") else cell for cell in cells]
    if all(
        cell is None or (isinstance(cell, int | float | np.number) and not isinstance(cell, bool))
        for cell in cells
    ):
        return pl.Series(np.array(cells, float), nan_to_null=True)
    return pl.Series(list(map(_written, cells)), dtype=pl.String)


def _common_length(columns: Mapping[Any, pl.Series]) -> int:
    if len(sizes := {len(cells): heading for heading, cells in columns.items()}) > 1:
        listed = ", ".join(f"{heading} has {size}" for size, heading in sizes.items())
        raise InputError(f"the columns differ in length: {listed}")
    return next(iter(sizes), 1)


def _constant(value: Any, unit: str) -> Any:
    if not unit.strip("-"):
        return value
    return [f"{item} {unit}" for item in value] if _is_sequence(value) else f"{value} {unit}"


def read_frame(table: Any, scope: Scope) -> tuple[Block, dict[str, Any]]:
    """The columns as one block, and the inputs that hold for every row."""
    inputs, given = scope.inputs, columns_of(table)
    readable = headings.readable_inputs(scope)
    names = {h: headings.input_named(headings.split_heading(str(h))[0], inputs) for h in given}
    columns = {
        heading: _series(
            list(value)
            if getattr(value, "ndim", 1) == 2 and _takes_lists(inputs, names[heading])
            else value,
            heading,
        )
        for heading, value in given.items()
        if _is_column(value, inputs.get(names[heading] or ""))
    }
    block, constants = Block(_common_length(columns), {}), {}
    for heading, value in given.items():
        (text, unit), name = headings.split_heading(str(heading)), names[heading]
        label = None if name else headings.label_named(text)
        if name in constants or name in block.inputs:
            raise InputError(f"{name} is given twice", mend="remove one")
        if heading not in columns and not label:
            constants[name or text] = _constant(value, unit)
        elif name in readable or name == text == headings.STATION_NUMBER:
            _add_input(block, inputs[name], heading, columns[heading], unit)
        elif label and label not in block.labels:
            cells = (
                columns[heading]
                if heading in columns
                else pl.repeat(str(value), block.size, eager=True)
            )
            _add_label(block, label, cells, unit)
        elif heading in columns:
            headings.refuse_if_meant_as_input(heading, headings.unit_in(unit), readable, False)
            block.others[heading] = columns[heading]
    _refuse_lost_numbers(block, [str(h) for h in columns if names[h] in block.inputs])
    if headings.gathered_lists(scope):
        block.envelope = envelope_rows(block.size, block.labels, block.others)
    return block, constants


def _refuse_lost_numbers(block: Block, read: list[str]) -> None:
    unread = [str(heading) for heading, cells in block.others.items() if cells.dtype.is_numeric()]
    refuse_one_end(read, unread)
    for heading in unread:
        if is_measure(heading, headings.split_heading(heading)[1], False):
            raise unread_column(heading)


def _takes_lists(inputs: Mapping[str, Definition], name: str | None) -> bool:
    return name is not None and fits_a_cell(inputs[name].type)


def _add_input(
    block: Block, definition: Definition, heading: str, cells: pl.Series, unit: str
) -> None:
    found = headings.column_unit(definition, heading, unit)
    if fits_a_cell(definition.type):
        cells, complaints = read_lists(cells.cast(pl.String), found, ".")
        block.complain(None if complaints is None else f"{definition.name}: " + complaints)
        found = None
    block.inputs[definition.name] = cells, found


def _add_label(block: Block, label: str, cells: pl.Series, unit: str) -> None:
    block.labels[label] = cells
    if label == headings.STATION:
        texts = [] if cells.dtype.is_numeric() else [cells.cast(pl.String).drop_nulls()]
        mark = proven_mark(texts) or "."
        block.places = read_places(cells, headings.unit_in(unit), mark, False)


@dataclass(frozen=True)
class FrameSheet:
    """A frame as a sheet of text, so that it is read as a file is. Its headings are row 0."""

    name: str
    table: Any
    decimal: str | None = None
    rows_above = 1
    holds_numbers = True

    @cached_property
    def _cells(self) -> dict[str, pl.Series]:
        given = columns_of(self.table)
        columns = {h: _series(value, h) for h, value in given.items() if _is_sequence(value)}
        size = _common_length(columns)
        single = {
            h: _series([value], h).new_from_index(0, size)
            for h, value in given.items()
            if h not in columns
        }
        return {str(heading): (columns | single)[heading] for heading in given}

    def _as_text(self, cells: pl.Series, is_measured: bool = False) -> pl.Series:
        if not cells.dtype.is_float():
            return cells.cast(pl.String).fill_null("")
        text = cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0").fill_null("")
        if not is_measured:
            return text
        text = text.str.replace(r"^(-?[1-9]\d{0,2}\.\d{3})$", "${1}0")
        return text.str.replace(".", ",", literal=True) if self.decimal == "," else text

    @property
    def heads(self) -> dict[str, Head]:
        rows = zip(
            *(self._as_text(cells.head(HEAD_ROWS)) for cells in self._cells.values()), strict=True
        )
        return {",": [list(self._cells), *map(list, rows)]}

    def blocks(
        self, separator: str, width: int, measured: Collection[int] = ()
    ) -> Iterator[tuple[pl.DataFrame, float]]:
        whole = pl.DataFrame(
            {
                str(at): self._as_text(cells, at in measured)
                for at, cells in enumerate(self._cells.values())
            }
        )
        whole = whole.with_columns(pl.lit("").alias(SURPLUS)).with_row_index(LINE, 2)
        for start in range(0, len(whole), _BLOCK_ROWS):
            yield whole.slice(start, _BLOCK_ROWS), min(1, (start + _BLOCK_ROWS) / len(whole))
