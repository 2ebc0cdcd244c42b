"""The table of members, whose inputs are joined to the rows of forces."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from ruleengine.errors import InputError
from ruleengine.language.types import NumberType
from ruleengine.language.units import Unit, base_unit
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.headings import MEMBER, fold
from ruleengine.model.read.reader import TableFile
from ruleengine.rules.model import Definition

_NAME_COLUMNS = ("name", "id", "number", "nome")


class Members:
    """`unread` are the headings of the columns that are no input."""

    file: TableFile | None = None

    def __init__(self, file: TableFile) -> None:
        self.file, self.path, self.unread = file, file.path, list(file.layouts[0].others)
        blocks = list(file.blocks())
        if not blocks:
            raise InputError(f"{file.path} has no rows", mend="give each member a row")
        self._units: dict[str, Unit | None] = {
            name: unit for name, (_, unit) in blocks[0].inputs.items()
        }
        for block in blocks:
            if block.faults is not None:
                raise InputError(block.faults.drop_nulls()[0], mend="mend that cell")
            if {name: unit for name, (_, unit) in block.inputs.items()} != self._units:
                raise InputError(
                    f"the sheets of {file.path} have different units", mend="use one sheet"
                )
        self._inputs = {
            name: pl.concat([b.inputs[name][0] for b in blocks]) for name in self._units
        }
        self._take_names(pl.concat([self._names_in(block) for block in blocks]))

    @classmethod
    def of(
        cls,
        path: Path,
        rows: Mapping[str, Mapping[str, Any]],
        inputs: Mapping[str, Definition],
        unread: Sequence[str] = (),
    ) -> "Members":
        """From what `rows` gives."""
        made = cls.__new__(cls)
        made.path, made.unread, made._inputs, made._units = path, list(unread), {}, {}
        for name in dict.fromkeys(name for row in rows.values() for name in row if name in inputs):
            cells, base = (
                [row.get(name) for row in rows.values()],
                base_unit(inputs[name].unit.dimension),
            )
            is_plain = isinstance(inputs[name].type, NumberType) and not any(
                isinstance(c, str) for c in cells
            )
            texts = [
                f"{c!r} {base.symbol}" if isinstance(c, float) else c if c is None else str(c)
                for c in cells
            ]
            made._inputs[name] = (
                pl.Series(cells, dtype=pl.Float64)
                if is_plain
                else pl.Series(texts, dtype=pl.String)
            )
            made._units[name] = base if is_plain else None
        made._take_names(pl.Series(list(rows), dtype=pl.String))
        return made

    @property
    def input_names(self) -> list[str]:
        return list(self._inputs)

    def rows(self) -> dict[str, dict[str, Any]]:
        """The filled cells of each member, with numbers in base units."""
        columns = {}
        for name, cells in self._inputs.items():
            unit = self._units[name] if cells.dtype.is_numeric() else None
            columns[name] = (cells * float(unit.factor)).round_sig_figs(14) if unit else cells
        lists = {name: cells.to_list() for name, cells in columns.items()}
        return {
            member: {
                name: cells[at] for name, cells in lists.items() if cells[at] not in (None, "")
            }
            for at, member in enumerate(self._names)
        }

    def _take_names(self, names: pl.Series) -> None:
        self._names = names
        # Letter case counts only where it tells two members apart.
        self._ignores_case = self._names.str.to_lowercase().is_unique().all()
        if not self._names.is_unique().all():
            twice = self._names.filter(self._names.is_duplicated())[0]
            raise InputError(f"{self.path} gives the member '{twice}' twice", mend="keep one row")
        self._known = pl.Enum(self._keys(self._names))
        self._used: set[int] = set()

    def _names_in(self, block: Block) -> pl.Series:
        named = (
            cells.str.strip_chars()
            for name, cells in block.others.items()
            if fold(name) in _NAME_COLUMNS
        )
        names = block.labels.get(MEMBER, next(named, None))
        if names is None:
            raise InputError(
                f"{self.path} does not name its members", mend=f"head that column '{MEMBER}'"
            )
        return names

    def _keys(self, names: pl.Series) -> pl.Series:
        return names.str.to_lowercase() if self._ignores_case else names

    def join(self, block: Block) -> Block:
        if MEMBER not in block.labels:
            raise InputError(
                f"{block.sheet} does not name its members", mend=f"head that column '{MEMBER}'"
            )
        for name in self._inputs.keys() & block.inputs.keys():
            raise InputError(
                f"both {block.sheet} and {self.path} give {name}", mend="remove one column"
            )
        block, names = replace(block), block.labels[MEMBER]
        # A member's rows stand together, so its name is looked up once for each run of them.
        is_first = names.ne_missing(names.shift()).scatter(0, True)
        heads = self._keys(names.filter(is_first)).cast(self._known, strict=False).to_physical()
        rows = heads.gather(is_first.cum_sum() - 1)
        if rows.null_count():
            block.complain_where(
                rows.is_null(), "the member '" + names + f"' is not in {self.path}"
            )
        self._used.update(heads.drop_nulls().unique())
        inputs = {
            name: (cells.gather(rows), self._units[name]) for name, cells in self._inputs.items()
        }
        labels = block.labels | {MEMBER: self._names.gather(rows).fill_null(names)}
        return replace(
            block, inputs=inputs | block.inputs, labels=labels, tells_case=not self._ignores_case
        )

    @property
    def without_rows(self) -> list[str]:
        return [name for at, name in enumerate(self._names) if at not in self._used]
