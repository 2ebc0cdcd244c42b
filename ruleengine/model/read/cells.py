"""What every kind of sheet offers: its cells as text, a block of rows at a time."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import polars as pl

from ruleengine import limits

HEAD_ROWS = limits.ROWS_ABOVE_HEADINGS + 1
# Beside the columns "0", "1", ...: the number of each row, and any cell beyond the last column.
LINE, SURPLUS = "line", "surplus"
# Stands for a formula whose value the workbook does not hold.
UNCALCULATED = "#UNCALCULATED!"
# As spreadsheets write their errors, in any language.
ERROR_PATTERN = r"^\s*(#[^\s!?]+[!?]|#(N/[ADB]|NV|N\.A\.|GETTING_DATA|#+)|Err:\d+)\s*$"
_BLOCK_ROWS = 100_000
Head = list[list[str]]


class Sheet(Protocol):
    @property
    def rows_above(self) -> int:
        """The count of rows before the one that a message calls row 1."""

    @property
    def holds_numbers(self) -> bool:
        """Whether its cells can be numbers, and not only text that spells them."""

    @property
    def name(self) -> str: ...

    @property
    def heads(self) -> dict[str, Head]:
        """The first rows, under each separator that the sheet might have."""

    def blocks(
        self, separator: str, width: int, measured: Collection[int] = ()
    ) -> Iterator[tuple[pl.DataFrame, float]]:
        """All rows, each block with the share of the sheet that has been read.

        In the `measured` columns a true number such as 1.125 gets a fourth decimal, which shows
        that its point does not group thousands.
        """


def frame_of(rows: Sequence[Sequence[str]], width: int, lines: Sequence[int]) -> pl.DataFrame:
    columns = {str(at): [row[at] if at < len(row) else "" for row in rows] for at in range(width)}
    columns[SURPLUS] = ["".join(row[width:]) for row in rows]
    cells = pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.String))
    return cells.insert_column(0, pl.Series(LINE, lines, dtype=pl.UInt32))


@dataclass(frozen=True)
class StoredSheet:
    """`rows` holds those that are not empty, by their numbers from 1 and in order."""

    name: str
    rows: dict[int, list[Any]]
    rows_above = 0
    holds_numbers = True

    @cached_property
    def heads(self) -> dict[str, Head]:
        lines = range(1, min(HEAD_ROWS + 1, max(self.rows, default=0)) + 1)
        width = max(len(self.rows.get(line, ())) for line in (0, *lines))
        return {"": [list(map(_as_text, self.rows.get(line, [""] * width))) for line in lines]}

    def blocks(
        self, separator: str, width: int, measured: Collection[int] = ()
    ) -> Iterator[tuple[pl.DataFrame, float]]:
        every = list(self.rows)
        writers = [
            _as_measure if at in measured else _as_text
            for at in range(max(map(len, self.rows.values()), default=0))
        ]
        for start in range(0, len(every), _BLOCK_ROWS):
            lines = every[start : start + _BLOCK_ROWS]
            rows = [
                [write(cell) for write, cell in zip(writers, self.rows[line], strict=False)]
                for line in lines
            ]
            yield frame_of(rows, width, lines), (start + len(lines)) / len(every)


def _as_text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _as_measure(cell: Any) -> str:
    text = _as_text(cell)
    has_three_decimals = isinstance(cell, float) and text[-4:-3] == "." and "e" not in text
    return text + "0" if has_three_decimals else text
