"""Tables that give the two ends of a member: both in one row, or as the actions of the joints."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.cells import LINE, Sheet
from ruleengine.model.read.headings import COMBINATION, MEMBER, STATION

_KEEP_PAIRS = "keep both ends of each member and combination, the start first, and do not sort them"


def one_row_each(cells: pl.DataFrame, far_ends: Mapping[int, int]) -> pl.DataFrame:
    """Each row twice, the second time with the cells of the far end in the place of the near ones."""
    if not far_ends:
        return cells
    far = cells.with_columns(pl.col(str(far)).alias(str(near)) for near, far in far_ends.items())
    return pl.concat([cells, far]).sort(LINE, maintain_order=True)


def names_of_ends(size: int) -> pl.Series:
    return pl.Series(["I", "J"]).gather(np.arange(size) % 2)


def in_pairs(
    blocks: Iterable[tuple[pl.DataFrame, float]], sheet: Sheet
) -> Iterator[tuple[pl.DataFrame, float]]:
    """The same rows, in blocks that part no pair."""
    rest: list[pl.DataFrame] = []
    for block, share in blocks:
        cells = pl.concat([*rest, block])
        rest = [cells.tail(1)] * (len(cells) % 2)
        yield cells.head(len(cells) - len(rest)), share
    if rest:
        place = f"{sheet.name}, row {rest[0][LINE][0] - sheet.rows_above}"
        raise InputError(f"{place}: this end has no other end", mend=_KEEP_PAIRS)


def to_internal_forces(block: Block, actions: Sequence[str], joints: dict[str, str]) -> None:
    """What a joint does to the far end of a member has the opposite sign of what it does to the start.

    `joints` gathers, from block to block, the one at which each member starts.
    """
    _refuse_broken_pairs(block, joints)
    is_start = pl.Series(np.arange(block.size) % 2 == 0)
    for name in actions:
        cells, unit = block.inputs[name]
        if unit is None:
            raise InputError(
                f"{block.sheet}: {name} has no unit", mend="give it in the heading of its column"
            )
        block.inputs[name] = cells.zip_with(is_start, 0.0 - cells), unit


def _refuse_broken_pairs(block: Block, joints: dict[str, str]) -> None:
    """The sign of a row follows from its place, so rows that were sorted or filtered cannot be read."""
    labels = pl.DataFrame(block.labels)
    starts, far = labels.gather_every(2), labels.gather_every(2, 1)
    is_broken = pl.repeat(False, len(starts), eager=True)
    for name in block.labels.keys() & {MEMBER, COMBINATION}:
        is_broken |= starts[name].ne_missing(far[name])
    if STATION in block.labels:
        is_broken |= starts[STATION].eq_missing(far[STATION])
    if {STATION, MEMBER} <= block.labels.keys():
        rows = starts.select(MEMBER, STATION).iter_rows()
        is_broken |= pl.Series([joints.setdefault(member, at) != at for member, at in rows])
    if is_broken.any():
        problem = "this row and the next are not the start and the end of one member"
        places = block.placed(pl.repeat(problem, block.size, eager=True))
        raise InputError(places.gather_every(2).filter(is_broken)[0], mend=_KEEP_PAIRS)
