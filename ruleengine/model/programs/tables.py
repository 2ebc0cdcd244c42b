"""The named tables of a model file, from the sheets of a workbook or from text."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from ruleengine import limits
from ruleengine.code_pages import likely_code_page
from ruleengine.errors import InputError
from ruleengine.files import likely_encodings
from ruleengine.language.units import Unit, find_unit
from ruleengine.model.read.headings import fold, split_heading
from ruleengine.model.read.sheets import LINE, Sheet

_TITLE = r'^\s*TABLE:\s+"([^"]*)"'


@dataclass
class Table:
    """`cells` gives the column under a heading, if there is one. `units` is by folded heading."""

    name: str
    lines: pl.Series
    cells: Callable[[str], pl.Series | None] = lambda heading: None
    units: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def empty(cls) -> "Table":
        return cls("", pl.Series(LINE, [], pl.UInt32))

    def __len__(self) -> int:
        return len(self.lines)

    def text(self, *headings: str) -> pl.Series:
        """Under the first of the headings that the table has; empty if it has none."""
        found = next((cells for cells in map(self.cells, headings) if cells is not None), None)
        blank = pl.repeat("", len(self), dtype=pl.String, eager=True)
        return blank if found is None else found.fill_null("").str.strip_chars()

    def required(self, heading: str) -> pl.Series:
        if len(self) and self.cells(heading) is None:
            raise InputError(
                f"{self.name} has no column '{heading}'", mend="export it again, whole"
            )
        return self.text(heading)

    def rows(self, *headings: str) -> Iterator[tuple[str, ...]]:
        return zip(*(self.text(heading).to_list() for heading in headings), strict=True)

    def unit(self, heading: str, otherwise: str = "") -> Unit:
        text = self.units.get(fold(heading)) or otherwise
        if not text or (found := find_unit(text)) is None:
            what = f"the unknown unit '{text}'" if text else "no unit"
            raise InputError(f"{self.name}: '{heading}' has {what}", mend="export it in kN and m")
        return found

    def numbers(self, heading: str, unit: str | None = "") -> pl.Series:
        """In base units, and null where empty. `unit` serves if none is stated; None takes bare numbers."""
        text = self.text(heading)
        found = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        is_bad = (text != "") & ~(found.abs() < limits.LARGEST_NUMBER).fill_null(False)
        if is_bad.any():
            place = f"{self.name}, row {self.lines.filter(is_bad)[0]}, column {heading}"
            raise InputError(
                f"{place}: '{text.filter(is_bad)[0]}' is not a number", mend="mend that cell"
            )
        if unit is None or found.null_count() == len(found):
            return found
        return (found * float(self.unit(heading, unit).factor)).round_sig_figs(14)


def title_of(sheet: Sheet) -> str:
    match = re.search(r", sheet '(.*)'$", sheet.name, re.S)
    return match[1] if match else ""


def head_of(sheet: Sheet) -> list[list[str]]:
    return next(iter(sheet.heads.values()))


def sheet_table(sheet: Sheet, heading_row: int = 0, has_units: bool = False) -> Table:
    """A long table may go on beside itself, or below a repetition of its headings."""
    separator, head = next(iter(sheet.heads.items()))
    if len(head) <= heading_row + has_units:
        return Table.empty()
    headings = [split_heading(cell) for cell in head[heading_row]]
    names = [fold(name) for name, _ in headings]
    stated = head[heading_row + 1] if has_units else [unit for _, unit in headings]
    whole = pl.concat(cells for cells, _ in sheet.blocks(separator, len(names)))
    whole = whole.filter(pl.col(LINE) > heading_row + 1 + has_units)
    first = next((name for name in names if name), "")
    starts = [at for at, name in enumerate(names) if name == first]
    parts = []
    for start, stop in zip(starts, [*starts[1:], len(names)], strict=True):
        own = {names[at]: str(at) for at in reversed(range(start, stop)) if names[at]}
        part = whole.select(LINE, **{f"_{name}": pl.col(at) for name, at in own.items()})
        is_heading = pl.col(f"_{first}") == head[heading_row][start]
        parts.append(part.filter(~is_heading & pl.any_horizontal(pl.exclude(LINE) != "")))
    frame = pl.concat(parts, how="diagonal")
    return Table(
        sheet.name,
        frame[LINE],
        lambda heading: frame.get_column(f"_{fold(heading)}", default=None),
        dict(zip(names, stated, strict=False)),
    )


def stacked(tables: Sequence[Table]) -> Table:
    """One table that runs over several sheets."""
    tables = [table for table in tables if len(table)]
    for other in (table for table in tables if table.units != tables[0].units):
        message = f"{other.name} has other columns or units than {tables[0].name}"
        raise InputError(message, mend="export the results in one go")
    if not tables:
        return Table.empty()

    def cells(heading: str) -> pl.Series | None:
        is_there = tables[0].cells(heading) is not None
        return pl.concat([table.text(heading) for table in tables]) if is_there else None

    return Table(tables[0].name, pl.concat([t.lines for t in tables]), cells, tables[0].units)


def is_keyed_text(path: Path) -> bool:
    """Blocks that open with `TABLE:  "NAME"`, and records of `Key=Value`."""
    try:
        with path.open("rb") as file:
            start = file.read(20_000)
    except OSError:
        return False
    text = start.decode(likely_encodings(start)[0], "replace")
    return bool(re.search(_TITLE + r"\s+(\w+=|TABLE:)", text, re.M))


def text_tables(path: Path) -> dict[str, Table]:
    """By their folded titles."""
    if path.stat().st_size > limits.MODEL_TEXT_BYTES:
        message = f"{path} is over the limit of {limits.MODEL_TEXT_BYTES:,} bytes"
        raise InputError(message, mend="export fewer combinations at a time")
    text = _decoded(path.read_bytes())
    if "END TABLE DATA" not in text[-2000:]:
        raise InputError(f"{path} is cut short: it lacks END TABLE DATA", mend="export it again")
    line = pl.col("text")
    lines = pl.Series("text", [text]).str.split("\n")[0].str.strip_chars().alias("text").to_frame()
    goes_on = line.str.ends_with(" _")
    lines = lines.with_row_index(LINE, 1).with_columns(
        record=(~goes_on.shift(fill_value=False)).cum_sum(), text=line.str.strip_suffix(" _")
    )
    records = lines.group_by("record", maintain_order=True).agg(
        pl.col(LINE).first(), line.str.join(" ")
    )
    records = records.with_columns(title=line.str.extract(_TITLE).forward_fill())
    records = records.filter(line.str.contains(r"^\w+=") & pl.col("title").is_not_null())
    return {
        fold(str(title)): _keyed_table(f"{path}, table '{title}'", own)
        for (title,), own in records.partition_by("title", as_dict=True).items()
    }


def _decoded(data: bytes) -> str:
    *strict, last = likely_encodings(data)
    for encoding in strict:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode(likely_code_page([data]).codec if strict else last, "replace")


def _keyed_table(name: str, records: pl.DataFrame) -> Table:
    def cells(key: str) -> pl.Series | None:
        # Whole pairs are skipped, so that text in quotes is never taken for a key.
        pattern = rf'(?i)^(?:\w+=(?:"[^"]*"|[^\s"]*)\s+)*?{re.escape(key)}=("[^"]*"|\S*)'
        found = records["text"].str.extract(pattern).str.strip_chars('"')
        return None if found.null_count() == len(found) else found

    return Table(name, records[LINE], cells)
