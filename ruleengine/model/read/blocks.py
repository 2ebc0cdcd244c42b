"""Rows of a table, as they pass from one step to the next."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl

from ruleengine.evaluate.arrays.job import Groups
from ruleengine.language.units import Unit
from ruleengine.model.read.stations import Places


@dataclass(frozen=True)
class Row:
    """`lists` holds the fields of each list that was gathered for it, in base units."""

    inputs: dict[str, tuple[Any, Unit | None]]
    labels: dict[str, str]
    lists: dict[str, dict[str, Any]] = field(default_factory=dict)
    origin: int | None = None


@dataclass
class Block:
    """Rows of inputs. `sheet`, `lines` and `faults` say where each row stands and what is wrong with it.

    `tells_case` says that members whose names differ only in letter case are different members.
    Of rows that were combined, `origins` numbers the stations that they came from.
    """

    size: int
    inputs: dict[str, tuple[pl.Series, Unit | None]]
    labels: dict[str, pl.Series] = field(default_factory=dict)
    others: dict[str, pl.Series] = field(default_factory=dict)
    faults: pl.Series | None = None
    sheet: str | pl.Series = ""
    lines: pl.Series | None = None
    share: float = 1
    places: Places | None = None
    envelope: pl.Series | None = None
    tells_case: bool = False
    groups: Groups | None = None
    origins: Any = None

    def row(self, at: int) -> Row:
        return next(self.rows([at]))

    def rows(self, places: list[int]) -> Iterator[Row]:
        inputs = {
            n: (cells.gather(places).to_list(), unit) for n, (cells, unit) in self.inputs.items()
        }
        labels = {name: cells.gather(places).to_list() for name, cells in self.labels.items()}
        for count, at in enumerate(places):
            yield Row(
                {name: (cells[count], unit) for name, (cells, unit) in inputs.items()},
                {
                    name: str(cells[count])
                    for name, cells in labels.items()
                    if cells[count] is not None
                },
                self._lists_of(at),
                None if self.origins is None else int(self.origins[at]),
            )

    def _lists_of(self, at: int) -> dict[str, dict[str, Any]]:
        if self.groups is None:
            return {}
        group, lists = self.groups.numbers[at], self.groups.lists
        return {name: each.of_group(group) for name, each in lists.items() if each.lengths[group]}

    def placed(self, complaints: pl.Series, column: str = "") -> pl.Series:
        if self.lines is None:
            return complaints
        line = ", row " + self.lines.cast(pl.String) + f"{column and f', column {column}'}: "
        return self.sheet + line + complaints

    def complain(self, complaints: pl.Series | None, column: str = "") -> None:
        if complaints is not None and complaints.null_count() < self.size:
            found = self.placed(complaints, column)
            self.faults = found if self.faults is None else self.faults.fill_null(found)

    def complain_where(self, mask: pl.Series, complaint: str | pl.Series, column: str = "") -> None:
        if mask.any():
            self.complain(pl.select(pl.when(mask).then(pl.lit(complaint))).to_series(), column)

    def sliced(self, start: int, stop: int) -> "Block":
        return self.taken(slice(start, stop))

    def taken(self, rows: Any) -> "Block":
        """A slice, or rows by their numbers."""
        return replace(
            self,
            size=rows.stop - rows.start if isinstance(rows, slice) else len(rows),
            inputs={name: (cells[rows], unit) for name, (cells, unit) in self.inputs.items()},
            labels={name: cells[rows] for name, cells in self.labels.items()},
            others={name: cells[rows] for name, cells in self.others.items()},
            faults=None if self.faults is None else self.faults[rows],
            sheet=self.sheet if isinstance(self.sheet, str) else self.sheet[rows],
            lines=None if self.lines is None else self.lines[rows],
            places=self.places and Places.of(self.places.frame()[rows]),
            envelope=None if self.envelope is None else self.envelope[rows],
        )


def concatenated(blocks: Sequence[Block]) -> Block:
    """Blocks with the same inputs and labels, as one. They may come from sheets in different units."""
    first = blocks[0]
    if len(blocks) == 1:
        return first

    def whole(part: Callable[[Block], pl.Series | None]) -> pl.Series | None:
        parts = list(map(part, blocks))
        if all(each is None for each in parts):
            return None
        blanks = (pl.repeat(None, block.size, dtype=pl.String, eager=True) for block in blocks)
        return pl.concat([b if p is None else p for p, b in zip(parts, blanks, strict=True)])

    def each_of(part: Callable[[Block], Mapping[str, pl.Series]]) -> dict[str, Any]:
        names = dict.fromkeys(name for block in blocks for name in part(block))
        return {name: whole(lambda block, name=name: part(block).get(name)) for name in names}  # type: ignore[misc]

    sheets = [block.sheet for block in blocks]
    is_one_sheet = all(isinstance(each, str) for each in sheets) and len(set(sheets)) == 1
    return replace(
        first,
        size=sum(block.size for block in blocks),
        inputs={name: _in_one_unit([b.inputs[name] for b in blocks]) for name in first.inputs},
        labels=each_of(lambda block: block.labels),
        others=each_of(lambda block: block.others),
        faults=whole(lambda block: block.faults),
        sheet=first.sheet if is_one_sheet else pl.concat(list(map(_sheet_of_rows, blocks))),
        lines=whole(lambda block: block.lines),
        share=blocks[-1].share,
        places=first.places and Places.of(pl.concat(b.places.frame() for b in blocks if b.places)),
        envelope=whole(lambda block: block.envelope),
    )


def _sheet_of_rows(block: Block) -> pl.Series:
    sheet = block.sheet
    return pl.repeat(sheet, block.size, eager=True) if isinstance(sheet, str) else sheet


def _in_one_unit(parts: Sequence[tuple[pl.Series, Unit | None]]) -> tuple[pl.Series, Unit | None]:
    wanted = parts[0][1]
    if all(unit == wanted and cells.dtype == parts[0][0].dtype for cells, unit in parts):
        return pl.concat([cells for cells, _ in parts]), wanted
    if wanted and all(unit and cells.dtype.is_numeric() for cells, unit in parts):
        scaled = (cells * float(unit.factor / wanted.factor) for cells, unit in parts if unit)
        return pl.concat([cells.round_sig_figs(15) for cells in scaled]), wanted
    return pl.concat([c.cast(pl.String) + (f" {u.symbol}" if u else "") for c, u in parts]), None
