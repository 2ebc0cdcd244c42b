"""Finds the headings of a sheet, and what each column is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ruleengine import limits
from ruleengine.errors import InputError, raise_together, suggest
from ruleengine.language.types import ListType, NumberType, RecordType, item_type
from ruleengine.language.units import Unit, find_unit
from ruleengine.model.read import headings
from ruleengine.model.read.cells import HEAD_ROWS, Head, Sheet
from ruleengine.model.read.headings import LABELS, STATION, fold, split_heading, unit_in
from ruleengine.model.read.list_cells import fits_a_cell
from ruleengine.model.read.mapping import ColumnMapping, MappedColumn
from ruleengine.model.read.unread import is_measure, refuse_one_end
from ruleengine.rules.model import Definition

_NUMBER = re.compile(r"\s*[-+]?\d+[.,]\d+\s*")


@dataclass(frozen=True)
class Placed:
    """An input or a label. A label takes the first of its `positions` that is filled.

    `far_end` is the position of the same quantity at the other end of the member.
    """

    positions: Sequence[int]
    heading: str
    rule: MappedColumn
    unit: Unit | None = None
    far_end: int | None = None


@dataclass(frozen=True)
class Layout:
    """`top` holds the rows of the heading, which end at the line `last_line`.

    `unread` has, by position, the headings of the columns that must not hold numbers.
    """

    sheet: Sheet
    separator: str
    mapping: ColumnMapping
    top: Head
    last_line: int
    inputs: dict[str, Placed]
    labels: dict[str, Placed]
    others: dict[str, int] = field(default_factory=dict)
    unread: dict[int, str] = field(default_factory=dict)

    @property
    def far_ends(self) -> dict[int, int]:
        """Where a row holds both ends: the column of the far end, by that of the near one."""
        placed = (self.labels | self.inputs).values()
        return {each.positions[0]: each.far_end for each in placed if each.far_end is not None}


@dataclass(frozen=True)
class _Candidate:
    separator: str
    head: Head
    row: int
    mapping: ColumnMapping
    found: dict[str, list[int]]

    def cell(self, offset: int, position: int) -> str:
        row = self.row + offset
        return (
            self.head[row][position].strip()
            if 0 <= row < len(self.head) and position < len(self.head[row])
            else ""
        )


def _names(head: Head, row: int) -> list[set[str]]:
    """A heading can also be read together with the cell above it."""
    above = head[row - 1] if row else []
    own = [fold(split_heading(cell)[0]) for cell in head[row][: limits.TABLE_COLUMNS]]
    return [
        {name, fold("".join(above[at : at + 1])) + name} if name else set()
        for at, name in enumerate(own)
    ]


def _positions(names: Sequence[set[str]], wanted: Sequence[str]) -> list[int]:
    return [
        at for name in wanted for at, own in enumerate(names) if fold(split_heading(name)[0]) in own
    ]


def _found(
    head: Head, row: int, mapping: ColumnMapping, inputs: Mapping[str, Definition]
) -> dict[str, list[int]]:
    positions = partial(_positions, _names(head, row))
    found = {
        target: own for target, rule in mapping.columns.items() if (own := positions(rule.headings))
    }
    taken = {*(at for each in found.values() for at in each), *positions(mapping.ignore)}
    taken.update(at for rule in mapping.columns.values() for at in positions(rule.far_end))
    for at, cell in enumerate(head[row][: limits.TABLE_COLUMNS]):
        if (
            at not in taken
            and cell.strip()
            and (name := headings.input_named(split_heading(cell)[0], inputs))
        ):
            found.setdefault(name, []).append(at)
            taken.add(at)
    for label, aliases in LABELS.items():
        if label not in found and (free := [at for at in positions(aliases) if at not in taken]):
            found[label] = free[:1]
    return found


def _candidates(
    sheet: Sheet, mapping: ColumnMapping, inputs: Mapping[str, Definition]
) -> Iterator[_Candidate]:
    for separator, head in sheet.heads.items():
        for row in range(min(len(head), HEAD_ROWS)):
            if len(head[row]) > limits.TABLE_COLUMNS and any(head[row][limits.TABLE_COLUMNS :]):
                raise InputError(f"{sheet.name} has more than {limits.TABLE_COLUMNS:,} columns")
            if any(_NUMBER.fullmatch(cell) for cell in head[row]):
                continue
            found = _found(head, row, mapping, inputs)
            if found.keys() - LABELS.keys():
                yield _with_headings_above(_Candidate(separator, head, row, mapping, found), inputs)


def _with_headings_above(candidate: _Candidate, inputs: Mapping[str, Definition]) -> _Candidate:
    """In a heading of several rows, an empty cell takes the name of an input or label above it."""
    head, row, mapping = candidate.head, candidate.row, candidate.mapping
    own = list(head[row])
    for above in range(row - 1, max(row - 3, -1), -1):
        if not any(map(str.strip, head[above])):
            break
        for target, positions in _found(head, above, mapping, inputs).items():
            for at in positions:
                if target not in candidate.found or target in inputs:
                    own += [""] * (at + 1 - len(own))
                    own[at] = own[at].strip() or head[above][at]
    if own == head[row]:
        return candidate
    head = [*head[:row], own, *head[row + 1 :]]
    return replace(candidate, head=head, found=_found(head, row, mapping, inputs))


def _lacking(candidate: _Candidate) -> list[str]:
    rules = candidate.mapping.columns.items()
    return [
        rule.headings[0]
        for target, rule in rules
        if not rule.optional and target not in candidate.found
    ]


def _is_recognised(candidate: _Candidate) -> bool:
    names = set().union(*_names(candidate.head, candidate.row))
    return not _lacking(candidate) and any(
        fold(name) in names for name in candidate.mapping.recognised_by
    )


def find_layout(
    sheet: Sheet,
    inputs: Mapping[str, Definition],
    asked: ColumnMapping | None,
    known: Sequence[ColumnMapping],
) -> Layout | None:
    """A mapping that is not asked for is applied only to the whole layout of its program."""
    for target in (
        target for target in (asked.columns if asked else ()) if target not in {*inputs, *LABELS}
    ):
        raise InputError(
            f"the mapping names '{target}', which is no input",
            mend=suggest(target, [*inputs, *LABELS]),
        )
    candidates = list(_candidates(sheet, asked or ColumnMapping(), inputs))
    for mapping in (
        () if asked else (each for each in known if each.columns.keys() <= {*inputs, *LABELS})
    ):
        candidates += filter(_is_recognised, _candidates(sheet, mapping, inputs))
    best = max(candidates, key=lambda each: len(each.found), default=None)
    if best is None:
        return None
    try:
        if lacking := _lacking(best):
            raise InputError(
                f"there is no column {', '.join(lacking)}",
                mend=f"the mapping '{best.mapping.title}' needs it",
            )
        return _layout(sheet, best, inputs)
    except InputError as error:
        errors = [
            InputError(f"{sheet.name}, row {best.row + 1}: {each.message}", mend=each.mend)
            for each in error.diagnostics
        ]
        raise_together(errors)
        raise


def _units(candidate: _Candidate, inputs: Mapping[str, Definition]) -> tuple[list[str], bool]:
    """Of each column: from its heading, the row below, or a heading above that spans it."""
    numeric = [
        at[0]
        for name, at in candidate.found.items()
        if name in inputs and isinstance(item_type(inputs[name].type), NumberType)
    ]
    below = [candidate.cell(1, at) for at in numeric]
    filled = [
        cell for at in range(len(candidate.head[candidate.row])) if (cell := candidate.cell(1, at))
    ]
    has_numbers = any(re.match(r"[-+−.]?\d", cell) for cell in below)
    has_row = not has_numbers and (
        any(map(unit_in, below))
        or (bool(filled) and all(unit_in(c) or c.strip("[]") == "-" for c in filled))
    )
    texts, spanning = [], ""
    for at in range(len(candidate.head[candidate.row])):
        above = candidate.cell(-1, at)
        spanning = split_heading(above)[1] if above else spanning
        own, under = (
            split_heading(candidate.cell(0, at))[1],
            candidate.cell(1, at).strip("[]()") * has_row,
        )
        # A heading that is merged down over the row of units stands in both.
        under *= candidate.cell(1, at) != candidate.cell(0, at)
        units = [find_unit(text) for text in (own, under) if text]
        if len(units) == 2 and units[0] and units[1] and units[0].factor != units[1].factor:
            raise InputError(
                f"column '{candidate.cell(0, at)}' has the unit {under} below it",
                mend="keep one unit",
            )
        is_group = candidate.mapping.units_above and candidate.cell(0, at)
        texts.append(own or under or (spanning if is_group else ""))
    return texts, has_row


def _label_unit(heading: str, rule: MappedColumn, stated: str) -> Unit | None:
    """A heading that is split as its cells are may have a unit in each part."""
    if rule.split:
        parts, at = heading.split(rule.split), rule.part - (rule.part > 0)
        stated = split_heading(parts[at])[1] if -len(parts) <= at < len(parts) else stated
    return unit_in(stated or rule.unit)


def _layout(sheet: Sheet, candidate: _Candidate, inputs: Mapping[str, Definition]) -> Layout:
    mapping, (units, has_row) = candidate.mapping, _units(candidate, inputs)
    top = candidate.head[candidate.row : candidate.row + 1 + has_row]
    layout = Layout(sheet, candidate.separator, mapping, top, candidate.row + len(top), {}, {})
    for target, positions in candidate.found.items():
        heading = candidate.cell(0, positions[0])
        rule = mapping.columns.get(target) or MappedColumn.model_validate({"from": heading})
        far_end = _far_end(candidate, rule, units, positions[0])
        if target not in inputs:
            unit = _label_unit(heading, rule, units[positions[0]])
            layout.labels[target] = Placed(positions, heading, rule, unit, far_end)
            continue
        if len(set(positions)) > 1:
            raise InputError(
                f"two columns give {target}",
                mend="remove one; if they are the two ends of the member, give each end a row",
            )
        if isinstance(inputs[target].type, ListType | RecordType) and not fits_a_cell(
            inputs[target].type
        ):
            raise InputError(
                f"a cell cannot hold {target}, which is {inputs[target].type}",
                mend="give it in the case",
            )
        unit = headings.column_unit(inputs[target], heading, units[positions[0]] or rule.unit)
        layout.inputs[target] = Placed(positions, heading, rule, unit, far_end)
    _place_others(layout, candidate, units, inputs)
    station = layout.labels.get(STATION)
    if layout.far_ends and mapping.end_actions:
        raise InputError(
            "the mapping has both far_end and end_actions", mend="give each end a row of its own"
        )
    if layout.far_ends and (station is None or station.far_end is None):
        layout.labels[STATION] = Placed((), "I, J", MappedColumn.model_validate({"from": STATION}))
    return layout


def _far_end(candidate: _Candidate, rule: MappedColumn, units: list[str], near: int) -> int | None:
    if not rule.far_end:
        return None
    found = set(_positions(_names(candidate.head, candidate.row), rule.far_end)) - {near}
    if len(found) != 1:
        raise InputError(
            f"there must be one column {rule.far_end[0]}, for the far end",
            mend=f"the mapping '{candidate.mapping.title}' needs it",
        )
    far = found.pop()
    own, other = (unit_in(units[at] or rule.unit) for at in (near, far))
    if units[near] != units[far] and not (
        own and other and (own.factor, own.dimension) == (other.factor, other.dimension)
    ):
        message = f"'{candidate.cell(0, near)}' and '{candidate.cell(0, far)}' differ in their unit"
        raise InputError(message, mend="give both ends in one unit")
    return far


def _place_others(
    layout: Layout, candidate: _Candidate, units: list[str], inputs: Mapping[str, Definition]
) -> None:
    """The columns that are not read are carried along, unless losing one could make a row pass."""
    mapping, errors = candidate.mapping, []
    taken = {*(at for each in candidate.found.values() for at in each), *layout.far_ends.values()}
    others = {at: candidate.cell(0, at) for at in range(len(units)) if at not in taken}
    ignored = _positions(_names(candidate.head, candidate.row), mapping.ignore)
    refuse_one_end(
        [each.heading for name, each in layout.inputs.items() if headings.is_action(inputs[name])],
        [heading for at, heading in others.items() if at not in ignored],
        [others[at] for at in ignored if at in others],
    )
    last_input = max(each.positions[0] for each in layout.inputs.values())
    for at, heading in others.items():
        if heading:
            layout.others.setdefault(heading, at)
        # Cells with no heading beyond the last input are a fault of their row.
        if at in ignored or not (heading or at < last_input):
            continue
        if is_measure(heading, units[at], bool(mapping.columns)):
            layout.unread[at] = heading
        try:
            if heading:
                unit = unit_in(units[at])
                headings.refuse_if_meant_as_input(heading, unit, inputs, bool(mapping.columns))
        except InputError as error:
            errors.append(error)
    raise_together(errors)
