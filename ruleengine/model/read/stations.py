"""What the labels of a row say of its place along the member, and whether it is part of an envelope."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from ruleengine.errors import InputError
from ruleengine.evaluate.values import TRUTH_WORDS
from ruleengine.language.numbers import parse_quantity
from ruleengine.language.units import Unit, unit
from ruleengine.model.read.decimals import read_numbers
from ruleengine.model.read.headings import COMBINATION, ENVELOPE, fold
from ruleengine.model.read.mapping import Cells

_LENGTH = unit("mm").dimension
_ENVELOPE_NAME = (
    r"ENV|(?i:envelop|inviluppo|(^|[^a-z])env([^a-z]|$)|(^|[^a-z])(max|min)\W*$|\(all\))"
)
_EXTREME = r"(?i)^\s*(max|min)(imum)?\s*$"
_STEP_HEADINGS = ("steptype", "step", "extreme", "maxmin")
_NO = ("", "0", "0.0", "-", *(word for word, truth in TRUTH_WORDS.items() if not truth))


@dataclass(frozen=True)
class Places:
    """Of each row: a length in base units, a bare number, or neither. `nodes` marks numbers of nodes."""

    lengths: pl.Series
    marks: pl.Series
    nodes: pl.Series

    def frame(self) -> pl.DataFrame:
        return pl.DataFrame({"lengths": self.lengths, "marks": self.marks, "nodes": self.nodes})

    @classmethod
    def of(cls, frame: pl.DataFrame) -> "Places":
        return cls(*frame.get_columns())


def read_places(
    cells: pl.Series,
    stated: Unit | None,
    mark: str | None,
    is_stated: bool,
    names_nodes: bool = False,
) -> Places:
    """A cell that cannot be read has no place, which is never an error."""
    nothing = pl.repeat(None, len(cells), dtype=pl.Float64, eager=True)
    if cells.dtype.is_numeric():
        numbers, lengths, marks = cells.cast(pl.Float64), nothing, nothing
    else:
        cells = cells.cast(pl.String).fill_null("")
        numbers = read_numbers(cells, mark, is_stated)[0]
        lengths, marks = _written_places(cells, numbers, mark) or (nothing, nothing)
    has_length = stated is not None and stated.dimension == _LENGTH
    if stated and has_length:
        lengths = (numbers * float(stated.factor)).round_sig_figs(15).fill_null(lengths)
    else:
        marks = numbers.fill_null(marks)
    nodes = pl.repeat(names_nodes and not has_length, len(cells), eager=True)
    return Places(_finite(lengths), _finite(marks), nodes)


def _finite(numbers: pl.Series) -> pl.Series:
    return numbers.set((numbers.abs() < 1e30).fill_null(True).not_(), None)


def _written_places(
    cells: pl.Series, numbers: pl.Series, mark: str | None
) -> tuple[pl.Series, pl.Series] | None:
    """Of cells that are no bare number: lengths with their unit, and ends or fractions of the member."""
    texts = cells.filter(numbers.is_null()).unique().to_list()
    if not texts:
        return None
    lengths, marks = (
        cells.replace_strict(texts, found, default=None, return_dtype=pl.Float64)
        for found in ([_length(text, mark) for text in texts], [_fraction(text) for text in texts])
    )
    return lengths, marks


def _length(text: str, mark: str | None) -> float | None:
    try:
        number, own = parse_quantity(
            text.replace(",", ".") if mark == "," and "." not in text else text,
            mark == "," and "." in text,
        )
    except InputError:
        return None
    return float(number * own.factor) if own.dimension == _LENGTH else None


def _fraction(text: str) -> float | None:
    end, (top, _, bottom) = text.partition("[")[0].strip().upper(), text.partition("/")
    if end in ("I", "J"):
        return float(end == "J")
    is_fraction = top.isdecimal() and bottom.isdecimal() and len(text) < 8
    return int(top) / int(bottom) if is_fraction and 0 <= int(top) <= int(bottom) != 0 else None


def envelope_rows(
    size: int,
    labels: Mapping[str, pl.Series],
    others: Mapping[str, pl.Series],
    stated: Sequence[Cells] = (),
) -> pl.Series:
    found = pl.Series(np.zeros(size, bool))
    for cells, wanted in _envelope_cells(labels, others, stated):
        if len(wanted):
            found |= cells.is_in(wanted.to_list()).fill_null(False)
    return found


def _envelope_cells(
    labels: Mapping[str, pl.Series], others: Mapping[str, pl.Series], stated: Sequence[Cells]
) -> Iterator[tuple[pl.Series, pl.Series]]:
    """Columns, each with those of its distinct cells that mark an envelope."""
    if COMBINATION in labels:
        names = (cells := labels[COMBINATION].cast(pl.String)).unique()
        yield cells, names.filter(names.str.contains(_ENVELOPE_NAME))
    for heading, cells in others.items():
        name = fold(str(heading))
        if name != ENVELOPE and cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
            continue
        texts = (cells := cells.cast(pl.String)).unique().drop_nulls()
        plain = texts.str.strip_chars().str.to_lowercase()
        listed = [v.lower() for each in stated if fold(each.column) == name for v in each.values]
        marked = plain.is_in(listed) | plain.str.contains(_EXTREME)
        if name in _STEP_HEADINGS:
            marked |= plain.str.contains(r"\b(max|min)")
        yield cells, texts.filter(~plain.is_in(_NO) if name == ENVELOPE else marked)
