"""Adds up a table of forces by action into combinations, a few members at a time."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from ruleengine import limits
from ruleengine.combining.actions import Actions
from ruleengine.combining.cases import force_names
from ruleengine.combining.enumeration import Combination
from ruleengine.combining.sums import Recipe, recipes_of
from ruleengine.errors import InputError, suggest
from ruleengine.model.read.blocks import Block, Row, concatenated
from ruleengine.model.read.headings import ACTION, COMBINATION, MEMBER, STATION
from ruleengine.model.read.reader import TableFile
from ruleengine.record.combination import Worked
from ruleengine.rules.model import Scope

_BLOCK_ROWS = 300_000


class CombinedTable:
    """The rows of the members in `exempt` pass as they are."""

    def __init__(
        self,
        table: TableFile,
        actions: Actions,
        combinations: Sequence[Combination],
        scope: Scope,
        exempt: Container[str] = (),
    ) -> None:
        self.actions, self.combinations, self._scope, self._path = (
            actions,
            combinations,
            scope,
            table.path,
        )
        labels = table.layouts[0].labels
        self._label = ACTION if ACTION in labels else COMBINATION
        if self._label not in labels or (ACTION in labels and COMBINATION in labels):
            message = f"the case declares actions, so {table.path} needs a column '{ACTION}' and none of combinations"
            raise InputError(
                message, mend="give the forces of each action, or remove [actions] from the case"
            )
        whole = _whole(table)
        names = whole.labels.get(MEMBER, pl.repeat("", whole.size, eager=True))
        is_exempt = names.is_in([name for name in names.unique() if name in exempt])
        self._exempt, self._rows = (
            whole.taken(mask.arg_true()) for mask in (is_exempt, ~is_exempt)
        )
        self.forces = [name for name in self._rows.inputs if name in force_names(scope)]
        if not self.forces or any(self._rows.inputs[name][1] is None for name in self.forces):
            raise InputError(
                f"{table.path} has no forces to combine",
                mend="head each with its name and its unit",
            )
        self._members, self._places = self._aligned()
        self._values = {
            name: {action: self._column(name).take(rows) for action, rows in self._places.items()}
            for name in self.forces
        }
        self._refuse_varying_inputs()
        self._refuse_unsigned_earthquakes()

    def _column(self, name: str) -> Any:
        return self._rows.inputs[name][0].cast(pl.Float64).to_numpy()

    def _action_numbers(self) -> pl.Series:
        written, known = self._rows.labels[self._label].fill_null(""), list(self.actions.declared)
        numbers = written.str.to_lowercase().cast(
            pl.Enum([name.lower() for name in known]), strict=False
        )
        if numbers.null_count():
            at = int(numbers.is_null().arg_true()[0])
            mend = f"{suggest(written[at], known)} Declare it under [actions], or remove its rows".strip()
            raise InputError(
                f"{self._where(at)}: the action '{written[at]}' is not declared", mend=mend
            )
        return numbers.to_physical().cast(pl.Int32)

    def _where(self, at: int) -> str:
        return str(self._rows.taken([at]).placed(pl.Series([""]))[0]).removesuffix(": ") or str(
            self._path
        )

    def _aligned(self) -> tuple[Any, dict[str, Any]]:
        """The number of the member at each station, and for each action the row that holds its forces there."""
        rows, blank = self._rows, pl.repeat("", self._rows.size, eager=True)
        station = rows.labels.get(STATION, blank).cast(pl.String).fill_null("")
        if rows.places:
            place = rows.places.lengths.round(0).fill_null(rows.places.marks)
            station = (place + 0.0).cast(pl.String).fill_null(station)
        columns = {
            "member": rows.labels.get(MEMBER, blank),
            "station": station,
            "action": self._action_numbers(),
        }
        at, here = pl.col("at"), ["member", "station"]
        # Two rows at one station are the two sides of a load. An action with one row there serves both.
        frame = (
            pl.DataFrame(columns)
            .with_row_index("at")
            .with_columns(
                side=pl.int_range(pl.len()).over(*here, "action"),
                first=at.min().over("member"),
                met=at.min().over(here),
            )
        )
        grid = (
            frame.unique([*here, "side"], keep="first").sort("first", "met", "side").drop("action")
        )
        places = {}
        for number, name in enumerate(self.actions.declared):
            own = frame.filter(pl.col("action") == number).select(*here, "side", own=at)
            found = grid.join(own, [*here, "side"], how="left", maintain_order="left")
            is_sided = STATION in rows.labels
            places[name] = found.select(
                pl.col("own").forward_fill().over(here) if is_sided else "own"
            ).to_series()
            if places[name].null_count():
                raise self._lacking(
                    name, found.filter(places[name].is_null()).row(0, named=True), own
                )
        return grid["first"].rle_id().to_numpy(), {
            name: each.to_numpy() for name, each in places.items()
        }

    def _lacking(self, action: str, gap: dict[str, Any], own: pl.DataFrame) -> InputError:
        member = f"member '{gap['member']}'" if gap["member"] else "the table"
        if gap["member"] not in own["member"]:
            return InputError(
                f"{self._path}: {member} has no row for the action {action}",
                mend="add its rows, with zeros if that is meant",
            )
        message = (
            f"{self._where(gap['at'])}: {member} has no row for the action {action} at this station"
        )
        return InputError(message, mend="export all actions at the same stations")

    def _refuse_varying_inputs(self) -> None:
        first, *others = self._places.values()
        for name, (cells, _) in self._rows.inputs.items():
            for rows in others if name not in self.forces else ():
                if len(differing := cells.gather(rows).ne_missing(cells.gather(first)).arg_true()):
                    where = self._where(int(rows[differing[0]]))
                    message = f"{where}: {name} differs from action to action, and is no force"
                    raise InputError(message, mend="give it in a table of members")

    def _refuse_unsigned_earthquakes(self) -> None:
        """Maxima that are never negative are a spectrum's. Both senses of them all would miss the worst signs."""
        for name, action in self.actions.declared.items():
            if action.nature != "seismic" or action.modal or self._marks is None:
                continue
            values = np.concatenate([own[name] for own in self._values.values()])
            if values.any() and (values >= 0).all() and self._marks[self._places[name]].all():
                message = f"{self._path}: the forces of {name} are maxima without signs"
                raise InputError(message, mend="declare that action with modal = true")

    @cached_property
    def recipes(self) -> dict[str, Recipe]:
        modal = [name for name, each in self.actions.declared.items() if each.modal]
        unsigned = [
            name for name in self.forces if any(self._values[name][each].any() for each in modal)
        ]
        found = {
            recipe.name: recipe
            for combination in self.combinations
            for recipe in recipes_of(self.actions, combination, self._scope, self.forces, unsigned)
        }
        if len(found) > limits.COMBINATIONS:
            message = f"the signs of the modal actions give more than the limit of {limits.COMBINATIONS:,} combinations"
            raise InputError(message, mend="list the combinations yourself")
        return found

    @property
    def headings(self) -> dict[str, str]:
        """The force of the table that each input of the combined rows comes from."""
        return {
            name: force for each in self.recipes.values() for name, (force, _) in each.sums.items()
        }

    def blocks(self, wanted: Container[str] | None = None) -> Iterator[Block]:
        """Each holds whole members. With `wanted`, only those that give one of these inputs."""
        kinds: dict[tuple[str, ...], list[Recipe]] = {}
        for recipe in self.recipes.values():
            kinds.setdefault((*recipe.sums, *recipe.constants), []).append(recipe)
        size = len(self._members)
        for stations in self._stretches(_BLOCK_ROWS // max(map(len, kinds.values()))):
            for names, recipes in kinds.items():
                if wanted is None or any(name in wanted for name in names):
                    yield replace(self._block(stations, recipes), share=stations.stop / size)
        if self._exempt.size and wanted is None:
            yield replace(
                self._exempt,
                labels=self._labels(self._exempt, self._exempt.labels[self._label]),
                others={},
            )

    def _stretches(self, most: int) -> Iterator[slice]:
        start = 0
        while start < len(self._members):
            last = self._members[min(start + max(most, 1), len(self._members)) - 1]
            stop = int(np.searchsorted(self._members, last, "right"))
            yield slice(start, stop)
            start = stop

    def _labels(self, block: Block, names: pl.Series) -> dict[str, pl.Series]:
        labels = block.labels | {COMBINATION: names}
        return {name: labels[name] for name in (MEMBER, COMBINATION, STATION) if name in labels}

    def _block(self, stations: slice, recipes: Sequence[Recipe]) -> Block:
        count = stations.stop - stations.start
        order = np.argsort(np.tile(self._members[stations], len(recipes)), kind="stable")
        which, where = order // count, order % count + stations.start
        block = self._rows.taken(next(iter(self._places.values()))[where])
        values = {
            name: {a: each[stations] for a, each in own.items()}
            for name, own in self._values.items()
        }
        inputs = {name: each for name, each in block.inputs.items() if name not in self.forces}
        for name, (force, _) in recipes[0].sums.items():
            totals = np.concatenate(
                [np.broadcast_to(each.total(name, values), count) for each in recipes]
            )
            inputs[name] = pl.Series(totals[order]).round_sig_figs(12), self._rows.inputs[force][1]
        for name in recipes[0].constants:
            inputs[name] = (
                pl.Series([str(each.constants[name]).lower() for each in recipes]).gather(which),
                None,
            )
        names = pl.Series([each.name for each in recipes]).gather(which)
        is_envelope = np.concatenate(
            [self._envelope(each.combination, stations) for each in recipes]
        )
        return replace(
            block,
            inputs=inputs,
            labels=self._labels(block, names),
            others={},
            envelope=pl.Series(is_envelope[order]),
            origins=where,
        )

    def _envelope(self, combination: Combination, stations: slice) -> Any:
        """Sizes without signs are no diagram, and nor is a sum that holds an envelope."""
        found = np.full(stations.stop - stations.start, bool(combination.unsigned))
        for action in combination.factors if self._marks is not None else ():
            found |= self._marks[self._places[action][stations]]
        return found

    @cached_property
    def _marks(self) -> Any:
        marks = self._rows.envelope
        return marks.to_numpy() if marks is not None and marks.any() else None

    def worked(self, row: Row) -> Worked | None:
        if row.origin is None:
            return None
        units = {name: unit for name in self.forces if (unit := self._rows.inputs[name][1])}
        forces = {
            name: {
                action: units[name].to_base(float(each[row.origin])) for action, each in own.items()
            }
            for name, own in self._values.items()
        }
        return self.recipes[row.labels[COMBINATION]].worked(self._scope, forces)


def _whole(table: TableFile) -> Block:
    blocks: Iterable[Block] = table.blocks()
    if not (blocks := list(blocks)):
        raise InputError(f"{table.path} has headings but no rows")
    whole = concatenated(blocks)
    if whole.faults is not None and len(faults := whole.faults.drop_nulls()):
        raise InputError(faults[0], mend="mend it first: every combination of that member needs it")
    return whole
