"""Lists of numbers in a cell. One that could be read in two ways is refused."""

import re
from collections.abc import Sequence

import polars as pl

from ruleengine import limits
from ruleengine.errors import InputError
from ruleengine.evaluate.arrays.columns import ITEM_SEPARATOR
from ruleengine.language.numbers import parse_quantity
from ruleengine.language.types import ListType, NumberType, Type
from ruleengine.language.units import Unit

_BETWEEN = re.compile(r",?\s+(?=[-+−.]?\d)")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\s\d{3}(?!\d)")


def fits_a_cell(kind: Type) -> bool:
    return isinstance(kind, ListType) and isinstance(kind.item, NumberType)


def read_lists(
    cells: pl.Series, unit: Unit | None, mark: str | None
) -> tuple[pl.Series, pl.Series | None]:
    """Each cell with points, units and one separator; and what is wrong with each, if with any."""
    texts = cells.drop_nulls().unique().to_list()
    tidy, complaints = {}, {}
    for text in texts:
        try:
            tidy[text] = _tidied(text, unit, mark) or None
        except InputError as error:
            complaints[text] = "; ".join(filter(None, [error.message, error.mend]))
    found, wrong = (
        pl.Series([each.get(text) for text in texts] + [None], dtype=pl.String).gather(
            cells.cast(pl.Enum(texts)).to_physical().cast(pl.Int64).fill_null(len(texts))
        )
        for each in (tidy, complaints)
    )
    return found, wrong if complaints else None


def _items(text: str, mark: str | None) -> Sequence[str]:
    if ";" in text:
        return text.removesuffix(";").split(";")
    items = _BETWEEN.split(text)
    if _THOUSANDS.search(text) or (mark != "," and any("," in item for item in items)):
        mend = "put ; between the items, and after a single one"
        raise InputError(f"'{text}' is ambiguous: it may be one number or several", mend=mend)
    return items


def _tidied(text: str, unit: Unit | None, mark: str | None) -> str:
    text, written = text.strip().removeprefix("[").removesuffix("]").strip(), []
    for item in _items(text, mark) if text else ():
        if len(item) > limits.VALUE_CHARACTERS:
            raise InputError(f"an item is longer than {limits.VALUE_CHARACTERS} characters")
        is_decimal_comma = mark == "," and "." not in item
        item = item.replace(",", ".") if is_decimal_comma else item
        number, own = parse_quantity(item, mark != "." and not is_decimal_comma)
        written.append(f"{float(number)!r} {own.symbol or (unit.symbol if unit else '')}".strip())
    return ITEM_SEPARATOR.join(written)
