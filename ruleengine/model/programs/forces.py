"""The forces of a model file as a table of their own: the combinations that count, member by member."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

import polars as pl

from ruleengine.errors import InputError
from ruleengine.model.programs.description import Description
from ruleengine.model.programs.structure import Results
from ruleengine.model.read.headings import COMBINATION, ENVELOPE, MEMBER, STATION
from ruleengine.model.read.mapping import ColumnMapping, MappedColumn
from ruleengine.model.read.sheets import LINE, SURPLUS, Head

_BLOCK_ROWS = 250_000
# As shares of an element's length: the rounding of a station, and the most that an end zone takes.
_ROUNDING, _END_ZONE = 0.02, 0.35
TURNED = " ↕"
_LEFT_OUT = {
    "service": "Service combinations, which were left out",
    "load case": "Load cases, which are no combinations and were left out",
}
_COMBINED = "Combinations of the model, which were left out since the case declares its actions"
_NOT_SELECTED = "Left out by --combinations"
_TAKEN = {
    "service": "Service combinations that were checked for strength",
    "load case": "Load cases that were checked as they stand, without partial factors",
    "unstated": "Combinations of no stated limit state, which were checked for strength",
}


def selected(
    results: Results, patterns: Sequence[str], description: Description, by_action: bool = False
) -> tuple[pl.DataFrame, dict[str, list[str]]]:
    """The rows to check, each with its place `at` in the table; and what was left out, by the reason."""

    def matches(name: str, wanted: Sequence[str]) -> bool:
        folded = name.casefold()
        return any(
            folded == each.casefold() or fnmatchcase(folded, each.casefold()) for each in wanted
        )

    loadings = results.rows.select("loading", "use").unique(maintain_order=True)
    for pattern in (p for p in patterns if not any(matches(n, [p]) for n in loadings["loading"])):
        some = ", ".join(loadings["loading"].head(8))
        raise InputError(
            f"no combination matches '{pattern}'", mend=some and f"the model has {some}"
        )
    remarks: dict[str, list[str]] = {}
    left_out = (
        dict.fromkeys(("strength", "service", "unstated"), _COMBINED) if by_action else _LEFT_OUT
    )
    taken = []
    for name, use in loadings.rows():
        use = "service" if use == "unstated" and matches(name, description.service_names) else use
        taken.append(matches(name, patterns) if patterns else use not in left_out)
        remark = _TAKEN.get(use) if taken[-1] else _NOT_SELECTED if patterns else left_out[use]
        if remark and not (by_action and taken[-1]):
            remarks.setdefault(remark, []).append(name)
    kept = loadings.filter(pl.Series(taken, dtype=pl.Boolean))
    return results.rows.with_row_index("at").join(kept, ["loading", "use"], how="semi"), remarks


def uncovered(
    results: Results, rows: pl.DataFrame, lengths: Mapping[str, float], varying: Sequence[str]
) -> set[str]:
    """The elements whose stations fall short of an end, or go past it. `varying` are headings of forces."""
    varies = pl.repeat(False, len(rows), eager=True)
    for heading in varying:
        varies |= (results.table.numbers(heading, None).gather(rows["at"]) != 0).fill_null(False)
    station, length = pl.col("station"), pl.col("length")
    reach = (
        rows.with_columns(varies=varies)
        .group_by("member", "loading")
        .agg(first=station.min(), last=station.max(), varies=pl.col("varies").any())
        .join(
            pl.DataFrame(
                {"member": list(lengths), "length": list(lengths.values())},
                {"member": pl.String, "length": pl.Float64},
            ),
            "member",
        )
    )
    gap = pl.max_horizontal("first", length - pl.col("last"))
    allowed = pl.max_horizontal(_ROUNDING * length, (_END_ZONE * length).clip(0, results.end_zone))
    is_past = pl.col("last") > (1 + _ROUNDING) * length
    return set(reach.filter(is_past | (pl.col("varies") & (gap > allowed)))["member"])


def placed(rows: pl.DataFrame, elements: pl.DataFrame) -> pl.DataFrame:
    """In order along each member. `elements` has element, member, rank, offset, either_way_up and is_turned."""
    rows = rows.rename({"member": "element"}).join(elements, "element")
    rows = rows.with_columns(station=(pl.col("station") + pl.col("offset")).round(3))
    variant, group = pl.col("variant"), ["member", "loading"]
    # A combination's sums are diagrams if each has every station. Else they are its extremes.
    is_whole = pl.col("station").n_unique().over([*group, "variant"]) == pl.col(
        "station"
    ).n_unique().over(group)
    rows = rows.with_columns(is_whole=is_whole, has_sums=variant.n_unique().over(group) > 1)
    is_split = pl.col("has_sums") & pl.col("is_whole").all().over(group)
    rows = rows.with_columns(
        loading=pl.when(is_split)
        .then(pl.format("{} ({})", "loading", variant))
        .otherwise("loading"),
        envelope=pl.col("envelope") | (pl.col("has_sums") & ~is_split),
    )
    turned = rows.filter("either_way_up").with_columns(pl.col("loading") + TURNED, is_turned=True)
    rows = pl.concat([rows, turned]).with_columns(
        first=pl.col("rank").min().over("member"), since=pl.col("at").min().over("loading")
    )
    return rows.sort("first", "since", "loading", "rank", "station", "order", "at")


@dataclass(frozen=True)
class ForceSheet:
    """Its rows keep the numbers that they have in the model file."""

    name: str
    headings: list[str]
    cells: pl.DataFrame
    rows_above = 0
    holds_numbers = False

    @property
    def heads(self) -> dict[str, Head]:
        return {"": [self.headings]}

    def blocks(
        self, separator: str, width: int, measured: Collection[int] = ()
    ) -> Iterator[tuple[pl.DataFrame, float]]:
        for start in range(0, len(self.cells), _BLOCK_ROWS):
            yield (
                self.cells.slice(start, _BLOCK_ROWS),
                min(1, (start + _BLOCK_ROWS) / len(self.cells)),
            )


def force_sheet(
    name: str,
    results: Results,
    rows: pl.DataFrame,
    unchecked: Sequence[str],
    forces: Mapping[str, MappedColumn],
    description: Description,
) -> tuple[ForceSheet, ColumnMapping]:
    """A member that is not checked gets one row of zeros, so that every output lists it."""
    table, rules = results.table, {}
    columns = {
        MEMBER: rows["member"],
        COMBINATION: rows["loading"],
        f"{STATION} [m]": (rows["station"] / 1000).round(6).cast(pl.String).fill_null(""),
        ENVELOPE: rows["envelope"].replace_strict({True: "yes", False: ""}, return_dtype=pl.String),
    }
    for target, rule in forces.items() if len(table) else ():
        heading, sign = results.axes.get(rule.headings[0], (rule.headings[0], 1))
        table.required(heading)
        values = table.numbers(heading, None).gather(rows["at"])
        if target in description.turned:
            values = values * (1 - 2 * rows["is_turned"].cast(pl.Int8))
        unit = table.unit(heading, results.units.get(heading, ""))
        columns[f"{heading} [{unit.symbol}]"] = values.cast(pl.String).fill_null("")
        rules[target] = MappedColumn.model_validate({"from": heading, "sign": sign * rule.sign})
    if not rules:
        target = next(iter(forces))
        columns[f"{target} [kN]"] = pl.Series([], dtype=pl.String)
    cells = pl.DataFrame({str(at): each for at, each in enumerate(columns.values())})
    cells = cells.with_columns(table.lines.gather(rows["at"]).cast(pl.UInt32).alias(LINE))
    blanks = [(member, "-", "", "", *["0"] * (len(columns) - 4), 2) for member in unchecked]
    cells = pl.concat([cells, pl.DataFrame(blanks, cells.schema, orient="row")])
    sheet = ForceSheet(
        table.name or name, list(columns), cells.with_columns(pl.lit("").alias(SURPLUS))
    )
    return sheet, ColumnMapping(title=description.title, note=description.note, columns=rules)
