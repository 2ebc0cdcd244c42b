"""The table of members, whose inputs are joined to the rows of forces."""

from dataclasses import replace

import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.headings import MEMBER, fold
from ruleengine.model.read.reader import TableFile

_NAME_COLUMNS = ("name", "id", "number", "nome")


class Members:
    def __init__(self, file: TableFile) -> None:
        self.file = file
        blocks = list(file.blocks())
        if not blocks:
            raise InputError(f"{file.path} has no rows", mend="give each member a row")
        self._units = {name: unit for name, (_, unit) in blocks[0].inputs.items()}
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
        self._names = pl.concat([self._names_in(block) for block in blocks])
        # Letter case counts only where it tells two members apart.
        self._ignores_case = self._names.str.to_lowercase().is_unique().all()
        if not self._names.is_unique().all():
            twice = self._names.filter(self._names.is_duplicated())[0]
            raise InputError(f"{file.path} gives the member '{twice}' twice", mend="keep one row")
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
                f"{self.file.path} does not name its members", mend=f"head that column '{MEMBER}'"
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
                f"both {block.sheet} and {self.file.path} give {name}", mend="remove one column"
            )
        block, names = replace(block), block.labels[MEMBER]
        # A member's rows stand together, so its name is looked up once for each run of them.
        is_first = names.ne_missing(names.shift()).scatter(0, True)
        heads = self._keys(names.filter(is_first)).cast(self._known, strict=False).to_physical()
        rows = heads.gather(is_first.cum_sum() - 1)
        if rows.null_count():
            block.complain_where(
                rows.is_null(), "the member '" + names + f"' is not in {self.file.path}"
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
