"""Table lookups on arrays. Rows whose keys lead to one place share one search of the table."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ruleengine.evaluate.arrays.frames import Code, Compiler, Frame, Variables
from ruleengine.evaluate.arrays.operations import gravest
from ruleengine.evaluate.arrays.problems import Codes, earliest, only_where
from ruleengine.evaluate.arrays.values import Values, truth
from ruleengine.language.tables import Between, OutsideTableError, Table, read_cell
from ruleengine.language.types import BOOLEAN, ChoiceType


class Lookup:
    def __init__(
        self, compiler: Compiler, table: Table, column: str, keys: Sequence[Code], outside: Codes
    ) -> None:
        self._compiler, self._table, self._keys, self._outside = compiler, table, keys, outside
        self._position = table.positions[column]
        found = table.columns[self._position].type
        self._type = (
            np.int32
            if isinstance(found, ChoiceType)
            else np.bool_
            if found == BOOLEAN
            else np.float64
        )
        self._edges = [
            np.unique([self._encoded(row[at]) for row in table.rows]) for at in range(len(keys))
        ]
        self._options = {
            compiler.option(cell): cell
            for row in table.rows
            for cell in row[: len(keys)]
            if isinstance(cell, str)
        }

    def _encoded(self, cell: Any) -> Any:
        return self._compiler.option(cell) if isinstance(cell, str) else cell

    def __call__(self, frame: Frame, variables: Variables) -> Values:
        run = frame.run
        level, keys = run.aligned(*(code(frame, variables) for code in self._keys))
        before = gravest(run, keys)
        if any(key.data is None for key in keys):
            return before
        is_scalar = not any(key.data.ndim for key in keys)
        data, is_outside = self._read(
            np.broadcast_arrays(*(np.atleast_1d(key.data) for key in keys))
        )
        if is_scalar:
            data, is_outside = data[0], is_outside[0]
        problem = earliest(before.problem, only_where(is_outside, self._outside))
        return (truth if self._type is np.bool_ else Values)(data, level, problem)

    def _read(self, keys: Sequence[Any]) -> tuple[Any, Any]:
        place = np.zeros(len(keys[0]), np.int64)
        for key, edges in zip(keys, self._edges, strict=True):
            # Even between two edges, and odd on one.
            slot = np.searchsorted(edges, key, "left") + np.searchsorted(edges, key, "right")
            # A table that makes rows has one key, and each name off its edges is a row of its own.
            place = key if self._table.made else place * (2 * len(edges) + 1) + slot
            _, firsts, place = np.unique(place, return_index=True, return_inverse=True)
        found = [self._find([key[first] for key in keys]) for first in firsts]
        cells = [
            None if row is None else read_cell(row, [0.0] * len(keys), self._position)
            for row in found
        ]
        data: Any = np.array([self._encoded(cell or 0) for cell in cells], self._type)[place]
        for at, row in enumerate(found):
            if isinstance(row, Between) and cells[at] is not None:
                there = place == at
                data[there] = read_cell(row, [key[there] for key in keys], self._position)
        return data, np.array([cell is None for cell in cells])[place]

    def _option(self, number: Any) -> str:
        if number not in self._options and self._table.made:
            self._options[number] = self._compiler.option_named(int(number))
        return self._options.get(number, "")

    def _find(self, keys: Sequence[Any]) -> Any:
        plain = [self._option(key) if key.dtype.kind == "i" else key.item() for key in keys]
        try:
            return self._table.find(plain)
        except OutsideTableError:
            return None
