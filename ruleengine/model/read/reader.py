"""Reads the rows of a table as inputs and labels, a block at a time."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import polars as pl

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.evaluate.arrays.columns import is_zero_if_left_out, needs_unit
from ruleengine.language.types import NumberType, item_type
from ruleengine.language.units import PURE
from ruleengine.model.read import ends
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.cells import ERROR_PATTERN, LINE, SURPLUS, UNCALCULATED, Sheet
from ruleengine.model.read.decimals import proven_mark, read_numbers
from ruleengine.model.read.grouping import grouping_complaints, has_three_decimals
from ruleengine.model.read.headings import (
    COMBINATION,
    MEMBER,
    STATION,
    fold,
    is_action,
    split_heading,
    unit_in,
)
from ruleengine.model.read.layout import Layout, Placed, find_layout
from ruleengine.model.read.list_cells import fits_a_cell, read_lists
from ruleengine.model.read.mapping import ColumnMapping
from ruleengine.model.read.sheets import code_page_of, open_sheets
from ruleengine.model.read.stations import Places, envelope_rows, read_places
from ruleengine.model.read.unread import refuse_numbers
from ruleengine.rules.model import Definition, UsualRange

_PADDED = r"^(-?\d+[.,]\d\d[1-9])0$"


class TableFile:
    """Every sheet of the file that has a column of inputs. `notes` says what a reader should know.

    `sheets` stand in for those of the file, whose path is then only a name.
    """

    def __init__(
        self,
        path: Path,
        inputs: Mapping[str, Definition],
        mapping: ColumnMapping | None = None,
        known: Sequence[ColumnMapping] = (),
        decimal: str | None = None,
        sheets: Sequence[Sheet] = (),
    ) -> None:
        self.path, self._inputs, self._decimal = path, inputs, decimal
        sheets = sheets or open_sheets(path)
        found = [find_layout(sheet, inputs, mapping, known) for sheet in sheets]
        self.layouts = [layout for layout in found if layout]
        if not self.layouts:
            mend = "name each column after an input, as in NAME [unit], or say what they are with --mapping"
            message = f"{path} has no column that is an input"
            most = limits.ROWS_ABOVE_HEADINGS + 1
            if any(len(head) > most for sheet in sheets for head in sheet.heads.values()):
                message += f" in its first {most} rows, which alone are searched for headings"
            raise InputError(message, mend=mend)
        self.code_page = code_page_of(sheets[0])
        self.skipped = [
            sheet.name for sheet, layout in zip(sheets, found, strict=True) if not layout
        ]
        self.notices: dict[str, None] = {}
        first = self.layouts[0]
        for other in self.layouts[1:]:
            if (other.inputs.keys(), other.labels.keys()) != (
                first.inputs.keys(),
                first.labels.keys(),
            ):
                message = f"{other.sheet.name} has other columns than {first.sheet.name}"
                raise InputError(
                    message, mend="save the sheet that is to be checked in a file of its own"
                )

    def blocks(self) -> Iterator[Block]:
        for count, layout in enumerate(self.layouts):
            reader = _SheetReader(layout, self._inputs, self._decimal)
            for cells, share in reader.rows():
                if len(cells):
                    block = reader.read(cells)
                    block.share = (count + share) / len(self.layouts)
                    self.notices |= dict.fromkeys(_notices(layout.mapping, block))
                    yield block


def _notices(mapping: ColumnMapping, block: Block) -> Iterator[str]:
    others = {fold(name): cells for name, cells in block.others.items()}
    for notice in (each for each in mapping.notice if fold(each.column) in others):
        if set(map(fold, notice.values)) & set(map(fold, others[fold(notice.column)].unique())):
            yield notice.text


class _SheetReader:
    def __init__(
        self, layout: Layout, inputs: Mapping[str, Definition], decimal: str | None
    ) -> None:
        self._layout, self._inputs = layout, inputs
        self._mark, self._is_stated = decimal, decimal is not None
        self._station_mark: str | None = None
        self._rows_read = 0
        self._start_joints: dict[str, str] = {}
        self._above: dict[str, str | None] = {}
        self._numeric = {
            name: at
            for name, at in layout.inputs.items()
            if isinstance(inputs[name].type, NumberType)
        }

    def rows(self) -> Iterator[tuple[pl.DataFrame, float]]:
        """Blocks of the rows of data, one for each place along a member."""
        layout = self._layout
        measured = {
            at
            for name, placed in (layout.labels | layout.inputs).items()
            if name == STATION
            or (
                name in layout.inputs and isinstance(item_type(self._inputs[name].type), NumberType)
            )
            for at in (*placed.positions, placed.far_end)
            if at is not None
        }
        blocks = (
            (self.rows_of_data(cells), share)
            for cells, share in layout.sheet.blocks(layout.separator, len(layout.top[0]), measured)
        )
        if layout.mapping.end_actions:
            yield from ends.in_pairs(blocks, layout.sheet)
            return
        for cells, share in blocks:
            yield ends.one_row_each(cells, layout.far_ends), share

    def rows_of_data(self, cells: pl.DataFrame) -> pl.DataFrame:
        """Without the heading, its repetitions, and empty rows."""
        layout, every = self._layout, pl.exclude(LINE)
        probe = pl.col(str(next(iter((self._numeric or layout.inputs).values())).positions[0]))
        is_odd = ~probe.str.contains(r"^\s*[-+−]?\d")
        odd = cells.filter(is_odd & (pl.col(LINE) > layout.last_line)).with_columns(
            every.str.strip_chars()
        )
        is_repeat = [
            pl.all_horizontal(
                pl.col(str(at)) == cell.strip() for at, cell in enumerate(row[: len(layout.top[0])])
            )
            for row in layout.top
        ]
        dropped = odd.filter(pl.any_horizontal(pl.all_horizontal(every == ""), *is_repeat))[LINE]
        self._refuse_other_headings(odd.filter(~pl.col(LINE).is_in(dropped.to_list())))
        return cells.filter(
            (pl.col(LINE) > layout.last_line) & ~pl.col(LINE).is_in(dropped.to_list())
        )

    def _refuse_other_headings(self, odd: pl.DataFrame) -> None:
        """Rows below a second heading may be in other units, or in another order."""
        names = {fold(split_heading(placed.heading)[0]) for placed in self._numeric.values()}
        for column in (str(placed.positions[0]) for placed in self._numeric.values()):
            for line, cell in (
                odd.select(LINE, column)
                .unique(column, keep="first", maintain_order=True)
                .head(1000)
                .rows()
            ):
                if unit_in(cell) or fold(split_heading(cell)[0]) in names:
                    message = f"{self._layout.sheet.name}, row {line}: another heading begins here, with '{cell}'"
                    raise InputError(message, mend="give each table a sheet or a file of its own")

    def read(self, cells: pl.DataFrame) -> Block:
        layout = self._layout
        block = Block(
            len(cells), {}, sheet=layout.sheet.name, lines=cells[LINE] - layout.sheet.rows_above
        )
        refuse_numbers(layout.sheet, cells, layout.unread, layout.top[0], self._rows_read)
        self._rows_read += len(cells)
        unheaded = [
            str(at)
            for at, cell in enumerate(layout.top[0])
            if not cell.strip() and at > max(layout.inputs[n].positions[0] for n in layout.inputs)
        ]
        beyond = cells.select(pl.concat_str(SURPLUS, *unheaded).str.strip_chars() != "").to_series()
        block.complain_where(
            beyond, "it has more cells than headings; is a decimal comma taken as a separator?"
        )
        self._complain_of_errors(cells, block)
        block.labels = {
            name: self._text(name, placed, cells) for name, placed in layout.labels.items()
        }
        block.others = {heading: cells[str(at)] for heading, at in layout.others.items()}
        for name in (name for name in (MEMBER, COMBINATION) if name in block.labels):
            block.complain_where(
                block.labels[name].is_null(), f"the {name} is empty", layout.labels[name].heading
            )
        self._mark = self._mark or self._proven_mark(cells, block)
        for name, placed in layout.inputs.items():
            if fits_a_cell(self._inputs[name].type):
                block.inputs[name] = self._lists(name, placed, cells, block), None
            else:
                block.inputs[name] = self._input(name, placed, cells, block), placed.unit
        if STATION in block.labels:
            block.places = self._places(block.labels[STATION], layout.labels[STATION])
            if layout.sheet.holds_numbers:
                block.labels[STATION] = block.labels[STATION].str.replace(_PADDED, "${1}")
        if layout.mapping.end_actions:
            actions = [name for name in layout.inputs if is_action(self._inputs[name])]
            ends.to_internal_forces(block, actions, self._start_joints)
        block.envelope = envelope_rows(
            block.size, block.labels, block.others, layout.mapping.envelope
        )
        return block

    def _complain_of_errors(self, cells: pl.DataFrame, block: Block) -> None:
        """An error in a cell that is read as a number shows by itself, as no number."""
        layout = self._layout
        for name, placed in (layout.labels | layout.inputs).items():
            for own in (cells[str(at)] for at in placed.positions):
                if name in self._numeric and not layout.sheet.holds_numbers:
                    continue
                if own.str.starts_with("#").any() or own.str.starts_with("Err:").any():
                    advice = "the formula has no stored value; calculate the workbook and save it"
                    block.complain_where(own == UNCALCULATED, advice, placed.heading)
                    complaint = "the cell holds the error " + own
                    block.complain_where(own.str.contains(ERROR_PATTERN), complaint, placed.heading)

    def _proven_mark(self, cells: pl.DataFrame, block: Block) -> str | None:
        """Stations are heard too, but a bare 2.1 may be a name, and proves no point."""
        numeric = [cells[str(placed.positions[0])] for placed in self._numeric.values()]
        mark = proven_mark([each.head(5000) for each in numeric]) or proven_mark(numeric)
        if STATION not in block.labels or mark == "":
            return mark
        own = proven_mark([block.labels[STATION].drop_nulls().head(5000)])
        if mark:
            return mark if own in (None, mark) else ""
        return own if own != "." or self._layout.labels[STATION].unit else None

    @property
    def _likely_mark(self) -> str | None:
        """Where commas separate the cells, a point is the decimal mark unless other cells say not."""
        return "." if self._mark is None and self._layout.separator == "," else self._mark

    def _places(self, cells: pl.Series, placed: Placed) -> Places:
        self._station_mark = self._mark or self._station_mark or proven_mark([cells.drop_nulls()])
        mark = self._station_mark or self._likely_mark
        return read_places(cells, placed.unit, mark, self._is_stated, placed.rule.names_nodes)

    def _lists(self, name: str, placed: Placed, cells: pl.DataFrame, block: Block) -> pl.Series:
        found, complaints = read_lists(
            self._text(name, placed, cells), placed.unit, self._likely_mark
        )
        block.complain(complaints, placed.heading)
        return found

    def _text(self, name: str, placed: Placed, cells: pl.DataFrame) -> pl.Series:
        if not placed.positions:
            return ends.names_of_ends(len(cells))
        rule, parts = placed.rule, [pl.col(str(at)) for at in placed.positions]
        if rule.split:
            parts = [
                part.str.split(rule.split).list.get(rule.part - (rule.part > 0), null_on_oob=True)
                for part in parts
            ]
        found = cells.select(
            pl.coalesce(part.str.strip_chars().replace("", None) for part in parts)
        ).to_series()
        if rule.fill_down:
            found = found.fill_null(strategy="forward")
            found = found.fill_null(above) if (above := self._above.get(name)) else found
            self._above[name] = found[-1]
        return found

    def _may_group_thousands(self, usual: UsualRange) -> bool:
        """A proven point settles it for an action, of which any trace is plausible, but not for a size."""
        return not (self._is_stated or (self._mark and usual.may_be_zero))

    def _writes_three_decimals(self, cells: pl.DataFrame) -> bool:
        numeric = (cells[str(placed.positions[0])] for placed in self._numeric.values())
        return any(map(has_three_decimals, numeric))

    def _input(self, name: str, placed: Placed, cells: pl.DataFrame, block: Block) -> pl.Series:
        definition = self._inputs[name]
        if name not in self._numeric:
            return self._text(name, placed, cells)
        own = cells[str(placed.positions[0])]
        numbers, complaints = read_numbers(own, self._likely_mark, self._is_stated)
        if placed.unit is None and definition.unit.dimension != PURE:
            if numbers.null_count() < len(numbers) or placed.rule.sign < 0:
                error = needs_unit(definition, placed.heading)
                raise InputError(f"{block.sheet}: {error.message}", mend=error.mend)
            return self._text(name, placed, cells)
        block.complain(complaints, placed.heading)
        if definition.usual and self._may_group_thousands(definition.usual):
            doubts = grouping_complaints(own, numbers, placed.unit, definition.usual)
            if doubts is not None and not self._writes_three_decimals(cells):
                block.complain(doubts, placed.heading)
        if is_zero_if_left_out(definition):
            block.complain_where(
                numbers.is_null(), "the cell is empty; write 0 if that is meant", placed.heading
            )
        return numbers if placed.rule.sign > 0 else 0.0 - numbers
