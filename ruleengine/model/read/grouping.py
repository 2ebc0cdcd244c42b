"""Finds the cells, such as 6.000 under a heading in mm, whose point plainly groups thousands."""

import polars as pl

from ruleengine.language.units import Unit
from ruleengine.rules.model import UsualRange

_COULD_BE_THOUSANDS = r"^\s*[+−–-]?[1-9]\d{0,2}\.\d{3}\s*$"
# Only a program that writes three decimals to every number leaves such a cell.
_THREE_DECIMALS = r"^\s*[+−–-]?(0|\d{4,})\.\d{3}\s*$"


def has_three_decimals(cells: pl.Series) -> bool:
    return bool(cells.str.contains(_THREE_DECIMALS).any())


def grouping_complaints(
    cells: pl.Series, numbers: pl.Series, unit: Unit | None, usual: UsualRange
) -> pl.Series | None:
    factor = float(unit.factor) if unit else 1.0
    is_grouped = pl.Series(usual.suggests_thousands(numbers.to_numpy() * factor))
    if not is_grouped.any():
        return None
    is_grouped &= cells.str.contains(_COULD_BE_THOUSANDS)
    doubt = (
        "' is ambiguous: the point may group thousands; remove it, or state the mark with --decimal"
    )
    return pl.select(pl.when(is_grouped).then(pl.lit("'") + cells + doubt)).to_series()
