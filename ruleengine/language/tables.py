"""Tables, and how a key finds its row. A table never extrapolates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ruleengine.language.numbers import format_value
from ruleengine.language.spelling import Condition, Tokens, filled, matches, tokens_of
from ruleengine.language.statements import KeyMode
from ruleengine.language.types import ChoiceType, NumberType, Type
from ruleengine.language.units import Unit

# A cell is a number in base units, an option, a truth value, a band (low, high] or None.
Row = tuple[Any, ...]
_LARGEST_SIZE = 1e9
# The column that groups the rows of a table of options.
FAMILY = "family"


class OutsideTableError(Exception):
    pass


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    unit: Unit
    mode: KeyMode | None

    @property
    def heading(self) -> str:
        is_numeric = isinstance(self.type, NumberType)
        return f"{self.name} [{self.unit.symbol or '-'}]" if is_numeric else self.name

    def show(self, cell: Any, with_unit: bool = True) -> str:
        if isinstance(cell, tuple):
            return f"{self.show(cell[0], False)}..{self.show(cell[1], with_unit)}"
        value = self.unit.from_base(cell) if isinstance(cell, float) else cell
        return "-" if cell is None else format_value(value, self.unit.symbol * with_unit, 10)


@dataclass(frozen=True)
class Between:
    """A straight line between what two neighbouring values of key number `key` give."""

    key: int
    low: float
    high: float
    at_low: "Between | Row"
    at_high: "Between | Row"


@dataclass(frozen=True)
class MadeRow:
    """A row that needs no listing, since the numbers in its name give its `cells`."""

    name: str
    where: tuple[Condition, ...]
    cells: tuple[str | None, ...]

    def row(self, tokens: Tokens, columns: Sequence[Column]) -> Row | None:
        for fields in matches(self.name, tokens):
            if all(each.holds(fields) for each in self.where) and all(
                0 < float(figure) < _LARGEST_SIZE for figure in fields.values()
            ):
                cells = (
                    column.unit.to_base(Fraction(filled(cell, fields)))
                    if cell and isinstance(column.type, NumberType)
                    else cell
                    for column, cell in zip(columns[1:], self.cells, strict=True)
                )
                return filled(self.name, fields), *cells
        return None


@dataclass(frozen=True)
class Table:
    """Key columns come first, in the order that a lookup gives them."""

    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    made: tuple[MadeRow, ...] = ()

    @cached_property
    def keys(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.mode)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {column.name: position for position, column in enumerate(self.columns)}

    @cached_property
    def _by_first_key(self) -> dict[Any, list[Row]]:
        groups: dict[Any, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row[0], []).append(row)
        return groups

    def with_rows(self, more: Sequence[Row]) -> "Table":
        """A column of options gains those that the new rows bring."""
        rows, columns = (*self.rows, *more), list(self.columns)
        for at, column in enumerate(columns):
            if isinstance(column.type, ChoiceType):
                options = dict.fromkeys(row[at] for row in rows if row[at] is not None)
                columns[at] = replace(column, type=ChoiceType(tuple(options)))
        return replace(self, columns=tuple(columns), rows=rows)

    def written(self, row: Row) -> list[str]:
        """The cells as a clause file has them."""
        return [column.show(cell, False) for column, cell in zip(self.columns, row, strict=True)]

    def candidates(self, first_key: Any) -> Sequence[Row]:
        if self.columns[0].mode != "exact":
            return self.rows
        if not self.made or first_key in self._by_first_key:
            return self._by_first_key.get(first_key, ())
        return [row] if (row := self._made_row(tokens_of(first_key))) else ()

    def made_key(self, tokens: Tokens) -> str | None:
        return row[0] if (row := self._made_row(tokens)) else None

    def _made_row(self, tokens: Tokens) -> Row | None:
        return next(filter(None, (each.row(tokens, self.columns) for each in self.made)), None)

    def find(self, keys: Sequence[Any]) -> Between | Row:
        return self._narrow(self.candidates(keys[0]), keys, 0)

    def _narrow(self, rows: Sequence[Row], keys: Sequence[Any], at: int) -> Between | Row:
        if at == len(keys):
            return rows[0]
        key, column = keys[at], self.columns[at]
        if column.mode == "band":
            found = [row for row in rows if row[at][0] < key <= row[at][1]]
        else:
            found = [row for row in rows if row[at] == key]
        if found:
            return self._narrow(found, keys, at + 1)
        if column.mode == "linear":
            below = [row[at] for row in rows if row[at] < key]
            above = [row[at] for row in rows if row[at] > key]
            if below and above:
                low, high = max(below), min(above)
                at_low = self._narrow([row for row in rows if row[at] == low], keys, at + 1)
                at_high = self._narrow([row for row in rows if row[at] == high], keys, at + 1)
                return Between(at, low, high, at_low, at_high)
        raise OutsideTableError(f"{column.name} = {column.show(key)}")


def read_cell(found: Between | Row, keys: Sequence[Any], position: int) -> Any:
    """The value of one column at what `Table.find` found; None where the table has a gap."""
    if not isinstance(found, Between):
        return found[position]
    low, high = read_cell(found.at_low, keys, position), read_cell(found.at_high, keys, position)
    if low is None or high is None:
        return None
    return low + (keys[found.key] - found.low) / (found.high - found.low) * (high - low)
