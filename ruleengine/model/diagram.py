"""Puts the rows of one member and combination in order, as the lists that a pack gathers."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from ruleengine import limits
from ruleengine.evaluate.arrays.job import GatheredList
from ruleengine.model.read.blocks import Block, concatenated
from ruleengine.model.read.headings import COMBINATION, MEMBER


def _runs(block: Block) -> tuple[Any, pl.DataFrame]:
    """Where each run of rows with the same labels begins, and those labels as they are compared."""
    labels = pl.DataFrame({n: block.labels[n] for n in (MEMBER, COMBINATION) if n in block.labels})
    changed = labels.select(pl.any_horizontal(pl.all().ne_missing(pl.all().shift()))).to_series()
    starts = np.flatnonzero(np.concatenate([[True], changed.to_numpy()[1:]]))
    heads = labels[starts].select(pl.all().cast(pl.String).fill_null(""))
    folded = (_folded(names) for names in heads if names.name != MEMBER or not block.tells_case)
    return starts, heads.with_columns(folded)


def _folded(names: pl.Series) -> pl.Series:
    """Names that differ only in letter case, or in how an accent is encoded, are one name."""
    distinct = names.unique()
    folded = distinct.str.normalize("NFKC").str.to_lowercase()
    return folded.gather(names.cast(pl.Enum(distinct)).to_physical())


def _in_order_of_appearance(names: pl.DataFrame) -> Any:
    firsts = names.with_row_index().select(pl.col("index").min().over(names.columns))["index"]
    return (np.cumsum(firsts.to_numpy() == np.arange(len(names))) - 1).take(firsts.to_numpy())


class Extents:
    """Where each group of a table begins and ends, so that the table can be cut where none is open."""

    def __init__(self) -> None:
        self._spans: list[pl.DataFrame] = []
        self._rows = 0

    def add(self, block: Block) -> None:
        # Two groups that shared a hash would only stay in one block.
        starts, names = _runs(block)
        stops = np.append(starts[1:], block.size)
        spans = {"key": names.hash_rows(), "start": starts + self._rows, "stop": stops + self._rows}
        self._spans.append(_merged(pl.DataFrame(spans)))
        self._rows += block.size

    def _cuts(self) -> Any:
        spans = _merged(pl.concat(self._spans)).sort("start")
        reached = spans["stop"].cum_max().to_numpy()
        return reached[np.append(spans["start"].to_numpy()[1:], self._rows) == reached]

    def whole_groups(self, blocks: Iterable[Block], least: int) -> Iterator[Block]:
        """The same rows in blocks that split no group, each of `least` rows or more but the last."""
        cuts, done, read = self._cuts(), 0, 0
        waiting: list[Block] = []
        for block in blocks:
            before, read = read, read + block.size
            cut = int(cuts[np.searchsorted(cuts, read, "right") - 1]) if cuts[0] <= read else 0
            if cut > before and cut - done >= least:
                yield concatenated([*waiting, block.sliced(0, cut - before)])
                waiting, done, block = [], cut, block.sliced(cut - before, block.size)
            waiting += [block] * bool(block.size)
        if waiting:
            yield concatenated(waiting)


def _merged(spans: pl.DataFrame) -> pl.DataFrame:
    return spans.group_by("key").agg(pl.col("start").min(), pl.col("stop").max())


class Diagrams:
    """The groups of a block. `order` lists its rows group by group, and along the member in each.

    `lengths` and `marks` place each row, and are NaN throughout a group that lacks one of them.
    """

    def __init__(self, block: Block, lengths: Any = None, marks: Any = None) -> None:
        """The `lengths` and `marks` that are handed in take the place of those of the labels."""
        starts, names = _runs(block)
        repeats = np.diff(starts, append=block.size)
        self.members = _in_order_of_appearance(names.select(MEMBER)).repeat(repeats)
        self.numbers = _in_order_of_appearance(names).repeat(repeats)
        self.sizes = np.bincount(self.numbers)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.order = np.argsort(self.numbers, kind="stable")
        self._place(block, lengths, marks)
        self._sort(np.nan_to_num(np.fmax(self.lengths, self.marks)))

    def greatest(self, values: Any) -> Any:
        """Of each group; NaN if any of its rows is."""
        return np.maximum.reduceat(values[self.order], self.starts)

    def _positions(self) -> Any:
        positions = np.empty(len(self.order), np.intp)
        positions[self.order] = np.arange(len(self.order)) - self.starts.repeat(self.sizes)
        return positions

    def _place(self, block: Block, lengths: Any, marks: Any) -> None:
        places, nowhere = block.places, np.full(block.size, np.nan)
        if lengths is None:
            lengths = places.lengths.to_numpy() if places else nowhere
        if marks is None:
            marks = places.marks.to_numpy() if places else nowhere
            if places and places.nodes.any():
                # The numbers of nodes say nothing of their order, but two rows are the two ends.
                ends = np.where(self.sizes[self.numbers] == 2, self._positions(), np.nan)
                marks = np.where(places.nodes.to_numpy(), ends + 0 * marks, marks)
        has_lengths = ~np.isnan(self.greatest(lengths))
        has_marks = ~np.isnan(self.greatest(marks)) & ~has_lengths
        self.lengths = np.where(has_lengths[self.numbers], lengths, np.nan)
        self.marks = np.where(has_marks[self.numbers], marks, np.nan)

    def _sort(self, along: Any) -> None:
        along, groups = along[self.order], self.numbers[self.order]
        if not ((along[1:] < along[:-1]) & (groups[1:] == groups[:-1])).any():
            return
        runs_backwards = along[self.starts + self.sizes - 1] < along[self.starts]
        ties = np.where(runs_backwards[groups], -self.order, self.order)
        self.order = self.order[np.lexsort((ties, along, groups))]

    @property
    def is_condensed(self) -> Any:
        return self.sizes > limits.GATHERED_ROWS

    @property
    def is_repeated(self) -> Any:
        """Both ends occur twice, so the rows run along the member more than once and are no one diagram."""
        along, last = np.fmax(self.lengths, self.marks)[self.order], self.starts + self.sizes - 1
        second, last_but_one = np.minimum(self.starts + 1, last), np.maximum(last - 1, self.starts)
        is_doubled = (along[self.starts] == along[second]) & (along[last] == along[last_but_one])
        return is_doubled & (along[self.starts] < along[last])

    def station_numbers(self) -> Any:
        return np.where(self.is_condensed[self.numbers], 1, self._positions() + 1)

    def gathered(self, fields: Mapping[str, Any], is_unknown: Any) -> GatheredList:
        """`fields` are by row, and `is_unknown` marks the groups that get no list."""
        pieces = {name: [values[self.order]] for name, values in fields.items()}
        starts, lengths, end = self.starts.copy(), self.sizes.copy(), len(self.order)
        for group in np.flatnonzero(self.is_condensed):
            rows = slice(starts[group], starts[group] + lengths[group])
            for own in pieces.values():
                own.append(_condensed(own[0][rows]))
            starts[group], lengths[group] = end, 2 * limits.CONDENSED_STRETCHES
            end += lengths[group]
        whole = {name: np.concatenate(own) if own[1:] else own[0] for name, own in pieces.items()}
        return GatheredList(starts, np.where(is_unknown, 0, lengths), whole)


def _condensed(values: Any) -> Any:
    """For each stretch its least value and then its greatest, so that positions stay in order."""
    firsts = np.arange(limits.CONDENSED_STRETCHES) * len(values) // limits.CONDENSED_STRETCHES
    extremes = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    return np.column_stack(extremes).ravel()
