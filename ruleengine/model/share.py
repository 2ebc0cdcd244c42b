"""Values that members take from each other, such as the least overstrength of a bracing system."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from ruleengine.combining.description import Shared
from ruleengine.errors import InputError
from ruleengine.model.check import RowChecker
from ruleengine.model.read.blocks import Block
from ruleengine.model.read.headings import COMBINATION, MEMBER
from ruleengine.record.combination import Borrowed


@dataclass(frozen=True)
class Extreme:
    value: float
    member: str
    combination: str


@dataclass(frozen=True)
class System:
    """Members that share values. It has no `extremes` if the value of one in `unknown` cannot be found."""

    rule: Shared
    name: str
    extremes: tuple[Extreme, Extreme] | None
    unknown: list[str]


def share(
    checker: RowChecker, rule: Shared, blocks: Iterable[Block], given: Container[str]
) -> list[System]:
    """Gives the checker what each member takes. `given` names the inputs that the user gives."""
    frames = [_least_of_members(frame) for frame in _offers(checker, rule, blocks)]
    members = (
        _least_of_members(pl.concat(frames)).filter(pl.col("among").is_not_nan())
        if frames
        else None
    )
    if members is None or members.is_empty():
        return []
    systems = {
        (among, group): _system(checker, rule, among, group, own)
        for (among, group), own in members.filter("offers").group_by(
            "among", "group", maintain_order=True
        )
    }
    for name in (rule.least, rule.greatest, *rule.instead) if systems else ():
        if name in given:
            message = f"{name} is given, but the table has the members that it follows from"
            raise InputError(message, mend="leave it out, so that it cannot be out of date")
    for member, among, group, offers in members.select("member", "among", "group", "offers").rows():
        # A member of no group may belong to any, so it takes the one that asks most of it.
        fitting = [s for (kind, own), s in systems.items() if kind == among and group in (own, -1)]
        if fitting and all(each.extremes for each in fitting):
            own = systems.get((among, group)) if offers else None
            extremes = (
                own.extremes
                if own
                else max((s.extremes for s in fitting if s.extremes), key=lambda e: e[0].value)
            )
            for name, each in zip((rule.least, rule.greatest), extremes or (), strict=True):
                source = Borrowed(
                    name=name, value=rule.value, member=each.member, combination=each.combination
                )
                checker.borrowed.setdefault(name, {})[member] = each.value, source
    return list(systems.values())


def _offers(checker: RowChecker, rule: Shared, blocks: Iterable[Block]) -> Iterator[pl.DataFrame]:
    for block in blocks:
        found = checker.values_of(block, [rule.value, rule.of, rule.among, rule.group])
        yield pl.DataFrame(
            {
                "member": block.labels[MEMBER],
                "combination": block.labels.get(COMBINATION, pl.repeat("", block.size, eager=True)),
                # One row that is not known spoils its member, so it sorts first.
                "value": np.nan_to_num(found[rule.value], nan=-np.inf),
                "offers": found[rule.of] == 1,
                "among": found[rule.among],
                "group": np.nan_to_num(found[rule.group], nan=-1),
            }
        )


def _least_of_members(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.group_by("member", maintain_order=True).agg(pl.all().get(pl.col("value").arg_min()))


def _system(
    checker: RowChecker, rule: Shared, among: float, group: float, members: pl.DataFrame
) -> System:
    name = checker.compiler.option_named(int(among)) + (f" {group:g}" if group >= 0 else "")
    if unknown := members.filter(pl.col("value") == -np.inf)["member"].to_list():
        return System(rule, name, None, unknown)
    ordered = members.sort("value", maintain_order=True).select("value", "member", "combination")
    return System(rule, name, (Extreme(*ordered.row(0)), Extreme(*ordered.row(-1))), [])
