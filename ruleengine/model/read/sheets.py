"""The cells of a CSV file or a workbook, as text, a block of rows at a time."""

import codecs
import csv
import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, Protocol

import polars as pl

from ruleengine import limits
from ruleengine.errors import InputError, optional_module
from ruleengine.files import likely_encodings

HEAD_ROWS = 60
# Beside the columns "0", "1", ...: the number of each row, and any cell beyond the last column.
LINE, SURPLUS = "line", "surplus"
_BLOCK_BYTES = 6_000_000
_BLOCK_ROWS = 100_000
Head = list[list[str]]


class Sheet(Protocol):
    @property
    def rows_above(self) -> int:
        """The count of rows before the one that a message calls row 1."""

    @property
    def name(self) -> str: ...

    @property
    def heads(self) -> dict[str, Head]:
        """The first rows, under each separator that the sheet might have."""

    def blocks(self, separator: str, width: int) -> Iterator[tuple[pl.DataFrame, float]]:
        """All rows, each block with the share of the sheet that has been read."""


def open_sheets(path: Path) -> Sequence[Sheet]:
    try:
        if not path.is_file():
            raise InputError(f"cannot read {path}: there is no such file", mend="check the path")
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as cause:
        raise InputError(f"cannot read {path}: {cause.strerror}", mend="check the path") from None
    return (
        _workbook(path)
        if start.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0"))
        else [_TextSheet(path)]
    )


def _frame(rows: Sequence[Sequence[str]], width: int, first_line: int) -> pl.DataFrame:
    columns = {str(at): [row[at] if at < len(row) else "" for row in rows] for at in range(width)}
    columns[SURPLUS] = ["".join(row[width:]) for row in rows]
    return pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String)).with_row_index(
        LINE, first_line
    )


@dataclass(frozen=True)
class _TextSheet:
    path: Path
    rows_above = 0

    @property
    def name(self) -> str:
        return str(self.path)

    def _texts(self, size: int) -> Iterator[tuple[str, float]]:
        """Whole lines, never cut inside a quoted cell."""
        total, rest = self.path.stat().st_size or 1, ""
        with self.path.open("rb") as file:
            encodings = likely_encodings(file.peek(4))
            decoder = codecs.getincrementaldecoder(encodings.pop(0))()
            while True:
                data = file.read(size)
                try:
                    text = rest + decoder.decode(data, not data)
                except UnicodeDecodeError:
                    if not encodings:
                        raise self._not_text() from None
                    decoder, data = (
                        codecs.getincrementaldecoder(encodings.pop(0))("replace"),
                        decoder.getstate()[0] + data,
                    )
                    text = rest + decoder.decode(data)
                if "\0" in text:
                    raise self._not_text()
                end = _end_of_whole_lines(text) if data else len(text)
                text, rest = text[:end], text[end:]
                if "\r" in text:
                    text = text.replace("\r\n", "\n").replace("\r", "\n")
                if len(rest) > limits.TABLE_LINE_BYTES:
                    raise InputError(
                        f"{self.path} has a line of more than {limits.TABLE_LINE_BYTES:,} bytes"
                    )
                if text:
                    yield text.removesuffix("\x1a").removesuffix("\n"), file.tell() / total
                if not data:
                    return

    def _not_text(self) -> InputError:
        return InputError(f"{self.path} is not a text file", mend="save it as CSV or xlsx")

    def _records(self, text: str, separator: str, count: int | None = None) -> list[list[str]]:
        try:
            return list(islice(csv.reader(io.StringIO(text + "\n"), delimiter=separator), count))
        except csv.Error as cause:
            raise InputError(
                f"{self.path} cannot be read: {cause}", mend='look for a " that is not closed'
            ) from None

    @cached_property
    def heads(self) -> dict[str, Head]:
        text = next(self._texts(100_000), ("", 0))[0]
        found = [each for each in "\t;,|" if each in text] or [","]
        # A table of one column may hold decimal commas, which a separator that it lacks leaves whole.
        return {
            separator: self._records(text, separator, HEAD_ROWS)
            for separator in dict.fromkeys(["\t", *found])
        }

    def blocks(self, separator: str, width: int) -> Iterator[tuple[pl.DataFrame, float]]:
        line = 1
        for text, share in self._texts(_BLOCK_BYTES):
            if '"' in text:
                records = self._records(text, separator)
                self._refuse_swallowed_rows(records, text, separator, line)
                block = _frame(records, width, line)
            elif (regular := _regular_cells(text, separator, width)) is not None:
                block = regular.with_row_index(LINE, line)
            else:
                cells = pl.Series([text]).str.split("\n")[0].str.splitn(separator, width + 1)
                block = cells.struct.rename_fields(
                    [*map(str, range(width)), SURPLUS]
                ).struct.unnest()
                surplus = pl.col(SURPLUS).str.replace_all(separator, "", literal=True)
                block = block.with_columns(surplus).fill_null("").with_row_index(LINE, line)
            line += len(block)
            yield block, share

    def _refuse_swallowed_rows(self, records: Head, text: str, separator: str, line: int) -> None:
        """A quote that is never closed would take the rows after it into one cell."""
        for at, record in enumerate(records if len(records) <= text.count("\n") else ()):
            if any("\n" in cell and separator in cell.partition("\n")[2] for cell in record):
                raise InputError(
                    f'{self.path}, row {line + at}: a " is not closed', mend="close or remove it"
                )


def _regular_cells(text: str, separator: str, width: int) -> pl.DataFrame | None:
    """The quick way, for unquoted lines that all have as many cells as the heading."""
    data, names = text.encode(), dict.fromkeys(map(str, range(width)), pl.String)
    lines = data.count(b"\n") + 1
    if width < 2 or data.count(separator.encode()) != lines * (width - 1):
        return None
    try:
        cells = pl.read_csv(
            data, has_header=False, separator=separator, quote_char=None, schema=names
        )
    except pl.exceptions.PolarsError:
        return None
    return (
        cells.fill_null("").with_columns(pl.lit("").alias(SURPLUS)) if len(cells) == lines else None
    )


def _end_of_whole_lines(text: str) -> int:
    end = max(text.rfind("\n"), text.rfind("\r", 0, -1)) + 1
    inside = end
    for _ in range(20):
        if text.count('"', 0, inside) % 2 == 0:
            return inside or end
        inside = text.rfind("\n", 0, max(inside - 1, 0)) + 1
    return end


@dataclass(frozen=True)
class _WorkbookSheet:
    name: str
    rows: list[list[Any]]
    rows_above = 0

    @cached_property
    def heads(self) -> dict[str, Head]:
        return {"": [list(map(_as_text, row)) for row in self.rows[:HEAD_ROWS]]}

    def blocks(self, separator: str, width: int) -> Iterator[tuple[pl.DataFrame, float]]:
        for start in range(0, len(self.rows), _BLOCK_ROWS):
            rows = [list(map(_as_text, row)) for row in self.rows[start : start + _BLOCK_ROWS]]
            yield _frame(rows, width, start + 1), (start + len(rows)) / len(self.rows)


def _as_text(cell: Any) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    # A fourth decimal shows that the point does not group thousands.
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _workbook(path: Path) -> list[Sheet]:
    calamine = optional_module("python_calamine", "excel")
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
                    raise InputError(
                        f"{path} unpacks to more than {limits.WORKBOOK_BYTES:,} bytes",
                        mend="save it as CSV",
                    )
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except (calamine.CalamineError, zipfile.BadZipFile, OSError) as cause:
        raise InputError(
            f"{path} is no workbook that can be read: {cause}", mend="save it again, as xlsx or CSV"
        ) from None
    return [
        _WorkbookSheet(f"{path}, sheet '{name}'", rows) for name, rows in sheets.items() if rows
    ]
