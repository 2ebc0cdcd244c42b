"""Opens a file as sheets, and reads those that are text."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import polars as pl

from ruleengine import limits
from ruleengine.code_pages import CodePage, likely_code_page
from ruleengine.errors import InputError
from ruleengine.files import likely_encodings
from ruleengine.model.read import listing, workbooks
from ruleengine.model.read.cells import HEAD_ROWS, LINE, SURPLUS, Head, Sheet, frame_of

__all__ = ["HEAD_ROWS", "LINE", "SURPLUS", "Head", "Sheet", "code_page_of", "open_sheets"]

_BLOCK_BYTES = 6_000_000
_SAMPLE_BYTES, _SAMPLES = 250_000, 4


def open_sheets(path: Path) -> Sequence[Sheet]:
    try:
        if not path.is_file():
            raise InputError(f"cannot read {path}: there is no such file", mend="check the path")
        with path.open("rb") as file:
            start = file.read(8)
    except OSError as cause:
        raise InputError(f"cannot read {path}: {cause.strerror}", mend="check the path") from None
    if start.startswith(workbooks.SIGNATURES):
        return workbooks.read_workbook(path)
    sheet = _TextSheet(path)
    is_output = any(sign in sheet.start for sign in listing.SIGNS)
    return (is_output and listing.read_listing(sheet.name, sheet.lines())) or [sheet]


def code_page_of(sheet: Sheet) -> CodePage | None:
    """The one that was taken for a text file that is not Unicode."""
    return sheet.code_page if isinstance(sheet, _TextSheet) else None


@dataclass(frozen=True)
class _TextSheet:
    path: Path
    rows_above = 0
    holds_numbers = False

    @property
    def name(self) -> str:
        return str(self.path)

    @cached_property
    def _encodings(self) -> list[str]:
        with self.path.open("rb") as file:
            return likely_encodings(file.read(4096))

    def _pieces(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            while data := file.read(_SAMPLE_BYTES):
                yield data

    @cached_property
    def code_page(self) -> CodePage | None:
        if len(self._encodings) == 1:
            return None
        try:
            for _ in codecs.iterdecode(self._pieces(), self._encodings[0]):
                pass
        except UnicodeDecodeError:
            return likely_code_page(
                islice((p for p in self._pieces() if not p.isascii()), _SAMPLES)
            )
        return None

    def _texts(self, size: int) -> Iterator[tuple[str, float]]:
        """Whole lines, never cut inside a quoted cell."""
        total, rest, page = self.path.stat().st_size or 1, "", self.code_page
        codec, errors = (page.codec, "replace") if page else (self._encodings[0], "strict")
        decoder = codecs.getincrementaldecoder(codec)(errors)
        with self.path.open("rb") as file:
            while True:
                data = file.read(size)
                is_last = not file.peek(1)
                try:
                    text = rest + decoder.decode(data, is_last)
                except UnicodeDecodeError:
                    raise self._not_text() from None
                if "\0" in text:
                    raise self._not_text()
                end = len(text) if is_last else _end_of_whole_lines(text)
                text, rest = text[:end], text[end:]
                if "\r" in text:
                    text = text.replace("\r\n", "\n").replace("\r", "\n")
                if len(rest) > limits.TABLE_LINE_BYTES + 1 or _has_too_long_a_line(text):
                    raise InputError(
                        f"{self.path} has a line of more than {limits.TABLE_LINE_BYTES:,} bytes",
                        mend='see that each row ends its line, and that each " is closed',
                    )
                if text:
                    yield text.removesuffix("\x1a").removesuffix("\n"), file.tell() / total
                if is_last:
                    return

    def lines(self) -> Iterator[str]:
        for text, _ in self._texts(_BLOCK_BYTES):
            yield from text.split("\n")

    @cached_property
    def start(self) -> str:
        return next(self._texts(100_000), ("", 0))[0]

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
        text = self.start
        found = [each for each in "\t;,|" if each in text] or [","]
        # A table of one column may hold decimal commas, which a separator that it lacks leaves whole.
        return {
            separator: self._records(text, separator, HEAD_ROWS + 1)
            for separator in dict.fromkeys(["\t", *found])
        }

    def blocks(
        self, separator: str, width: int, measured: Collection[int] = ()
    ) -> Iterator[tuple[pl.DataFrame, float]]:
        line = 1
        for text, share in self._texts(_BLOCK_BYTES):
            if (regular := _regular_cells(text, separator, width)) is not None:
                block = regular.with_row_index(LINE, line)
            elif '"' in text:
                records = self._records(text, separator)
                self._refuse_swallowed_rows(records, text, separator, line)
                block = frame_of(records, width, range(line, line + len(records)))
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


def _has_too_long_a_line(text: str) -> bool:
    data, start = text.encode(), 0
    while start + limits.TABLE_LINE_BYTES < len(data):
        start = data.rfind(b"\n", start, start + limits.TABLE_LINE_BYTES + 1) + 1
        if not start:
            return True
    return False


def _is_plainly_quoted(text: str, separator: str, width: int) -> bool:
    """Each line has all its cells, and each quote stands at the end of a cell or is doubled in one."""
    between = re.escape(separator) if separator == "|" else separator
    cell = f'(?:"(?:[^"]|"")*"|[^"{between}]*)'
    lines = pl.Series([text]).str.split("\n")[0]
    return bool(lines.str.contains(f"^{cell}(?:{between}{cell}){{{width - 1}}}$").all())


def _regular_cells(text: str, separator: str, width: int) -> pl.DataFrame | None:
    """The quick way, for lines that all have as many cells as the heading."""
    data, names = text.encode(), dict.fromkeys(map(str, range(width)), pl.String)
    lines, quote = data.count(b"\n") + 1, '"' if '"' in text else None
    if width < 2 or not (quote or data.count(separator.encode()) == lines * (width - 1)):
        return None
    try:
        if quote and not _is_plainly_quoted(text, separator, width):
            return None
        cells = pl.read_csv(
            data, has_header=False, separator=separator, quote_char=quote, schema=names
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
